"""A safety formula as a circuit, with no guesses, that raises an alarm in the cycle that breaks it.

The negation is unrolled into a nondeterministic automaton whose states are what is left to see. With one
latch for each state, the circuit follows all its runs at once. Kupferman and Vardi, "Model checking of
safety properties" (2001).
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping

from parasynth_hdl.model.aig import HIGH, LOW, Aig
from parasynth_hdl.model.formula import Formula, Op, names_in, postorder
from parasynth_hdl.unrolling import too_long, unrolled

from ..temporal.normal_form import is_boolean, normal_form
from .conditions import Conditions

_MAX_STATES = 4096
_MAX_MOVES = 256

_State = frozenset[Formula]
_Moves = dict[_State, int]  # each possible rest, and the literal that allows it

_SEEN: _State = frozenset()


class TooManyStates(Exception):
    pass


def alarm(aig: Aig, bits: Mapping[str, int], formula: Formula, first_cycle: int) -> int:
    """Raises TooManyStates, and then adds nothing."""
    if too_long(formula):
        raise TooManyStates
    formula = unrolled(formula, "a monitor")
    forever = formula.op is Op.ALWAYS
    negation = normal_form(~(formula.args[0] if forever else formula))
    conditions = Conditions(names_in(negation))
    states = _Unrolling(conditions).states(negation)
    literals = conditions.export((each for moves in states.values() for each in moves.values()), aig, bits)
    latches = {rest: aig.add_latch("") for rest in dict.fromkeys(r for moves in states.values() for r in moves if r)}
    entering: dict[_State, list[int]] = {}
    for place, (state, moves) in enumerate(states.items()):
        start = LOW if place else HIGH if forever else first_cycle
        here = aig.or_(start, latches[state].literal if state in latches else LOW)
        for rest, allowed in moves.items():
            entering.setdefault(rest, []).append(aig.and_(here, literals[allowed]))
    for state, latch in latches.items():
        latch.next = aig.any_of(entering[state])
    return aig.any_of(entering.get(_SEEN, ()))


class _Unrolling:
    def __init__(self, conditions: Conditions) -> None:
        self._aig = conditions
        self._moves: dict[Formula, _Moves] = {}

    def states(self, formula: Formula) -> dict[_State, _Moves]:
        """The initial state comes first."""
        # Sets of formulas have no order of their own, and the circuit must not change from run to run.
        order = {node: place for place, node in enumerate(postorder(formula))}
        found: dict[_State, _Moves] = {}
        pending = [frozenset({formula})]
        while pending:
            if (state := pending.pop()) and state not in found:
                found[state] = self._all(map(self._moves_of, sorted(state, key=order.__getitem__)))
                pending += found[state]
            if len(found) > _MAX_STATES:
                raise TooManyStates
        return found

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
            return {_SEEN: self._aig.encode(node, self._aig.inputs)}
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
        if len(merged) > _MAX_MOVES:
            raise TooManyStates
        # Where a smaller rest is allowed, a larger one adds nothing.
        easier = {rest: self._aig.any_of(merged[other] for other in merged if other < rest) for rest in merged}
        needed = {rest: self._aig.and_(allowed, easier[rest] ^ 1) for rest, allowed in merged.items()}
        return {rest: allowed for rest, allowed in needed.items() if allowed != LOW}

    def _all(self, factors: Iterable[_Moves]) -> _Moves:
        product = {_SEEN: HIGH}
        for moves in factors:
            product = self._any(
                {rest | more: self._aig.and_(allowed, also) for more, also in moves.items()}
                for rest, allowed in product.items()
            )
        return product
