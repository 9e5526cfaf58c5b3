"""From bindings to a bench, with simulated instruments in a trial run."""

import contextlib
from collections.abc import Iterator

from poverka import PoverkaError, Run
from poverka.bench.bench import Bench
from poverka.bench.bindings import Bindings
from poverka.bench.rehearsal import ROLE, SimulatedBalance
from poverka.instruments import Binding
from poverka.instruments.profiles import load_profile
from poverka.instruments.simulated_bench import CALIBRATOR, CONTROLLER, MULTIMETER, PANEL_UNIT, SimulatedBench
from poverka.text import Language, Text
from poverka.units import parse_unit


def simulated_cast(run: Run) -> dict[str, str]:
    """By role, the simulated instrument that can play it."""

    def playing(unit: str, *names: str, gives: bool) -> str:
        for name in names:
            functions = load_profile(name).sources if gives else load_profile(name).measures
            if any(each.unit.dimension == parse_unit(unit).dimension for each in functions.values()):
                return name
        return ""

    given = {each.role: each.unit for each in run.settings_ahead()}
    read = {each.role: each.unit for each in run.prompts_ahead() if each.role and each.applied}
    cast = {role: playing(unit, CALIBRATOR, CONTROLLER, gives=True) for role, unit in given.items()}
    if not cast or not all(cast.values()):
        cause = Text(
            "--simulate has an electrical calibrator and a pressure controller, and these data apply neither",
            "в --simulate есть электрический калибратор и контроллер давления, а по этим данным они не нужны",
        )
        raise PoverkaError(cause)
    meters = {role: playing(unit, MULTIMETER, CONTROLLER, gives=False) for role, unit in read.items()}
    return {role: name for role, name in (meters | cast).items() if name}


@contextlib.contextmanager
def assembled(run: Run, bindings: Bindings, language: Language, *, allow_hazardous: bool) -> Iterator[Bench]:
    with contextlib.ExitStack() as stack:
        bound = bindings.real
        if bindings.simulated:
            bound = {role: binding for role, binding in bound.items() if role not in bindings.sources}
            ports = stack.enter_context(SimulatedBench().served())
            for role, name in bindings.simulated.items():
                settings = {"unit": PANEL_UNIT} if name == CONTROLLER else {}
                if name in ports:
                    bound[role] = bindings.guarded(role, Binding(name, ports[name], settings))
        sources = {role: binding for role, binding in bound.items() if role in bindings.sources}
        meters = {role: binding for role, binding in bound.items() if role in bindings.meters}
        bench = Bench(run, sources, meters, language, allow_hazardous=allow_hazardous)
        if bindings.loads:
            bench.meters[ROLE] = SimulatedBalance(bindings.loads)
        yield bench
