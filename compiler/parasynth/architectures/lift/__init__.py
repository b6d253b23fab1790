"""The lift: a machine whose spec is symmetric in an index is built as a token ring of that size.

The ring's spec means the same as the machine's at that size, and its templates are proved for every size, so the ring
is a solution. A ring that fails shows nothing about the machine.
"""

from __future__ import annotations

from dataclasses import replace

from parasynth_hdl.model.design import TokenMode
from parasynth_hdl.model.spec import RECEIVE, SEND, TOKEN, Kind, Role, Spec

from ...options import Options
from ...runtime.deadline import Deadline
from ...runtime.progress import progress
from ..interface import Synthesis

# Below this size, the ordinary engines are as quick and their circuits are smaller.
_LEAST_SIZE = 3
# Each output that belongs to no process is copied into all of them, and has to be agreed on.
_MOST_SHARED_OUTPUTS = 4


def can_lift(spec: Spec) -> bool:
    """A quick test that rules out most specs. `lift` decides the rest."""
    driven = spec.synthesized
    return (
        spec.kind is Kind.MACHINE
        and (spec.size or 1) >= _LEAST_SIZE
        and any(signal.per_process for signal in driven)
        and sum(signal.width or 1 for signal in driven if not signal.per_process) <= _MOST_SHARED_OUTPUTS
        and not any(signal.name in (TOKEN, SEND, RECEIVE) for signal in spec.signals)
        and not any(each.formula.branching for each in spec.properties if each.role is not Role.PROVE)
    )


def lift(spec: Spec, options: Options, deadline: Deadline) -> Synthesis | None:
    """A ring design with the spec's ports and size, or None."""
    # Every machine is asked `can_lift`, and few need the rings' solvers.
    from ..ring.search.synthesis import synthesize_by_hub  # noqa: PLC0415
    from .proof.ring_form import ring_form  # noqa: PLC0415

    policy = options.policy.lift
    if policy is None or (as_ring := ring_form(spec) if can_lift(spec) else None) is None:
        return None
    progress(f"{spec.name} is symmetric in its {spec.size} indices: trying a token ring")
    seconds = policy.seconds + policy.seconds_per_process * (spec.size or 1)
    share = policy.share * deadline.remaining
    limit = deadline.allowing(seconds) if deadline.timeout is None else deadline.within(max(share, seconds))
    found = synthesize_by_hub(as_ring, replace(options, token=TokenMode.PASS), limit)
    if found is None or found.design is None:
        return None
    steps = (f"the lift to a token ring of {spec.size} processes", *found.steps)
    return replace(found, design=replace(found.design, size=spec.size), steps=steps)
