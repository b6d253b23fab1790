"""A safety formula as a circuit, with no guesses, that raises an alarm in the cycle that breaks it.

The negation is unrolled into a nondeterministic automaton whose states are what is left to see. With one
latch for each state, the circuit follows all its runs at once. Kupferman and Vardi, "Model checking of
safety properties" (2001).
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping

from parasynth_hdl.model.aig import HIGH, LOW, Aig, Latch
from parasynth_hdl.model.formula import Formula, Op, postorder

from ..normal_form import is_boolean, normal_form

_MAX_STATES = 4096

_State = frozenset[Formula]
_Moves = dict[_State, int]  # each possible rest, and the literal that allows it

_SEEN: _State = frozenset()


class TooManyStates(Exception):
    pass


def alarm(aig: Aig, bits: Mapping[str, int], formula: Formula, first_cycle: int) -> int:
    forever = formula.op is Op.ALWAYS
    negation = normal_form(~(formula.args[0] if forever else formula))
    return _Unrolling(aig, bits).follow(negation, HIGH if forever else first_cycle)


class _Unrolling:
    def __init__(self, aig: Aig, bits: Mapping[str, int]) -> None:
        self._aig, self._bits = aig, bits
        self._moves: dict[Formula, _Moves] = {}

    def follow(self, formula: Formula, start: int) -> int:
        aig, seen = self._aig, LOW
        order = {node: place for place, node in enumerate(postorder(formula))}
        latches: dict[_State, Latch] = {}
        pending = [(frozenset({formula}), start)]
        while pending:
            state, here = pending.pop()
            # Sets of formulas have no order of their own, and the circuit must not change from run to run.
            for rest, allowed in self._all(map(self._moves_of, sorted(state, key=order.__getitem__))).items():
                taken = aig.and_(here, allowed)
                if rest == _SEEN:
                    seen = aig.or_(seen, taken)
                    continue
                if rest not in latches:
                    latches[rest] = aig.add_latch("")
                    pending.append((rest, latches[rest].literal))
                latches[rest].next = aig.or_(latches[rest].next, taken)
            if len(latches) > _MAX_STATES:
                raise TooManyStates
        return seen

    def _moves_of(self, root: Formula) -> _Moves:
        pending = [root]
        while pending:
            node = pending[-1]
            operands = () if is_boolean(node) or node.op is Op.NEXT else node.args
            if waiting := [arg for arg in operands if arg not in self._moves]:
                pending += waiting
            elif pending.pop() not in self._moves:
                self._moves[node] = self._unrolled(node, [self._moves[arg] for arg in operands])
        return self._moves[root]

    def _unrolled(self, node: Formula, args: list[_Moves]) -> _Moves:
        if is_boolean(node):
            return {_SEEN: self._aig.encode(node, self._bits)}
        if node.op is Op.NEXT:
            return {frozenset(node.args): HIGH}
        if node.op in (Op.AND, Op.OR):
            return self._all(args) if node.op is Op.AND else self._any(args)
        *meanwhile, goal = args  # F or U
        return self._any([goal, self._all([*meanwhile, {frozenset({node}): HIGH}])])

    def _any(self, options: Iterable[_Moves]) -> _Moves:
        merged: _Moves = {}
        for moves in options:
            for rest, allowed in moves.items():
                if allowed != LOW:
                    merged[rest] = self._aig.or_(merged.get(rest, LOW), allowed)
        if len(merged) > _MAX_STATES:
            raise TooManyStates
        return merged

    def _all(self, factors: Iterable[_Moves]) -> _Moves:
        product = {_SEEN: HIGH}
        for moves in factors:
            product = self._any(
                {rest | more: self._aig.and_(allowed, also) for more, also in moves.items()}
                for rest, allowed in product.items()
            )
        return product
