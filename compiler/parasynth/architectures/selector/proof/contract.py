"""What one stage of a selector is, and the contract that it keeps at every size.

`definition` is the stage as scans, which a netlist is matched with. The contract speaks of two processes at a time:

1. A process wins only if it wants to, and it then precedes every other that wants to. So at most one wins.
2. Someone wins if anyone wants to.
3. The pointer of the class that is served moves past the winner, and the other pointers stay.
4. A process that keeps wanting a rotating class loses at most n - 1 of its turns in a row, or n - 2 after a turn
   that went to another.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence

from parasynth_hdl.model.design import Order, ahead_name, want_name
from parasynth_hdl.model.formula import TRUE, Formula, all_of, any_of, atom, iff

from ....check.scans import Lanewise, Scan, Step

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
