"""The body of a protocol: a line for each operation, and under it what the methodology asks to show."""

from collections.abc import Iterator, Sequence
from itertools import groupby

from poverka.record.model import Check
from poverka.record.outline import CheckStep, ShowColumn, ShowStep, Step
from poverka.record.reading import path_of
from poverka.reports.document import Block, Heading, Line, Paragraph, Styled
from poverka.reports.presenter import Presenter
from poverka.reports.protocol.budgets import charts_of
from poverka.reports.protocol.checks import checks_of
from poverka.reports.protocol.defaults import default_columns
from poverka.reports.protocol.operations import flattened, heading_steps
from poverka.reports.shows import laid_out, show_blocks, shows_for

_GRAVITY = ("require", "condition", "need")


def results(presenter: Presenter) -> list[Block]:
    reading, say = presenter.reading, presenter.say
    stated, entered = {step.id for step in heading_steps(presenter)}, {each.step for each in presenter.record.executed}
    flat = (pair for pair in flattened(reading.outline.steps, None) if pair[1].id not in stated)
    parts = [(operation, [step for _, step in pairs]) for operation, pairs in groupby(flat, key=lambda pair: pair[0])]
    shows = shows_for(presenter, "protocol")
    defaults = [[] for _ in parts] if shows else default_columns(presenter, [steps for _, steps in parts])
    asked = [column for show in shows if reading.rows_at(show) for column in show.columns]
    judged = set(_verdicts([*asked, *(column for columns in defaults for column in columns)]))
    blocks: list[Block] = []
    done: list[str] = []
    skipped: list[str] = []
    for (operation, steps), columns in zip(parts, defaults, strict=True):
        title = presenter.cited(reading.title(operation), operation.clause) if operation else ""
        if operation and operation.id not in entered:
            skipped.append(title)
            continue
        content = [block for step in steps if step in shows for block in _shown(presenter, step)]
        content += [*laid_out(presenter, columns), *_unshown(presenter, steps, judged), *charts_of(presenter, steps)]
        if operation and (content or _has_entries(presenter, steps)):
            done.append(title)
            line = [Styled(f"{len(done)}. {title}", "strong"), ": ", *_outcome(presenter, steps)]
            blocks.append(Paragraph(line, "caption" if content else "plain"))
        blocks += content
    if titles := [title for title in skipped if title not in done]:
        lead = Styled(say("Not performed: ", "Не выполнялись: "), "emphasis")
        blocks.append(Paragraph([lead, "; ".join(dict.fromkeys(titles)) + "."]))
    title = say("Results", "Результаты поверки" if presenter.is_verification else "Результаты")
    return [Heading([title], 1), *blocks] if blocks else []


def _shown(presenter: Presenter, step: Step) -> list[Block]:
    return show_blocks(presenter, step) if isinstance(step, ShowStep) else []


def _verdicts(columns: Sequence[ShowColumn]) -> Iterator[str]:
    for column in columns:
        yield from [column.path] if column.aspect in ("verdict", "limit") else _verdicts(column.columns)


def _checks(presenter: Presenter, steps: list[Step]) -> list[Check]:
    made = (check for step in steps for check in presenter.reading.checks.get(step.id, ()))
    return [check for check in made if check.kind in _GRAVITY and not check.superseded]


def _has_entries(presenter: Presenter, steps: list[Step]) -> bool:
    """Not so an operation all of whose branches were passed by. One that only instructs counts as done."""
    reading = presenter.reading
    return any(step.kind not in ("operation", "if", "else", "note", "show") and reading.rows_at(step) for step in steps)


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
