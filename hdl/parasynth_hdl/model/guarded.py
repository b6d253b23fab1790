"""Guarded templates: at most one leader and n copies of a worker, of which one moves at a time.

A move may carry a guard on the states of the other processes (Emerson and Kahlon, CADE 2000).
"""

from __future__ import annotations

from dataclasses import dataclass

from .formula import TRUE, Formula


@dataclass(frozen=True)
class Move:
    """With conjunctive guards it needs no other process in `guard`; with disjunctive ones, some other."""

    source: str
    target: str
    when: Formula = TRUE  # Boolean, over the process's own inputs as `Signal.template_bits()` names them
    guard: tuple[str, ...] = ()  # states of either template; empty for a move with no guard


@dataclass(frozen=True)
class GuardedState:
    name: str  # unique among the states of both templates
    high: tuple[str, ...] = ()  # the template bits that are high here


@dataclass(frozen=True)
class GuardedTemplate:
    """It starts in its first state. Where several moves are enabled, hardware takes the first."""

    name: str
    states: tuple[GuardedState, ...]
    moves: tuple[Move, ...]


@dataclass(frozen=True)
class GuardedTemplates:
    worker: GuardedTemplate
    leader: GuardedTemplate | None = None

    @property
    def each(self) -> tuple[GuardedTemplate, ...]:
        """The leader first."""
        return (self.leader, self.worker) if self.leader else (self.worker,)
