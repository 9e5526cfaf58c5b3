"""How a run stands, or one instrument of several in it."""

from poverka.record.model import Verdict

CheckKey = tuple[int, str]
"""A step, and the prefix of its row."""


class Standing:
    def __init__(self) -> None:
        self.unmet: dict[CheckKey, bool] = {}
        """The requirements that have failed, and whether each ends the verification."""
        self.voided = self.insufficient = self.blocked = False

    @property
    def failed(self) -> bool:
        return bool(self.unmet)

    @property
    def is_out(self) -> bool:
        """Later operations do not apply."""
        return self.voided or self.insufficient or any(self.unmet.values())


def verdict_of(*standings: Standing) -> Verdict:
    """An instrument fails only by a whole, valid run."""
    if any(each.voided for each in standings):
        return "void"
    if any(each.blocked or each.insufficient for each in standings):
        return "incomplete"
    return "fail" if any(each.failed for each in standings) else "pass"
