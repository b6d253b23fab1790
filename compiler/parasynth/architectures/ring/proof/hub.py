"""The hub abstraction: one process against an environment that stands for the rest of the ring.

The hub hands the token back eventually. That is sound because every process releases the token, and
the release needs no such promise: a process that keeps the token has it infinitely often anyway
(Khalimov, Jacobs and Bloem, VMCAI 2013).
"""

from __future__ import annotations

from parasynth_hdl.model.design import WANT, TokenMode
from parasynth_hdl.model.formula import (
    Formula,
    always,
    atom,
    eventually,
    iff,
    implies,
    next_step,
)
from parasynth_hdl.model.spec import RECEIVE, SEND, TOKEN

from .seats import Seat

HOLDS, SENDS, RECEIVES, WANTS = map(atom, (TOKEN, SEND, RECEIVE, WANT))

DISCIPLINE = (always(implies(SENDS, HOLDS)), always(iff(next_step(HOLDS), RECEIVES | HOLDS & ~SENDS)))
RELEASE = always(eventually(~HOLDS | SENDS))
STARTS = {Seat.FIRST: (HOLDS,), Seat.OTHER: (~HOLDS,), Seat.ANY: (HOLDS, ~HOLDS)}


def arrivals(seat: Seat, token: TokenMode) -> Formula:
    """When the token may arrive. A process sends to itself if it is alone, or if no other wants the token."""
    if token is TokenMode.SKIP:
        return always(implies(RECEIVES, SENDS | ~HOLDS & WANTS))
    return always(implies(RECEIVES, ~HOLDS if seat is Seat.OTHER else ~HOLDS | SENDS))


def token_returns(token: TokenMode) -> Formula:
    return always(eventually(HOLDS | ~WANTS if token is TokenMode.SKIP else HOLDS))


def token_bits(token: TokenMode) -> tuple[str, ...]:
    """What a template drives to move the token."""
    return (TOKEN, SEND, WANT) if token is TokenMode.SKIP else (TOKEN, SEND)
