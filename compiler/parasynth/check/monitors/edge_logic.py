"""Scratch logic for the conditions on an automaton's edges."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence

from parasynth_hdl.model.aig import HIGH, LOW, Aig

from ..circuit.cone import Fanin

_MAX_TABLE_BITS = 12


class Conditions(Aig):
    """Over a few bits it keeps truth tables, so that equal conditions share a literal and an empty one is LOW."""

    def __init__(self, names: Sequence[str]) -> None:
        super().__init__()
        self._tables: dict[int, int] = {}
        self._literals: dict[int, int] = {}
        for name in names:
            self.add_input(name)
        if len(names) <= _MAX_TABLE_BITS:
            self._everywhere = (1 << (1 << len(names))) - 1
            self._remember(HIGH, self._everywhere)
            for place, literal in enumerate(self.inputs.values()):
                self._remember(literal, self._everywhere // ((1 << (1 << place)) + 1))

    def and_(self, a: int, b: int) -> int:
        if not self._tables:
            return super().and_(a, b)
        table = self._tables[a] & self._tables[b]
        if table not in self._literals:
            self._remember(super().and_(a, b), table)
        return self._literals[table]

    def export(self, roots: Iterable[int], target: Aig, bits: Mapping[str, int]) -> dict[int, int]:
        """Copy the gates that the roots need. The result maps our literals to the target's."""
        fanin = Fanin(self)
        theirs = {LOW: LOW} | {literal: bits[name] for name, literal in self.inputs.items()}
        for gate in sorted(fanin.operands.keys() & fanin.walk(roots, through_latches=False)):
            theirs[gate] = target.and_(*(theirs[each & ~1] ^ each & 1 for each in fanin.operands[gate]))
        return theirs | {ours ^ 1: literal ^ 1 for ours, literal in theirs.items()}

    def _remember(self, literal: int, table: int) -> None:
        for each, values in ((literal, table), (literal ^ 1, self._everywhere ^ table)):
            self._tables[each], self._literals[values] = values, each
