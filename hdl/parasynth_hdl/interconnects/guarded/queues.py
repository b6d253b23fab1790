"""The scheduler's queues. Workers whose moves have the same guard are enabled together, so they share a queue.

A queue picks its workers in rounds, and the open queue whose last round ended longest ago goes first. A waiting
worker keeps its state and its inputs, and so its place in its queues. That makes the scheduler strongly fair at
a size linear in n, where ordering the processes themselves by their last moves takes n log n bits.
"""

from __future__ import annotations

from typing import NamedTuple

from ...model.guarded import GuardedTemplate, GuardedTemplates, Move


class Gate(NamedTuple):
    """A guard as one signal for all processes. With no states, it is always open."""

    states: tuple[str, ...] = ()
    from_inside: bool = False  # the process that asks is in one of the states itself, and does not count


def gate_of(move: Move) -> Gate:
    return Gate(tuple(sorted(move.guard)), move.source in move.guard)


def gates_of(template: GuardedTemplate) -> list[Gate]:
    """The workers have one queue for each. The first is always open."""
    return list(dict.fromkeys([Gate(), *map(gate_of, template.moves)]))


def guarding_gates(templates: GuardedTemplates) -> list[Gate]:
    return list(dict.fromkeys(gate for template in templates.each for gate in gates_of(template) if gate.states))


def is_rest(move: Move) -> bool:
    """Taking it changes nothing, so a process with no new input takes it without a turn."""
    return move.source == move.target and not move.guard


def state_width(template: GuardedTemplate) -> int:
    return max(1, (len(template.states) - 1).bit_length())
