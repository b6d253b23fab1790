"""When the proofs of one spec may be run on a design that was built for another."""

from __future__ import annotations

from dataclasses import replace

from parasynth_hdl.guarded.signals import input_groups
from parasynth_hdl.model.spec import Kind, Spec


def same_hardware(spec: Spec, other: Spec) -> bool:
    """Whether a design is the same circuit with either spec in it, so that arguments for every n apply."""

    def shape(each: Spec) -> tuple[object, ...]:
        signals = [replace(signal, position=None) for signal in each.signals]
        processes = [replace(process, position=None) for process in each.processes]
        return each.kind, each.timing, each.guards, each.moore, each.size, signals, processes, _sampling(each)

    return shape(spec) == shape(other)


def _sampling(spec: Spec) -> list[list[str]]:
    """In a guarded system, the assumptions decide which inputs are sampled together."""
    roles = (True, False) if spec.kind is Kind.GUARDED else ()
    return [[signal.name for signal in group] for worker in roles for group in input_groups(spec, worker)]
