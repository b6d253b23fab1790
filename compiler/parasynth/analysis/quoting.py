"""The tokens of a `.spec` text with their brackets, which its syntax tree has lost, to quote parts of it."""

from __future__ import annotations

from bisect import bisect_right

from ..frontend.source import Source
from ..frontend.spec.parsing.expressions import FormulaParser
from ..frontend.syntax import Node

_MOST_TOKENS_QUOTED = 48


class TokenList:
    """An `at` is an offset in the text, and every other number a place in `words`."""

    def __init__(self, source: Source) -> None:
        self.words: list[str] = []
        self._written: list[str] = []
        self._starts: list[int] = []
        self._openings: list[int] = []  # of the brackets that each token is in; -1 outside any
        self._closings: dict[int, int] = {}
        cursor, opened = FormulaParser(source), [-1]
        while cursor.token:
            self._written.append(cursor.written)
            self._starts.append(cursor.at)
            self._openings.append(opened[-1])
            if cursor.token in ("(", "["):
                opened.append(len(self.words))
            elif cursor.token in (")", "]"):
                self._closings[opened.pop()] = len(self.words)
            self.words.append(cursor.advance())
        self._closings[-1] = len(self.words)

    def index(self, at: int) -> int:
        return bisect_right(self._starts, at) - 1

    def closing(self, at: int) -> int:
        """The end of the brackets round it."""
        return self._closings[self._openings[self.index(at)]]

    def after_prefix(self, at: int) -> int:
        """Where the operand of a prefix operator starts. `G F` counts as one."""
        place = self.index(at) + 1
        if self.words[place - 1].endswith("G") and self.words[place] == "F":
            place += 1
        return self._closings[place] + 1 if self.words[place] == "[" else place

    def after_reference(self, place: int) -> int:
        """The end of a name with its indices."""
        place += 1
        while self.words[place] == "[":
            place = self._closings[place] + 1
        return place

    def after(self, infix: Node) -> int:
        """The end of an infix operator's right operand."""
        level = self._openings[self.index(infix.at)]
        last = self.index(max(node.at for node in infix.args[1].walk()))
        while self._openings[last] != level:
            last = self._openings[last]
        if self.words[last + 1] == "(":
            last += 1  # a call with no arguments
        return self._closings.get(last, last) + 1

    def text(self, start: int, end: int) -> str:
        """As written, on one line and without comments."""
        parts = []
        for place in range(start, min(end, start + _MOST_TOKENS_QUOTED)):
            touches = place == start or self._starts[place - 1] + len(self._written[place - 1]) == self._starts[place]
            parts.append(self._written[place] if touches else " " + self._written[place])
        return "".join(parts) + (" ..." if end - start > _MOST_TOKENS_QUOTED else "")
