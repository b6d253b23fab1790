"""Proves in z3 that the selector's definition keeps its contract at every size."""

from __future__ import annotations

import functools
import itertools
from collections.abc import Iterator, Sequence

from parasynth_hdl.model.design import Order, ahead_name, want_name
from parasynth_hdl.model.formula import Formula, atom, iff, implies

from ....check.any_size import AnySize, Term
from .contract import PICK, definition, moved_name, precedes, rotating, stands_in, wants


@functools.cache
def is_kept(classes: tuple[Order, ...]) -> bool:
    """Proves the contract of the definition for every n, given that at most one process wants each sole class."""
    size = AnySize(definition(classes))
    p, q = size.lane("p"), size.lane("q")
    lanes = [p, q, *size.firsts]
    premises = []
    for rank, order in enumerate(classes):
        if order is Order.ROTATING:
            # Rule 3 keeps the pointer a boundary between lanes.
            pointer = size.lane(f"pointer {rank}")
            premises += [pointer >= 0, pointer <= size.n]
            premises += [size.bit(ahead_name(rank), lane) == (lane >= pointer) for lane in lanes]
        elif order is Order.SOLE:
            wanting = [(lane, size.has(lane) & size.bit(want_name(rank), lane)) for lane in lanes]
            premises += [~(x & y) | (a == b) for (a, x), (b, y) in itertools.combinations(wanting, 2)]
    return size.proves(list(_rules(size, classes, p, q)), [p, q], premises)


def _rules(size: AnySize, classes: Sequence[Order], p: Term, q: Term) -> Iterator[Term]:
    def one(name: str) -> Formula:
        return atom(f"p{name}")

    def other(name: str) -> Formula:
        return atom(f"q{name}")

    someone = functools.reduce(lambda a, b: a | b, (size.has(lane) & size.bit(PICK, lane) for lane in size.firsts))
    facts = {"lower": p < q, "same": p == q, "someone": someone}

    def term(formula: Formula) -> Term:
        return size.term(formula, lambda x: facts[x] if x in facts else size.bit(x[1:], p if x[0] == "p" else q))

    lower, same, wins = atom("lower"), atom("same"), one(PICK)
    first = precedes(classes, one, other, lower) & ~precedes(classes, other, one, ~lower)
    yield term(implies(wins, wants(classes, one) & (same | first)))
    yield term(implies(wants(classes, other), atom("someone")))
    for rank in rotating(classes):
        moved, stays = other(moved_name(rank)), iff(other(moved_name(rank)), other(ahead_name(rank)))
        served = wins & stands_in(rank, one)
        yield term(implies(served, iff(moved, lower)) & implies(wins & ~served | ~atom("someone"), stays))
        # The distance from the pointer is below n, and bounds the turns that q can still lose.
        before, after = (_distance(size, pointer, q) for pointer in (size.lane(f"pointer {rank}"), p + 1))
        yield (before >= 0) & (before < size.n)
        yield term(~(served & ~same)) | (after <= size.n - 2)
        yield term(~(served & ~same & other(want_name(rank)))) | (after < before)


def _distance(size: AnySize, pointer: Term, lane: Term) -> Term:
    return size.choice(lane >= pointer, lane - pointer, lane - pointer + size.n)
