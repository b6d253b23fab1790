"""The ports between a guarded process and the guards and the scheduler. No signal of a spec has such a name."""

from __future__ import annotations

from collections.abc import Sequence

from ...model.guarded import GuardedTemplate, GuardedTemplates
from .queues import Gate, gates_of, guarding_gates

STARTED, TURN = ".started", ".turn"


def open_port(gate: Gate) -> str:
    return f".open_{_gate_name(gate)}"


def waits_port(gate: Gate) -> str:
    return f".waits_{_gate_name(gate)}" if gate.states else ".waits"


def inside_port(states: Sequence[str]) -> str:
    return f".in_{'.'.join(states)}"


def _gate_name(gate: Gate) -> str:
    return ".".join(gate.states) + "..others" * gate.from_inside


def watched_sets(templates: GuardedTemplates, template: GuardedTemplate) -> list[tuple[str, ...]]:
    """The guards' sets of states that have some of this template's."""
    own = {state.name for state in template.states}
    return list(dict.fromkeys(gate.states for gate in guarding_gates(templates) if own.intersection(gate.states)))


def shared_nets(templates: GuardedTemplates) -> dict[str, str]:
    """The signal at each port that all processes have in common."""
    return {port: f"scheduler{port}" for port in (STARTED, *map(open_port, guarding_gates(templates)))}


def own_nets(templates: GuardedTemplates, template: GuardedTemplate) -> dict[str, str]:
    """The signal at each other port."""
    ports = (TURN, *map(waits_port, gates_of(template)), *map(inside_port, watched_sets(templates, template)))
    return {port: template.name + port for port in ports}
