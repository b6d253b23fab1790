"""Formulas that look only a few cycles ahead, judged that many cycles late, with no guess.

A comparison of a bus with its next value would else take a guess for each bit, and no method copes with those.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from parasynth_hdl.model.aig import Aig
from parasynth_hdl.model.formula import Formula, Op

from .fragments import is_boolean

_MOST_CYCLES = 3
# With fewer, guessing is cheap, and its latches stay low while nothing is owed.
_MANY_GUESSES = 16


class Lookahead:
    def __init__(self, aig: Aig, bits: Mapping[str, int], nodes: Sequence[Formula]) -> None:
        """The nodes are those of a formula in normal form, in postorder."""
        self._aig, self._bits = aig, bits
        self._late: dict[tuple[Formula, int], int] = {}
        self._delayed: dict[int, int] = {}
        self._cycles: dict[Formula, int] = {}
        for node in nodes:
            if is_boolean(node):
                self._cycles[node] = 0
            elif node.op in (Op.AND, Op.OR, Op.NEXT) and all(arg in self._cycles for arg in node.args):
                cycles = max(self._cycles[arg] for arg in node.args) + (node.op is Op.NEXT)
                if cycles <= _MOST_CYCLES:
                    self._cycles[node] = cycles
        guesses = {x: max(sum(arg.temporal for arg in x.args) - 1, 0) for x in self._cycles if x.op is Op.OR}
        self._guessing: set[Formula] = set()
        for node in self._cycles if sum(guesses.values()) >= _MANY_GUESSES else ():
            if guesses.get(node) or not self._guessing.isdisjoint(node.args):
                self._guessing.add(node)

    def cycles(self, node: Formula) -> int:
        """How late it is best judged; 0 if the tableau should take it apart."""
        return self._cycles[node] if node.op is Op.OR and node in self._guessing else 0

    def held(self, root: Formula, cycles: int) -> int:
        """High if it held that many cycles ago."""
        stack = [(root, cycles)]
        while stack:
            node, ago = item = stack[-1]
            operands = [] if is_boolean(node) else [(arg, ago - (node.op is Op.NEXT)) for arg in node.args]
            if waiting := [each for each in operands if each not in self._late]:
                stack += waiting
                continue
            if stack.pop() in self._late:
                continue
            join = self._aig.any_of if node.op is Op.OR else self._aig.all_of
            self._late[item] = join(self._late[each] for each in operands) if operands else self._earlier(node, ago)
        return self._late[root, cycles]

    def _earlier(self, boolean: Formula, cycles: int) -> int:
        literal = self._aig.encode(boolean, self._bits)
        for _ in range(cycles):
            if (plain := literal & ~1) not in self._delayed:
                latch = self._aig.add_latch("")
                latch.next, self._delayed[plain] = plain, latch.literal
            literal = self._delayed[plain] ^ (literal & 1)
        return literal
