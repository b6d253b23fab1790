"""A text being read: positions in it, and the errors found so far."""

from __future__ import annotations

from array import array
from bisect import bisect_right
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from itertools import accumulate

from parasynth_hdl.errors import Diagnostic, InputError, Position
from parasynth_hdl.limits import MAX_ERRORS

from .. import suggestions

_QUOTED_LENGTH = 40


class LimitError(InputError):
    """A stated limit was passed. Reading stops, since going on would only pass it again."""


class Source:
    def __init__(self, text: str, file: str) -> None:
        self.text = text
        self.file = file
        self._lines = text.split("\n")
        self._starts = array("L", accumulate((len(line) + 1 for line in self._lines[:-1]), initial=0))
        self._found: dict[Diagnostic, None] = {}
        self._reports = 0

    def position(self, at: int) -> Position:
        row = bisect_right(self._starts, at) - 1
        return Position(self.file, row + 1, at - self._starts[row] + 1, self._lines[row])

    def error(self, cause: str, at: int) -> InputError:
        return InputError(cause, self.position(at))

    def past_limit(self, cause: str, at: int) -> LimitError:
        return LimitError(cause, self.position(at))

    def report(self, error: InputError) -> None:
        """Keep an error for `raise_reported`, so that one run can show several."""
        self._found.update(dict.fromkeys(error.diagnostics))
        self._reports += 1
        if isinstance(error, LimitError) or self._reports >= MAX_ERRORS:
            self.raise_reported()

    @contextmanager
    def reporting(self) -> Iterator[None]:
        """An error in the block ends the block only."""
        try:
            yield
        except InputError as error:
            self.report(error)

    def raise_reported(self) -> None:
        if self._found:
            first, *more = sorted(self._found, key=_reading_order)[:MAX_ERRORS]
            raise InputError(first.cause, first.position, more) from None


def _reading_order(diagnostic: Diagnostic) -> tuple[int, int]:
    return (diagnostic.position.line, diagnostic.position.column) if diagnostic.position else (0, 0)


def quoted(text: str) -> str:
    """A user's word for a message: short, and with no control character."""
    shown = text if len(text) <= _QUOTED_LENGTH else text[:_QUOTED_LENGTH] + "..."
    return "'" + "".join(c if c.isprintable() else ascii(c)[1:-1] for c in shown) + "'"


def did_you_mean(word: str, known: Iterable[str]) -> str:
    return suggestions.did_you_mean(word, known, quoted)


def counted(number: int, noun: str) -> str:
    return f"{number} {noun}{'' if number == 1 else 's'}"
