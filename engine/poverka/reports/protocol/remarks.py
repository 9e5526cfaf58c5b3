"""The remarks of a protocol: all that happened in the run besides its readings, by label and unit."""

from poverka.record.decision import decision_rule
from poverka.record.model import ErratumUse
from poverka.record.numbers import exact, shown_number, with_unit
from poverka.record.outline import CheckStep, InputStep
from poverka.record.reading import path_of
from poverka.reports.document import Block, Facts, Heading, Paragraph, Styled
from poverka.reports.formulas.notation import printed
from poverka.reports.presenter import CARRIED, Presenter
from poverka.reports.requisites import details
from poverka.units import parse_unit


def remarks(presenter: Presenter, *, worked: bool) -> list[Block]:
    reading, record, say = presenter.reading, presenter.record, presenter.say
    instruments = dict.fromkeys(entry.instrument for entry in record.inputs if entry.instrument)
    of_means = tuple(step.path + "." for step in reading.steps.values() if step.kind == "means")
    unused = [address for address in record.unused if worked or not address.startswith(of_means)]
    groups = {
        say("Doubts that were confirmed", "Подтверждённые сомнения"): reading.confirmed(),
        say("Decision rules", "Правила принятия решения"): _decision_rules(presenter),
        say("Errata of the methodology", "Опечатки в методике"): _errata(presenter, worked),
        say("Advice not followed", "Невыполненные рекомендации"): reading.unmet("advise"),
        say("Corrections of entries", "Исправления записей"): [*map(reading.correction, record.corrections)],
        say("Kept from an earlier row, not measured again", "Перенесено из предыдущей строки без нового измерения")
        + f" ({CARRIED})": _counted(presenter, [each.address for each in record.inputs if each.source == "carried"]),
        say("Waits cut short", "Сокращённые выдержки"): [reading.wait(wait) for wait in record.waits if wait.skipped],
        say("Notes made during the work", "Записи по ходу поверки"): [
            f"{note.text} ({reading.moment(note.time)})" for note in record.notes
        ],
        say("Readings were taken directly from", "Показания получены непосредственно с приборов"): [*instruments],
        say("Entered in lists that are too short", "Введено в незавершённые списки"): _short_lists(presenter),
        say("Given, but not used", "Задано, но не использовано"): _counted(presenter, unused),
    }
    blocks: list[Block] = []
    for title, lines in groups.items():
        if len(lines) == 1:
            blocks.append(Paragraph([Styled(title + ": ", "emphasis"), lines[0]]))
        elif lines:
            blocks += [Paragraph([Styled(title, "emphasis")], "caption"), *(Paragraph([s], "item") for s in lines)]
    facts = details(presenter, "calibration_used", "remarks")
    blocks += [Facts(facts)] * bool(facts)
    return [Heading([say("Remarks", "Примечания")], 1), *blocks] if blocks else []


def _decision_rules(presenter: Presenter) -> list[str]:
    """For each check with a guard band: the rule, and the width of the band. A band of zero is no band."""
    reading, language, rules = presenter.reading, presenter.language, []
    for number, checks in reading.checks.items():
        step, banded = reading.steps[number], [check for check in checks if check.guard is not None]
        if isinstance(step, CheckStep) and step.guard and any(check.guard for check in banded):
            banded.sort(key=lambda check: parse_unit(check.unit).difference.to_si(exact(check.guard or 0)))
            ends = (with_unit(shown_number(c.guard or 0, digits=2), c.unit, language) for c in (banded[0], banded[-1]))
            width = presenter.say("guard band ", "защитная полоса ") + printed(" … ".join(dict.fromkeys(ends)))
            rules.append(f"{reading.check_title(checks[0])} — {decision_rule(step)(language)}; {width}")
    return list(dict.fromkeys(rules))


def _errata(presenter: Presenter, worked: bool) -> list[str]:
    """A protocol only cites a corrected form on which the verdict does not hang."""
    reading, uses = presenter.reading, presenter.record.errata
    places = {each.id: _place(presenter, each.clause, each.formula_number) for each in reading.outline.errata}
    plain = [use for use in uses if use == ErratumUse(use.id, "corrected") and places[use.id] and not worked]
    lead = presenter.say("the corrected form is used in ", "применена исправленная запись — ")
    cited = [lead + "; ".join(dict.fromkeys(places[use.id] for use in plain)) + "."] * bool(plain)
    return [reading.erratum(use) for use in uses if use not in plain] + cited


def _place(presenter: Presenter, clause: str, formula_number: str) -> str:
    formula = formula_number and presenter.say("formula", "формула") + f" ({formula_number})"
    return ", ".join(filter(None, (presenter.reading.clause(clause), formula)))


def _counted(presenter: Presenter, addresses: list[str]) -> list[str]:
    """One line, in which an input of several rows is named once, with their number."""
    reading, alike = presenter.reading, dict[str, list[str]]()
    for address in addresses:
        alike.setdefault(path_of(address), []).append(address)
    places = (
        f"{reading.title(reading.by_path[path])} ({1 + len(more)})" if more else reading.place(first)
        for path, (first, *more) in alike.items()
    )
    return ["; ".join(filter(None, places))] * bool(alike)


def _short_lists(presenter: Presenter) -> list[str]:
    """Such a list has no value, and so is in no table; its readings are given as they were entered."""
    reading, record, lists = presenter.reading, presenter.record, []
    listed = {step.id for step in reading.steps.values() if isinstance(step, InputStep) and step.listed}
    for missing in (each for each in record.missing if each.step in listed):
        entries = (entry for entry in record.inputs if entry.address.startswith(missing.address + "["))
        items = [reading.entered(entry.address, entry.entered) for entry in entries]
        lists += [f"{reading.place(missing.address)}: {'; '.join(items)}"] * bool(items)
    return lists
