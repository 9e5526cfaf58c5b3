"""The simulated bench, watched: what each instrument was told, and faults put in at a chosen exchange."""

import contextlib
from decimal import Decimal

from poverka.instruments.simulated_bench import CALIBRATOR, CONTROLLER, MULTIMETER, SimulatedBench

VOLTS = """methodology volts "Volts" / "Вольты"
table levels
  | applied [V] | range [V] |
  | 0           | 1         |
  | 100         | 100       |
table loads
  | applied [Ω] | range [Ω] |
  | 100         | 100       |
procedure gain
  input mode text
  repeat points over table "Point"
    apply applied to calibrator with function = mode
    input reading like applied from meter, may overload "Reading" with function = mode, range
    require error: reading - applied within ± range * 0.1 %
connect "Join HI and LO"
include gain as dcv with table = levels, mode = "dc_voltage"
connect "Add the sense leads"
include gain as ohm with table = loads, mode = "resistance_4w"
"""


class Rig(SimulatedBench):
    def __init__(self, error="0"):
        super().__init__(Decimal(error))
        self.heard, self.given, self.fault = [], [], None
        """`given` has each level that a source gave; `fault(name, command)` may return a reply of its own."""

    def answer(self, name, command):
        self.heard.append((name, command))
        reply = self.fault(name, command) if self.fault else None
        reply = super().answer(name, command) if reply is None else reply
        for source in (self.calibrator, self.controller):
            if source.is_on and self.given[-1:] != [source.level]:
                self.given.append(source.level)
        return reply

    def told(self, name=CALIBRATOR):
        return [command for to, command in self.heard if to == name]

    @contextlib.contextmanager
    def wired(self, settings=""):
        with self.served() as self.urls:
            self.source = f"--instrument calibrator={CALIBRATOR}:{self.urls[CALIBRATOR]}{settings}"
            self.meter = f"--instrument meter={MULTIMETER}:{self.urls[MULTIMETER]}{settings}"
            self.options = f"{self.source} {self.meter}"
            self.pace = f"--instrument controller={CONTROLLER}:{self.urls[CONTROLLER]},unit=kPa{settings}"
            yield self
