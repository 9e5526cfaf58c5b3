"""Why there is no reading, in words for the verifier."""

from poverka.instruments.driver import Line, State
from poverka.text import Text

LOST_CONNECTION = Text(
    "the connection is lost; check the cable and the power, then try again",
    "связь с прибором потеряна; проверьте кабель и питание и повторите попытку",
)
_OUT_OF_RANGE = {
    State.OVERLOAD: Text("overload; take the load off the pan", "перегрузка; снимите груз с чашки"),
    State.UNDERLOAD: Text("underload; check that the pan is in place", "недогрузка; проверьте, установлена ли чашка"),
}
_SILENCE = Text(
    "no answer in {seconds} s; check the cable, the protocol and the port's settings, and that the reading can settle",
    "нет ответа за {seconds} с; проверьте кабель, протокол, настройки порта и может ли показание стабилизироваться",
)
_UNSTABLE = Text("no stable reading in {seconds} s", "нет стабильного показания за {seconds} с")
_WAITED = {
    State.STABLE: Text("no fresh reading in {seconds} s", "нет нового показания за {seconds} с"),
    State.BUSY: Text("the instrument is still busy after {seconds} s", "прибор занят дольше {seconds} с"),
    State.UNKNOWN: Text(
        "no line that could be understood in {seconds} s; check the protocol and its settings",
        "за {seconds} с не получено ни одной понятной строки; проверьте протокол и его настройки",
    ),
}


def reported(line: Line, raw: str) -> Text:
    """The instrument itself says that it is out of range or at fault."""
    if line.state in _OUT_OF_RANGE:
        return _OUT_OF_RANGE[line.state] + quoted(raw)
    cause = Text("the instrument reports an error", "прибор сообщает об ошибке")
    return (cause + ": " + line.fault if line.fault else cause) + quoted(raw)


def unexpected_unit(sent: str, expected: str, raw: str) -> Text:
    unit = visible(sent)
    cause = Text(f"unexpected unit '{unit}'; ", f"неожиданная единица «{unit}»; ")
    if expected:
        advice = Text(f"set the instrument to '{expected}'", f"выберите на приборе «{expected}»")
    else:
        advice = Text("set the instrument to a metric unit", "выберите на приборе метрическую единицу")
    return cause + advice + quoted(raw)


def not_understood(raw: str) -> Text:
    cause = Text(
        "no line that could be understood came in reply; check the protocol and its settings",
        "в ответ не получено ни одной понятной строки; проверьте протокол и его настройки",
    )
    return cause + quoted(raw)


def timed_out(seconds: float, last: tuple[State, str] | None) -> Text:
    """`last` is the most telling line heard, if any was."""
    waited = in_words(seconds)
    if last is None:
        return _SILENCE.format(seconds=waited)
    state, raw = last
    return _WAITED.get(state, _UNSTABLE).format(seconds=waited) + quoted(raw)


def quoted(raw: str) -> Text:
    shown = visible(raw)
    return Text(f" (received '{shown}')", f" (получено «{shown}»)") if raw else Text("", "")


def visible(raw: str, longest: int = 60) -> str:
    """Control characters are spelled out, so that noise on the wire cannot drive the terminal."""
    shown = "".join(c if c.isprintable() else ascii(c)[1:-1] for c in raw[:longest])
    return shown + "…" if len(raw) > longest else shown


def unanswered(command: str, seconds: float) -> Text:
    cause = Text(
        "no answer to '{command}' in {seconds} s; check the cable, the power and the port's settings",
        "нет ответа на «{command}» за {seconds} с; проверьте кабель, питание и настройки порта",
    )
    return cause.format(command=visible(command), seconds=in_words(seconds))


def in_words(seconds: float) -> Text:
    return Text(f"{seconds:g}", f"{seconds:g}".replace(".", ","))
