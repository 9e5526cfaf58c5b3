"""What the instruments of the simulated bench do with a command. None has noise, and each settles at once."""

import re
from decimal import Decimal

from poverka.record.simulation import SIMULATOR

_NUMBER = r"[-+]?(?:\d+\.?\d*|\.\d+)(?:E[-+]?\d{1,2})?"
_OUT = re.compile(rf"OUT ({_NUMBER}) ?(V|A|OHM)(?:, ?({_NUMBER}) ?HZ)?")
_SET_METER = re.compile(rf"(CONF|MEAS):(VOLT:DC|VOLT:AC|CURR:DC|CURR:AC|RES|FRES)\??(?: (DEF|{_NUMBER})(?:,\w+)?)?")
_HIGH_VOLTAGE = 33
_GREATEST = {"V": 1020, "A": 3, "OHM": 1_100_000_000}
_OVER_RANGE = Decimal("1.2")
_OVERLOAD = "+9.90000000E+37"


class Calibrator:
    """A 5522A. It drops to standby on reaching 33 V, on a change of function and on a trip."""

    def __init__(self) -> None:
        self.level, self.unit, self.hertz, self.is_on = Decimal(0), "V", Decimal(0), False
        self.errors: list[str] = []

    def trip(self) -> None:
        self.is_on = False
        self.errors.append('1503,"Output current limit exceeded"')

    def answer(self, command: str) -> str:
        if match := _OUT.fullmatch(command):
            self._set(Decimal(match[1]), match[2], Decimal(match[3] or (0 if match[2] == "OHM" else self.hertz)))
        elif command == "OPER" and self.errors and self._is_high:
            self.errors.append('1331,"Operate is refused while an error is pending"')
        elif command in ("OPER", "STBY"):
            self.is_on = command == "OPER"
        elif command == "*RST":
            self.level, self.unit, self.hertz, self.is_on = Decimal(0), "V", Decimal(0), False
        elif command == "*CLS":
            self.errors.clear()
        elif command == "ERR?":
            return self.errors.pop(0) if self.errors else '0,"No Error"'
        else:
            replies = {
                "*IDN?": f"{SIMULATOR},5522A,0000000,1.0",
                "*OPC?": "1",
                "OPER?": str(int(self.is_on)),
                "OUT?": f"{float(self.level):.7E},{self.unit},0E+00,0,{float(self.hertz):.5E}",
            }
            self.errors += [] if command in replies else ['1301,"Unknown command"']
            return replies.get(command, "")
        return ""

    @property
    def _is_high(self) -> bool:
        return self.unit == "V" and abs(self.level) >= _HIGH_VOLTAGE

    def _set(self, level: Decimal, unit: str, hertz: Decimal) -> None:
        if abs(level) > _GREATEST[unit]:
            self.errors.append('1306,"Bad parameter value"')
            return
        was_high, is_same = self._is_high, (unit, bool(hertz)) == (self.unit, bool(self.hertz))
        self.level, self.unit, self.hertz = level, unit, hertz
        self.is_on &= is_same and (was_high or not self._is_high)


class Multimeter:
    """A 34401A, on the calibrator's terminals whatever its function."""

    def __init__(self, calibrator: Calibrator, error: Decimal) -> None:
        self._calibrator, self.error = calibrator, error
        self._function, self._range = "VOLT:DC", "DEF"
        self.errors: list[str] = []

    def answer(self, command: str) -> str:
        if match := _SET_METER.fullmatch(command):
            self._function, self._range = match[2], match[3] or "DEF"
            return self._reading() if match[1] == "MEAS" else ""
        if command == "READ?":
            return self._reading()
        if command == "SYST:ERR?":
            return self.errors.pop(0) if self.errors else '+0,"No error"'
        if command == "*CLS":
            self.errors.clear()
        replies = {"*IDN?": f"{SIMULATOR},34401A,0,1.0", "*OPC?": "1"}
        if command not in (*replies, "*CLS", "*RST", "SYST:REM", "SYST:LOC"):
            self.errors.append('-113,"Undefined header"')
        return replies.get(command, "")

    def _reading(self) -> str:
        source, function = self._calibrator, self._function
        unit = {"VOLT": "V", "CURR": "A"}.get(function[:4], "OHM")
        is_given = source.is_on and source.unit == unit and bool(source.hertz) == function.endswith("AC")
        value = source.level * (1 + self.error) if is_given else Decimal(0)
        is_over = self._range != "DEF" and abs(value) > Decimal(self._range) * _OVER_RANGE
        return _OVERLOAD if is_over or (unit == "OHM" and not is_given) else f"{float(value):+.8E}"


class Controller:
    """A PACE."""

    def __init__(self) -> None:
        self.level, self.pressure, self.is_on, self.is_vented = Decimal(0), Decimal(0), False, False
        self.errors: list[str] = []

    def answer(self, command: str) -> str:
        vent = ":SOUR:PRES:LEV:IMM:AMPL:VENT"
        replies = {
            "*IDN?": f"*IDN {SIMULATOR},Pace5000 User Interface,00000,1.0",
            ":SOUR:PRES?": f":SOUR:PRES:LEV:IMM:AMPL {self.level:.7f}",
            ":SENS:PRES?": f":SENS:PRES {self.pressure:.7f}",
            ":SENS:PRES:INL?": f":SENS:PRES:INL {self.pressure:.7f}, {int(self.is_on)}",
            f"{vent}?": f"{vent} {2 * self.is_vented}",
        }
        if match := re.fullmatch(rf":SOUR:PRES ({_NUMBER})", command):
            self.level = Decimal(match[1])
        elif command in (":OUTP:STAT ON", ":OUTP:STAT OFF"):
            self.is_on = command.endswith("ON")
        elif command == f"{vent} 1":
            self.pressure, self.is_on, self.is_vented = Decimal(0), False, True
        elif command == ":SYST:ERR?":
            return ":SYST:ERR " + (self.errors.pop(0) if self.errors else "0, No error")
        elif command not in replies:
            self.errors.append('-113,"Undefined header"')
        if self.is_on:
            self.pressure, self.is_vented = self.level, False
        return replies.get(command, "")
