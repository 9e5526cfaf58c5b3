"""Each driver against a scripted instrument, over a pseudo-terminal and over TCP."""

import itertools
from decimal import Decimal
from typing import NamedTuple

import pytest
import serial

from poverka.errors import PoverkaError
from poverka.instruments import Binding, InstrumentError, Reading, open_instrument, reader


class Model(NamedTuple):
    protocol: str
    request: str
    fresh: str
    """Always -0.0012 g."""
    stale: str
    unstable: str
    introduction: dict[str, str]
    identity: str
    settings: tuple[tuple[str, str], ...] = ()

    def open(self, bench, *replies):
        bench.replies = {command: [reply + "\r\n"] for command, reply in self.introduction.items()}
        bench.replies[self.request] = list(replies) or [self.fresh]
        return bench.open(self.protocol, **dict(self.settings))

    @property
    def reading(self):
        return Reading(Decimal("-0.0012"), "g", self.fresh.removesuffix("\r\n"), self.identity)


METTLER = Model(
    "mt-sics",
    "S",
    "S S    -0.0012 g\r\n",
    "S S     100.00 g\r\n",
    "S D     129.07 g\r\n",
    {"I4": 'I4 A "B207696838"', "I2": 'I2 A "WXS205SDU WXA-Bridge 220.00900 g"'},
    "WXS205SDU WXA-Bridge, B207696838",
)
A_AND_D = Model(
    "and",
    "S",
    "ST,-000.0012  g\r\n",
    "ST,+00001.27  g\r\n",
    "US,-00183.69  g\r\n",
    {"?SN": "SN,01234567", "?TN": "TN,  FX-300i"},
    "FX-300i, 01234567",
)
SARTORIUS = Model(
    "sbi",
    "\x1bP",
    "N     -   0.0012 g  \r\n",
    "N     +   0.1234 g  \r\n",
    "N     +   5.4321    \r\n",
    {"\x1bx2_": "    0037454012", "\x1bx1_": "BCE224I-1S    "},
    "BCE224I-1S, 0037454012",
)
RADWAG = Model(
    "radwag",
    "S",
    "S    -   0.0012 g  \r\n",
    "S           8.5 g  \r\n",
    "SI ?       18.5 kg \r\n",
    {"NB": 'NB A "123456"'},
    "123456",
)
TEXT = Model(
    "text",
    "READ?",
    "m: -0.0012 g\r\n",
    "m: 25.587 g\r\n",
    "",
    {"*IDN?": "MAKER,M1,42,1.0"},
    "MAKER,M1,42,1.0",
    (("query", "READ?"), ("identity_query", "*IDN?")),
)
BALANCES = [METTLER, A_AND_D, SARTORIUS, RADWAG]
every_driver = pytest.mark.parametrize("model", [*BALANCES, TEXT], ids=lambda model: model.protocol)
SHORT = 0.25


@pytest.fixture(autouse=True)
def short_stream_gap(monkeypatch):
    monkeypatch.setattr(reader, "_STREAM_GAP", 0.1)


@every_driver
def test_a_line_that_comes_byte_by_byte(bench, model):
    with model.open(bench, list(model.fresh)) as instrument:
        assert instrument.read() == model.reading


@every_driver
def test_stale_lines_and_a_stale_half_line_are_passed_over(bench, model):
    with model.open(bench, model.stale, model.fresh) as instrument:
        instrument.read()
        bench.say(model.stale * 100 + model.stale[:9])
        assert instrument.read() == model.reading


@every_driver
def test_a_stream_is_joined_in_mid_line_and_followed_until_stable(bench, model):
    def stream():
        line = model.stale
        for tick in itertools.count():
            asked = bool(bench.commands)
            following = (model.fresh if tick % 8 == 0 else model.unstable or model.fresh) if asked else line
            yield line[6:] + following[:6]
            line = following

    with model.open(bench, "") as instrument:
        bench.stream = stream()
        assert instrument.read() == model.reading


@pytest.mark.parametrize("model", BALANCES, ids=lambda model: model.protocol)
def test_an_unstable_answer_is_asked_for_again(tcp, model):
    with model.open(tcp, model.unstable, model.fresh) as instrument:
        assert instrument.read() == model.reading


def test_a_busy_balance_is_asked_again_and_other_replies_are_not_readings(tcp):
    answer = 'I4 A "B207696838"\r\nT S     100.00 g\r\nS S   1\xff0.00 g\r\n' + METTLER.fresh
    with METTLER.open(tcp, "S I\r\n", answer) as instrument:
        assert instrument.read() == METTLER.reading


@every_driver
def test_a_late_answer_is_not_taken_for_the_next(tcp, model):
    with model.open(tcp, "") as instrument:
        with pytest.raises(InstrumentError):
            instrument.read(SHORT)
        question = next(iter(model.introduction))
        tcp.do(tcp.replies.update, {question: [model.stale + tcp.replies[question][0]]})
        tcp.replies[model.request] = [model.fresh]
        assert instrument.read() == model.reading


def test_a_late_answer_is_passed_over_when_the_instrument_has_no_identity(bench):
    bench.replies["T"] = ["19.0\r\n", "", "20.0\r\n", "21.0\r\n"]
    with bench.open("text", query="T", unit="°C") as thermometer:
        thermometer.read()
        with pytest.raises(InstrumentError):
            thermometer.read(SHORT)
        assert thermometer.read() == Reading(Decimal("21.0"), "°C", "21.0")


def test_a_line_begun_before_the_request_is_old(bench):
    bench.replies["T"] = ["19.0\r\n2", "0.0\r\n", "21.0\r\n"]
    with bench.open("text", query="T") as thermometer:
        assert [thermometer.read().raw for _ in range(2)] == ["19.0", "21.0"]


def test_the_first_line_heard_from_a_stream_may_be_a_tail(bench):
    def stream():
        while not getattr(bench.wire, "client", True):
            yield ""
        yield from [""] * 30
        yield "5.587 C\r\n"
        yield from itertools.repeat("25.587 C\r\n")

    bench.stream = stream()
    with bench.open("text") as thermometer:
        assert thermometer.read() == Reading(Decimal("25.587"), "°C", "25.587 C")


def test_a_streaming_sartorius_is_not_sent_the_command_that_may_stop_it(tcp, monkeypatch):
    monkeypatch.setattr(reader, "_STREAM_GAP", 10)
    with SARTORIUS.open(tcp) as balance:
        for replies in tcp.replies.values():
            replies[0] = SARTORIUS.unstable + replies[0]
        tcp.stream = itertools.repeat(SARTORIUS.fresh)
        assert balance.read() == SARTORIUS.reading
    assert "\x1bP" not in tcp.commands


def test_a_sartorius_that_falls_silent_is_asked_again(tcp):
    with SARTORIUS.open(tcp, "", SARTORIUS.fresh) as balance:
        assert balance.read() == SARTORIUS.reading


def test_a_barometer_with_an_echo_a_prompt_and_its_own_terminator(bench):
    bench.terminator = b"\r"
    bench.replies["SEND"] = ["SEND\r\nT= 21.3 'C P= 1013.02 hPa\r\n>"]
    pattern = r"P= (?P<value>\S+) (?P<unit>\w+)"
    with bench.open("text", query="SEND", terminator="CR", pattern=pattern, identity="PTB330") as barometer:
        expected = Reading(Decimal("1013.02"), "hPa", "T= 21.3 'C P= 1013.02 hPa", "PTB330")
        assert [barometer.read(), barometer.read()] == [expected, expected]


@pytest.mark.parametrize("refusal", ["ES\r\n", ""])
def test_a_balance_that_does_not_say_who_it_is(tcp, refusal, monkeypatch):
    monkeypatch.setattr(reader, "_REPLY", 5 if refusal else 0.02)
    tcp.replies = {"I4": [refusal], "S": ["S       76.(3) g\r\n"]}
    with tcp.open("mt-sics", identity="AT106") as balance:
        assert balance.read() == Reading(Decimal("76.3"), "g", "S       76.(3) g", "AT106")


def test_another_balance_on_the_same_cable_is_noticed(tcp):
    with METTLER.open(tcp) as balance:
        balance.read()
        tcp.replies.update({"I4": ['I4 A "1120"\r\n'], "I2": ['I2 A "XP205 220.00000 g"\r\n']})
        assert balance.read().identity == "XP205, 1120"


@pytest.mark.parametrize(
    ("model", "answer", "english", "russian"),
    [
        (METTLER, "S +\r\n", "overload", "перегрузка"),
        (METTLER, "S -\r\n", "underload", "недогрузка"),
        (METTLER, "S S  Error 10b\r\n", "Error 10b", "неисправность"),
        (METTLER, "S S       1.00 t\r\n", "unexpected unit 't'", "неожиданная единица «t»"),
        (A_AND_D, "OL,+9999999E+19\r\n", "overload", "перегрузка"),
        (A_AND_D, "QT,+00001234 PC\r\n", "unexpected unit 'PC'", "неожиданная единица «PC»"),
        (SARTORIUS, "Stat        High    \r\n", "overload", "перегрузка"),
        (RADWAG, "S A\r\nS E\r\n", "does not settle", "не стабилизируется"),
        (TEXT, "t: 78.05 F\r\n", "unexpected unit 'F'", "неожиданная единица «F»"),
        (TEXT, "9.91E+37\r\n", "no value", "значения нет"),
    ],
)
def test_a_refusal_names_its_cause_and_a_retry_works(tcp, model, answer, english, russian):
    with model.open(tcp, answer, model.fresh) as instrument:
        with pytest.raises(InstrumentError) as refusal:
            instrument.read()
        assert english in refusal.value.message.en
        assert russian in refusal.value.message.ru
        assert str(refusal.value).startswith(tcp.port)
        assert instrument.read() == model.reading


def test_the_unit_setting_refuses_any_other_unit(tcp):
    micrograms = METTLER._replace(settings=(("unit", "мкг"),))
    with micrograms.open(tcp, "S S       12.5 \xb5g\r\n", METTLER.fresh) as balance:
        assert balance.read().unit == "µg"
        with pytest.raises(InstrumentError, match="unexpected unit 'g'; set the instrument to 'мкг'"):
            balance.read()


@pytest.mark.parametrize(
    ("answer", "cause"),
    [
        ("", r"no stable reading in 0.3 s$"),
        ("S D     129.07 g\r\n", r"no stable reading .*129\.07"),
        ("S I\r\n", "still busy"),
        ("S S     100.00 g", r"no line that could be understood .*100\.00"),
        ("\x1b[2J\r\n", r"received '\\x1b\[2J'"),
    ],
)
def test_a_timeout_says_what_was_heard(tcp, answer, cause):
    with METTLER.open(tcp, METTLER.fresh, answer) as balance:
        balance.read()
        with pytest.raises(InstrumentError, match=cause):
            balance.read(0.3)


def test_silence_withdraws_the_request_and_a_retry_connects_anew(bench):
    with bench.open("and") as balance:
        with pytest.raises(InstrumentError, match="no answer in"):
            balance.read(SHORT)
        bench.do(A_AND_D.open, bench)
        assert balance.read() == A_AND_D.reading
    assert bench.commands[:3] == ["?SN", "S", "C"]


def test_a_retry_reconnects_after_an_unplugged_cable(bench):
    with METTLER.open(bench) as balance:
        balance.read()
        bench.do(bench.wire.unplug)
        with pytest.raises(InstrumentError, match="connection is lost"):
            balance.read()
        bench.do(bench.wire.plug)
        assert balance.read() == METTLER.reading


def test_a_port_that_is_not_there(tmp_path):
    binding = Binding("sbi", str(tmp_path / "absent"))
    with open_instrument(binding) as balance, pytest.raises(InstrumentError, match="no such port"):
        balance.read()


def test_a_port_in_use_is_refused_until_it_is_freed(pty):
    with METTLER.open(pty) as second:
        with METTLER.open(pty) as first:
            first.read()
            with pytest.raises(InstrumentError, match="another program holds it"):
                second.read()
        assert second.read() == METTLER.reading


@pytest.mark.parametrize(
    ("protocol", "settings", "expected"),
    [
        ("mt-sics", {}, (9600, 8, "N", 1, True, False)),
        ("and", {}, (2400, 7, "E", 1, False, False)),
        ("sbi", {}, (9600, 8, "O", 1, False, False)),
        ("radwag", {}, (9600, 8, "N", 1, False, False)),
        ("sbi", {"baud": 1200, "framing": "7o2", "handshake": "rtscts"}, (1200, 7, "O", 2, False, True)),
    ],
)
def test_serial_settings_reach_the_port(monkeypatch, protocol, settings, expected):
    seen = {}

    def refuse(name, **options):
        seen.update(options)
        raise OSError("not today")

    monkeypatch.setattr("serial.serial_for_url", refuse)
    binding = Binding(protocol, "unopened", settings)
    with open_instrument(binding) as balance, pytest.raises(InstrumentError, match="not today"):
        balance.read()
    names = ("baudrate", "bytesize", "parity", "stopbits", "xonxoff", "rtscts")
    assert tuple(seen[name] for name in names) == expected


@pytest.mark.parametrize("timeout", [0, -1, float("nan"), float("inf")])
def test_a_timeout_must_be_a_time(tcp, timeout):
    with tcp.open("mt-sics") as balance, pytest.raises(PoverkaError, match="positive number"):
        balance.read(timeout)


@pytest.mark.parametrize("refusal", ["EC,E01\r\n", ""], ids=["refused", "ignored"])
def test_an_a_and_d_balance_that_knows_only_q(tcp, refusal, monkeypatch):
    monkeypatch.setattr(reader, "_IGNORED", 0.1)
    tcp.replies = {"S": [refusal], "?SN": [refusal], "Q": ["US,+0012.300  g\r\n", "ST,+0012.345  g\r\n"]}
    with tcp.open("and") as balance:
        assert str(balance.read(5).value) == "12.345"


def test_a_replacement_balance_that_tells_no_serial_number_is_still_read(tcp, monkeypatch):
    monkeypatch.setattr(reader, "_KNOWN_REPLY", 0.1)
    tcp.replies = {"I4": ['I4 A "B123"\r\n', ""], "I2": ["ES\r\n"], "S": ["S S 1.000 g\r\n", "S S 2.000 g\r\n"]}
    with tcp.open("mt-sics") as balance:
        readings = balance.read(5), balance.read(5)
    assert [(str(each.value), each.identity) for each in readings] == [("1.000", "B123"), ("2.000", "")]


def test_an_unrecognised_reply_is_asked_for_again_and_does_not_wait_for_the_timeout(tcp, monkeypatch):
    monkeypatch.setattr(reader, "_AFTER_NOISE", (0.01, 0.01, 0.01))
    tcp.replies = {"I4": ["ES\r\n"], "S": ["S S 1.\x000 g\r\n", "S S 2.000 g\r\n", "?\r\n"]}
    with tcp.open("mt-sics") as balance:
        assert str(balance.read(600).value) == "2.000"
        with pytest.raises(InstrumentError, match=r"\?"):
            balance.read(600)


def test_rts_and_dtr_are_set_before_the_port_opens(monkeypatch):
    opened = []

    def refuse(port):
        opened.append((port.rts, port.dtr))
        raise serial.SerialException

    monkeypatch.setattr(serial.Serial, "open", refuse)
    with (
        open_instrument(Binding("sbi", "COM9", {"rts": "off", "dtr": True})) as balance,
        pytest.raises(InstrumentError),
    ):
        balance.read()
    assert opened == [(False, True)]
