"""Sets of input valuations as integers: bit v stands for the valuation whose k-th input is bit k of v."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cache

from parasynth_hdl.model.formula import FALSE, TRUE, Formula, atom


def everything(width: int) -> int:
    return (1 << (1 << width)) - 1


@cache
def column(position: int, width: int) -> int:
    """The valuations in which that input is high."""
    run = 1 << position
    table = ((1 << run) - 1) << run
    for doubling in range(position + 1, width):
        table |= table << (1 << doubling)
    return table


def lowest(table: int) -> int:
    return (table & -table).bit_length() - 1


def members(table: int) -> Iterator[int]:
    while table:
        yield lowest(table)
        table &= table - 1


def formula_between(lower: int, upper: int, inputs: Sequence[str]) -> tuple[Formula, int]:
    """A short formula that holds on all of `lower` and only on `upper`, and its table.

    It is the irredundant cover of Minato and Morreale, left factored as the recursion finds it.
    """
    if not lower:
        return FALSE, 0
    if upper == everything(len(inputs)):
        return TRUE, upper
    *rest, last = inputs
    half = 1 << len(rest)
    lower_on, lower_off = lower >> half, lower & everything(len(rest))
    upper_on, upper_off = upper >> half, upper & everything(len(rest))
    when_off, off = formula_between(lower_off & ~upper_on, upper_off, rest)
    when_on, on = formula_between(lower_on & ~upper_off, upper_on, rest)
    either, both = formula_between(lower_off & ~off | lower_on & ~on, upper_off & upper_on, rest)
    return ~atom(last) & when_off | atom(last) & when_on | either, (on | both) << half | off | both
