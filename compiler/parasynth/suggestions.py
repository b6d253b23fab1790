"""The end of a message that offers the nearest known word."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from difflib import get_close_matches
from itertools import islice

_MOST_CANDIDATES = 2000
_LONGEST_WORD = 40


def did_you_mean(word: str, known: Iterable[str], shown: Callable[[str], str] = str) -> str:
    """Nothing if no known word is near."""
    by_lower_case = {each[:_LONGEST_WORD].lower(): each for each in islice(known, _MOST_CANDIDATES)}
    matches = get_close_matches(word[:_LONGEST_WORD].lower(), by_lower_case, n=1, cutoff=0.65)
    return f"; did you mean {shown(by_lower_case[matches[0]])}?" if matches else ""
