"""From a profile's file to a Profile, or to every fault in it."""

import re
from pathlib import Path

from poverka.data.trees import read_tree
from poverka.errors import DataError, PoverkaError
from poverka.instruments import modbus
from poverka.instruments.profiles.model import PLACEHOLDER, Function, Output, Profile, Query, Wire
from poverka.instruments.profiles.replies import CHECKSUMS, ENCODINGS
from poverka.instruments.profiles.tables import Faults, Table, as_text
from poverka.instruments.settings import COMMON, PROFILE_ONLY, Settings, configured
from poverka.support import limits
from poverka.support.files import read_text
from poverka.text import Text
from poverka.units import ONE, Unit, parse_unit

_TOP = ("name", "start", "end", "unit_on_panel", "link", "identity", "errors", "output", "safe", "source", "measure")
_SETTINGS = ("baud", "framing", "handshake", "rts", "dtr", "terminator", "timeout", "address")
_LINK = (*_SETTINGS, "modbus", "word_order", "checksum", "prompt", "ignore")
_FUNCTION = ("unit", "set", "check", "scale", "auto_range")
_SOURCE = (*_FUNCTION, "range", "frequency", "hazardous")
_MEASURE = (*_FUNCTION, "query", "reply", "encoding")


def read_profile(path: Path) -> Profile:
    tree, faults = read_tree(path), Faults(read_text(path, limits.DATA_BYTES))
    if not tree.keys() & {"link", "source", "measure"}:
        cause = Text(
            "this is not an instrument's profile: it has no [link], [source.…] or [measure.…]",
            "это не профиль прибора: в нём нет ни [link], ни [source.…], ни [measure.…]",
        )
        raise PoverkaError(f"{path}: " + cause)
    profile = _Parser(Table("", tree, faults, _TOP)).profile()
    if faults.problems:
        raise DataError(list(dict.fromkeys(faults.problems)), str(path))
    return profile


class _Parser:
    def __init__(self, top: Table) -> None:
        self._top, self._link = top, _wire(top.table("link", _LINK))

    def profile(self) -> Profile:
        top = self._top
        top.require("name")
        identity, errors = top.table("identity", ("query", "reply")), top.table("errors", ("query", "none", "queue"))
        sources, measures = top.table("source"), top.table("measure")
        if not sources.content and not measures.content:
            cause = Text(
                "the instrument neither gives nor measures anything; add [source.NAME] or [measure.NAME]",
                "прибор ничего не задаёт и не измеряет; добавьте [source.ИМЯ] или [measure.ИМЯ]",
            )
            top.refuse("", cause)
        for key in ("output", "safe"):
            if key in top and not sources.content:
                top.refuse(key, Text("it has no use without [source.NAME]", "без [source.ИМЯ] это не используется"))
        return Profile(
            top.text("name"),
            self._link,
            top.commands("start", self._told),
            top.commands("end", self._told),
            top.flag("unit_on_panel"),
            identity.query(self._asked, ("serial",)) if "identity" in top else None,
            _telling(errors, errors.query(self._asked, (), reply="none"), "none") if "errors" in top else None,
            int(errors.number("queue", "1", "100", "1")),
            self._output() if sources.content else None,
            {name: self._source(name, sources.table(name, _SOURCE)) for name in sources.content},
            {name: self._measure(name, measures.table(name, _MEASURE)) for name in measures.content},
        )

    def _told(self, command: str) -> None:
        if self._link.modbus:
            modbus.check_command(PLACEHOLDER.sub("0", command), "write")

    def _asked(self, command: str) -> None:
        if self._link.modbus:
            modbus.check_command(PLACEHOLDER.sub("0", command), "read")

    def _test(self, owner: Table, key: str, *groups: str) -> Query | None:
        table = owner.table(key, ("query", "reply"))
        return _telling(table, table.query(self._asked, groups), "reply") if key in owner else None

    def _output(self) -> Output:
        output = self._top.table("output", ("on", "is_on", "settled", "settling", "delay", "continuous"))
        safe = self._top.table("safe", ("commands", "query", "reply", "within"))
        safe.require("commands")
        if "settled" not in output and "delay" not in output:
            cause = Text(
                "give the test for a settled output, or else a 'delay' in seconds",
                "задайте проверку установления или хотя бы задержку «delay» в секундах",
            )
            output.refuse("settled", cause)
        settled = self._test(output, "settled", "actual")
        if "is_on" not in output and not (settled and "(?P<actual>" in settled.reply):
            cause = Text(
                "give the test that the output is on, or the group (?P<actual>...) in the reply of 'settled'",
                "задайте проверку того, что выход включён, или группу (?P<actual>...) в ответе «settled»",
            )
            output.refuse("is_on", cause)
        return Output(
            output.commands("on", self._told),
            self._test(output, "is_on"),
            settled,
            float(output.number("settling", "0.01", "86400", "30")),
            float(output.number("delay", "0", "86400", "0")),
            output.flag("continuous"),
            safe.commands("commands", self._told),
            _telling(safe, safe.query(self._asked, ()), "reply"),
            float(safe.number("within", "0", "3600", "0")),
        )

    def _source(self, name: str, table: Table) -> Function:
        table.require("unit", "set", "range")
        unit, known = _unit(table), len(table.faults.problems)
        commands = table.commands("set", self._told, "level", "frequency", "range")
        is_sound = known == len(table.faults.problems)
        function = Function(
            name,
            unit,
            commands,
            self._test(table, "check", "level", "frequency"),
            table.number("scale", "1e-18", "1e18", "1"),
            _auto_range(table),
            range=table.span("range", unit) if unit is not ONE else None,
            frequency=table.span("frequency", parse_unit("Hz")),
            hazardous=table.level("hazardous", unit) if unit is not ONE else None,
        )
        if commands and not function.takes("level"):
            table.refuse("set", Text("no command has {level}", "ни в одной команде нет {level}"))
        if is_sound and function.takes("frequency") != ("frequency" in table):
            cause = Text(
                "the key 'frequency' and {frequency} in a command go together",
                "ключ «frequency» и {frequency} в команде задаются вместе",
            )
            table.refuse("frequency", cause)
        return function

    def _measure(self, name: str, table: Table) -> Function:
        table.require("unit")
        return Function(
            name,
            _unit(table),
            table.commands("set", self._told, "range", "frequency"),
            self._test(table, "check"),
            table.number("scale", "1e-18", "1e18", "1"),
            _auto_range(table),
            table.query(self._asked, ("value", "unit"), "range", "frequency"),
            table.choice("encoding", ENCODINGS, "decimal"),
        )


def _wire(table: Table) -> Wire:
    settings = Settings()
    for key in (key for key in _SETTINGS if key in table):
        try:
            settings = configured(settings, {key: table.content[key]}, COMMON | PROFILE_ONLY)
        except PoverkaError as error:
            table.refuse(key, error.message)
    return Wire(
        settings,
        table.choice("modbus", ("tcp", "rtu"), ""),
        table.choice("word_order", ("big", "little"), "big"),
        table.choice("checksum", CHECKSUMS, ""),
        table.text("prompt"),
        table.pattern("ignore"),
    )


def _unit(table: Table) -> Unit:
    def unit(value: object) -> Unit:
        found = parse_unit(as_text(value))
        if found is ONE and value:
            raise PoverkaError(Text("a unit is needed, such as V or %", "нужна единица, например V или %"))
        return found

    return table.value("unit", unit, ONE)


def _auto_range(table: Table) -> str:
    word = table.text("auto_range")
    if not re.fullmatch(r"[\w.+-]*", word, re.ASCII):
        table.refuse("auto_range", Text("one word is needed, such as DEF", "нужно одно слово, например DEF"))
    return word


def _telling(table: Table, query: Query, key: str) -> Query:
    """A test that any reply passes would confirm a safe state that is not there."""
    pattern = PLACEHOLDER.sub("(?:0)", query.reply)
    if pattern and "(?P<" not in pattern and all(re.fullmatch(pattern, reply) for reply in ("0", "1")):
        cause = Text("both 0 and 1 fit this, so it tests nothing", "этому отвечают и 0, и 1: проверка бесполезна")
        table.refuse(key, cause)
    return query
