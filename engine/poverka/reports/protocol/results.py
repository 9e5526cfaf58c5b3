"""The body of a protocol: a line for each operation, and under it what the methodology asks to show."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import groupby

from poverka.record.model import Check
from poverka.record.outline import CheckStep, ShowColumn, ShowStep, Step, every_step
from poverka.record.reading import path_of
from poverka.reports.document import LEFT, Block, Heading, Line, Paragraph, Styled, Table
from poverka.reports.presenter import Presenter
from poverka.reports.protocol.budgets import charts_of
from poverka.reports.protocol.checks import checks_of
from poverka.reports.protocol.defaults import default_columns
from poverka.reports.protocol.operations import flattened, heading_steps
from poverka.reports.shows import captioned, laid_out, show_blocks, shows_for
from poverka.support.frozen import Frozen

_GRAVITY = ("require", "condition", "need")


class _Section(Frozen):
    """Steps that follow each other in one operation and one group."""

    operation: Step | None
    group: str
    steps: list[Step]
    columns: Sequence[ShowColumn] = ()
    """What is shown of them by default."""


def results(presenter: Presenter) -> list[Block]:
    reading, say = presenter.reading, presenter.say
    stated, entered = {step.id for step in heading_steps(presenter)}, {each.step for each in presenter.record.executed}
    flat = (pair for pair in flattened(reading.outline.steps, None) if pair[1].id not in stated)
    sections = [
        _Section(operation, group, [step for _, step in pairs])
        for (operation, group), pairs in groupby(flat, key=lambda pair: (pair[0], _group(presenter, pair[1])))
    ]
    shows = shows_for(presenter, "protocol")
    spoken_for = {_group(presenter, show) for show in shows}
    unspoken = [[] if any(map(each.group.startswith, spoken_for)) else each.steps for each in sections]
    sections = [replace(s, columns=c) for s, c in zip(sections, default_columns(presenter, unspoken), strict=True)]
    asked = [column for show in shows if reading.rows_at(show) for column in show.columns]
    judged = set(_verdicts([*asked, *(column for section in sections for column in section.columns)]))
    unfinished = [say("not performed for this instrument", "для этого средства измерений не выполнялась")]
    blocks: list[Block] = []
    done: list[str] = []
    skipped: list[str] = []
    for operation, parts in groupby(sections, key=lambda section: section.operation):
        title = presenter.cited(reading.title(operation), operation.clause) if operation else ""
        if operation and operation.id not in entered:
            skipped += [title] * (not _is_alternative(presenter, operation, entered))
            continue
        own = list(parts)
        steps = [step for section in own for step in section.steps]
        content = _merged([block for section in own for block in _shown(presenter, section)])
        content += [*_unshown(presenter, steps, judged), *charts_of(presenter, steps)]
        if operation and (content or _was_done(presenter, steps)):
            done.append(title)
            line = [
                Styled(f"{len(done)}. {title}", "strong"),
                ": ",
                *(unfinished if _was_left_out(presenter, steps) else _outcome(presenter, steps)),
            ]
            blocks.append(Paragraph(line, "caption" if content else "plain"))
        elif operation:
            skipped.append(title)
        blocks += content
    if titles := [title for title in skipped if title not in done]:
        lead = Styled(say("Not performed: ", "Не выполнялись: "), "emphasis")
        blocks.append(Paragraph([lead, "; ".join(dict.fromkeys(titles)) + "."]))
    title = say("Results", "Результаты поверки" if presenter.is_verification else "Результаты")
    return [Heading([title], 1), *blocks] if blocks else []


def _was_left_out(presenter: Presenter, steps: list[Step]) -> bool:
    """The instrument had failed, and the operation went on with the others. What held for all is not its result."""
    reading = presenter.reading
    benches = {step.path for step in reading.steps.values() if step.kind == "repeat" and step.instruments}
    own = [inner for step in steps if step.kind == "each" and step.path in benches for inner in every_step(step.steps)]
    if not any(step.kind == "require" for step in own) or any(step.id in reading.checks for step in own):
        return False
    failed = (check for check in presenter.record.checks if check.passed is False and not check.superseded)
    was_out = any(check.kind != "advise" and check.step < steps[0].id for check in failed)
    is_sound = all(check.passed for check in _checks(presenter, steps))
    return was_out and is_sound and not any(reading.rows_with(step) for step in own if step.kind == "input")


def _group(presenter: Presenter, step: Step) -> str:
    """The path of the innermost group around a step, and a point; empty if there is none."""
    outer = presenter.reading.around.get(step.id)
    return "" if outer is None else outer.path + "." if outer.kind == "group" else _group(presenter, outer)


def _shown(presenter: Presenter, section: _Section) -> list[Block]:
    shows = (step for step in section.steps if isinstance(step, ShowStep) and "protocol" in step.documents)
    stated = {step.path for step in heading_steps(presenter)}
    unstated = (replace(step, columns=tuple(c for c in step.columns if c.path not in stated)) for step in shows)
    asked = [block for step in unstated for block in show_blocks(presenter, step)]
    return asked + captioned(presenter.groups(section.group), laid_out(presenter, section.columns))


def _merged(blocks: list[Block]) -> list[Block]:
    """Captioned tables that follow each other under the same heading become one, with the captions as lines of it."""
    merged: list[Block] = []
    while blocks:
        alike: list[tuple[Paragraph, Table]] = []
        for caption, table in zip(blocks[::2], blocks[1::2], strict=False):
            if not (isinstance(caption, Paragraph) and caption.style == "caption" and isinstance(table, Table)):
                break
            if not table.head or (alike and (table.head, table.over) != (alike[0][1].head, alike[0][1].over)):
                break
            alike.append((caption, table))
        if not alike[1:]:
            merged.append(blocks[0])
            blocks = blocks[1:]
            continue
        first = alike[0][1]
        rows = [
            row for caption, table in alike for row in ([caption.line, *[LEFT] * len(first.align[1:])], *table.rows)
        ]
        merged.append(replace(first, rows=rows))
        blocks = blocks[2 * len(alike) :]
    return merged


def _verdicts(columns: Sequence[ShowColumn]) -> Iterator[str]:
    for column in columns:
        yield from [column.path] if column.aspect in ("verdict", "limit") else _verdicts(column.columns)


def _checks(presenter: Presenter, steps: list[Step]) -> list[Check]:
    made = (check for step in steps for check in presenter.reading.checks.get(step.id, ()))
    return [check for check in made if check.kind in _GRAVITY and not check.superseded]


def _was_done(presenter: Presenter, steps: list[Step]) -> bool:
    """Something was entered, found or judged in it. One that asks for nothing is done once its instructions are met."""
    reading = presenter.reading
    if any(check.kind != "need" for check in _checks(presenter, steps)):
        return True
    if {missing.step for missing in presenter.record.missing} & {step.id for step in steps}:
        return True
    if any(reading.rows_with(step) for step in steps if step.kind == "input" or (step.kind == "let" and step.label)):
        return True
    instructions = (step for step in steps if step.kind in ("say", "wait", "apply", "connect"))
    return all(step.kind != "input" for step in steps) and any(map(reading.rows_at, instructions))


def _is_alternative(presenter: Presenter, step: Step, entered: set[int]) -> bool:
    """It stands in a branch in whose place the run took another."""
    outer = presenter.reading.around.get(step.id)
    if outer is None:
        return False
    holder = presenter.reading.around.get(outer.id) or presenter.reading.outline
    chain: list[Step] = []
    for sibling in holder.steps:
        if sibling.kind != "else" and outer in chain:
            break
        chain = [*chain, sibling] if sibling.kind == "else" else [sibling]
    is_passed_by = outer.kind in ("if", "else") and outer.id not in entered and any(s.id in entered for s in chain)
    return is_passed_by or _is_alternative(presenter, outer, entered)


def _unshown(presenter: Presenter, steps: list[Step], judged: set[str]) -> list[Block]:
    """No requirement is left out: one that no table shows has a line, unless it is a plain yes."""
    kept: list[Step] = []
    for step in (step for step in steps if isinstance(step, CheckStep) and step.kind == "require"):
        checks = presenter.reading.checks.get(step.id, [])
        is_telling = any(check.value is not None or check.passed is False for check in checks)
        if is_telling and f"{path_of(checks[0].row)}.{step.name}".lstrip(".") not in judged:
            kept.append(step)
    return checks_of(presenter, kept, brief=True)


def _outcome(presenter: Presenter, steps: list[Step]) -> Line:
    checks, own = _checks(presenter, steps), {step.id for step in steps}
    failed = sorted((check for check in checks if check.passed is False), key=lambda c: _GRAVITY.index(c.kind))
    # A requirement that is missed under the wrong conditions says nothing about the instrument.
    if any(check.kind == "condition" for check in failed):
        return [Styled(presenter.say("conditions not met", "условия не соблюдены"), "alarm")]
    if failed and failed[0].kind == "require":
        return [Styled(presenter.outcome(failed[0]), "alarm")]
    is_open = any(missing.step in own for missing in presenter.record.missing)
    if failed or is_open or any(check.passed is None for check in checks):
        return [Styled(presenter.say("not completed", "не завершено"), "alarm")]
    required = sorted(
        (check for check in checks if check.kind == "require"), key=lambda c: c.statement != "conditional pass"
    )
    return [presenter.outcome(required[0]) if required else presenter.say("done", "выполнено")]
