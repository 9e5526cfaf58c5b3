"""Matching words as people type them: another letter case, look-alike letters, a slip."""

from collections.abc import Iterable

from poverka.text import Text

_LATIN = "ABCEHKMOPTXYaceopxyk"
_CYRILLIC = "АВСЕНКМОРТХУасеорхук"
TO_CYRILLIC = str.maketrans(_LATIN, _CYRILLIC)
TO_LATIN = str.maketrans(_CYRILLIC, _LATIN)
_PLAIN = str.maketrans("‐‑‒–—−Ё₀₁₂₃₄₅₆₇₈₉", "------Е0123456789")


def folded(word: str) -> str:
    """One spelling for all that differ only in case, spacing, dashes or Latin and Cyrillic look-alikes."""
    return " ".join(word.upper().translate(_PLAIN).translate(TO_LATIN).split())


def nearest(word: str, known: Iterable[str]) -> str | None:
    import difflib

    by_fold = {folded(candidate): candidate for candidate in known}
    matches = difflib.get_close_matches(folded(word[:200]), by_fold, n=1, cutoff=0.65)
    return by_fold[matches[0]] if matches else None


def suggestion(word: str, known: Iterable[str]) -> Text | None:
    """None if nothing is near, or if the word itself is known: then its spelling is not what is wrong."""
    known = list(known)
    match = None if word in known else nearest(word, known)
    if match is None:
        return None
    if match.translate(TO_LATIN) == word.translate(TO_LATIN):
        return Text(
            f"did you mean '{match}'? The two differ in Latin and Cyrillic letters that look alike",
            f"возможно, «{match}»? Они различаются похожими латинскими и русскими буквами",
        )
    return Text(f"did you mean '{match}'?", f"возможно, «{match}»?")
