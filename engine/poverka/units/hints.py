"""What to say of a word that is not a unit. A unit that merely looks like it may be of another kind or scale."""

from poverka.support.spelling import folded
from poverka.text import Text
from poverka.units.symbols import SPELLINGS

_SI_PREFIXES = (*"qryzafpnuµmcdhkMGTPEZYRQ", "da", *"пнмсдгкМГТ", "мк", "да")


def unit_hint(word: str) -> Text | None:
    """A suggestion only for the one symbol that differs in letter case or alphabet, and has no other reading."""
    if word in ("C", "С"):
        return Text("degrees Celsius are written with °", "градусы Цельсия пишутся со знаком °")
    if len(word) < 2 or any(word.startswith(p) and word[len(p) :] in SPELLINGS for p in _SI_PREFIXES):
        return None
    # K before a symbol is a mistyped kilo, not the kelvin.
    cuts = range(2 if word[0] in "KК" else 1, len(word))
    if any(word[:cut] in SPELLINGS and word[cut:] in SPELLINGS for cut in cuts):
        return Text("a product of units is written with · or *", "произведение единиц пишется через · или *")
    alike = {spelling: symbol for spelling, symbol in SPELLINGS.items() if folded(spelling) == folded(word)}
    if len(set(alike.values())) != 1:
        return None
    match = min(alike, key=lambda spelling: spelling.lower() != word.lower())
    return Text(f"did you mean '{match}'?", f"возможно, «{match}»?")
