"""What one stage of a selector is, and the contract that it keeps at every size.

`definition` is the stage as scans, which a netlist is matched with. The contract speaks of two processes at a time:

1. A process wins only if it wants to, and it then precedes every other that wants to. So at most one wins.
2. Someone wins if anyone wants to.
3. The pointer of the class that is served moves past the winner, and the other pointers stay.
4. A process that keeps wanting a rotating class loses at most n - 1 of its turns in a row, or n - 2 after a turn
   that went to another.
"""

from __future__ import annotations

import functools
import itertools
from collections.abc import Callable, Iterator, Sequence

from parasynth_hdl.model.design import Order, ahead_name, want_name
from parasynth_hdl.model.formula import TRUE, Formula, all_of, any_of, atom, iff, implies

from ....check.scans import AnySize, Lanewise, Scan, Step, Term

PICK = "pick"

# A process's `want_name` and `ahead_name` bits.
Bits = Callable[[str], Formula]


def moved_name(rank: int) -> str:
    return f"{ahead_name(rank)} after"


def rotating(classes: Sequence[Order]) -> list[int]:
    return [rank for rank, order in enumerate(classes) if order is Order.ROTATING]


def definition(classes: Sequence[Order]) -> list[Step]:
    """From the wants and the pointers to `PICK` and the moved pointers."""
    steps: list[Step] = []

    def scan(source: str, downward: bool = False) -> tuple[Formula, Formula]:
        steps.append(Scan(f"before {source}", f"any {source}", source, downward))
        return atom(f"before {source}"), atom(f"any {source}")

    picks, still_open = [], TRUE
    for rank, order in enumerate(classes):
        want = atom(want_name(rank))
        before, anyone = scan(want.name, downward=order is Order.HIGHEST)
        pick = want if order is Order.SOLE else want & ~before
        if order is Order.ROTATING:
            ahead = atom(ahead_name(rank))
            steps.append(Lanewise(f"early {rank}", want & ahead))
            before_early, any_early = scan(f"early {rank}")
            pick = want & ahead & ~before_early | ~any_early & pick
            served, past_winner = still_open & anyone, before_early | ~any_early & before
            steps.append(Lanewise(moved_name(rank), served & past_winner | ~served & ahead))
        picks.append(still_open & pick)
        still_open &= ~anyone
    return [*steps, Lanewise(PICK, any_of(picks))]


def wants(classes: Sequence[Order], process: Bits) -> Formula:
    return any_of(process(want_name(rank)) for rank in range(len(classes)))


def stands_in(rank: int, process: Bits) -> Formula:
    """It is the most urgent class that the process wants."""
    return process(want_name(rank)) & all_of(~process(want_name(earlier)) for earlier in range(rank))


def precedes(classes: Sequence[Order], one: Bits, other: Bits, is_lower: Formula) -> Formula:
    """Of two different processes, `one` wants to win and `other` cannot beat it."""
    cases = []
    for rank, order in enumerate(classes):
        earlier = ~is_lower if order is Order.HIGHEST else is_lower
        if order is Order.ROTATING:
            ahead, other_ahead = one(ahead_name(rank)), other(ahead_name(rank))
            earlier = ahead & ~other_ahead | iff(ahead, other_ahead) & is_lower
        unbeaten = all_of(~other(want_name(each)) for each in range(rank))
        cases.append(one(want_name(rank)) & unbeaten & (~other(want_name(rank)) | earlier))
    return any_of(cases)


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
