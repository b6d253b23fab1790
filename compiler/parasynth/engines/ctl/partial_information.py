"""What a group of processes can know at best: each input as late as its fastest way to them, or never.

One machine that knows just that can do whatever the group does. So if it cannot keep the guarantees about the
group's outputs for all values of what it misses, no network can (Kupferman and Vardi, "Synthesis with incomplete
information", 1997).
"""

from __future__ import annotations

from collections import deque
from collections.abc import Iterator, Mapping
from dataclasses import replace

from parasynth_hdl.model.formula import TRUE, all_of, always, atom, iff, implies, names_in, next_step

from ...logic.search.path_formulas import for_all_values
from ...logic.search.state_formulas import unused_prefix
from ..problem import Composition, Instance, Interface, Obligation, Problem


def partial_views(whole: Problem, composition: Composition) -> Iterator[tuple[list[str], Problem]]:
    """Easier problems than the LTL problem `whole` is for the composition, each with the inputs that it misses."""
    drivers = {bit: instance for instance in composition.instances for bit in instance.drives}
    groups: dict[frozenset[Instance], None] = {}
    for obligation in whole.obligations:
        for guarantee in obligation.guarantees:
            mentioned = names_in(guarantee, *obligation.assumptions)
            groups[frozenset(drivers[bit] for bit in mentioned if bit in drivers)] = None
    for group in filter(None, groups):
        part = _about(whole, {bit for instance in group for bit in instance.drives})
        delays = _delays(group, drivers, whole.interface.moore)
        if missing := [name for name in names_in(part.formula) if name not in drivers and delays.get(name) != 0]:
            yield missing, _seen_late(part, {name: delays.get(name) for name in missing})


def _about(whole: Problem, outputs: set[str]) -> Problem:
    """The guarantees that speak of no other outputs."""
    ports = whole.interface
    known = outputs.union(ports.inputs)
    obligations = (
        Obligation(each.assumptions, tuple(g for g in each.guarantees if known.issuperset(names_in(g))))
        for each in whole.obligations
        if known.issuperset(names_in(*each.assumptions))
    )
    kept = tuple(name for name in ports.outputs if name in outputs)
    return Problem(Interface(ports.inputs, kept, ports.moore.intersection(kept)), tuple(obligations))


def _delays(group: frozenset[Instance], drivers: Mapping[str, Instance], moore: frozenset[str]) -> dict[str, int]:
    """For each bit that reaches the group, the fewest Moore outputs on its way."""
    delays: dict[str, int] = {}
    queue = deque(sorted((bit, 0) for instance in group for bit in _read_by(instance)))
    while queue:
        bit, delay = queue.popleft()
        if bit not in delays or delay < delays[bit]:
            delays[bit] = delay
            if bit in drivers:
                queue.extend((source, delay + (bit in moore)) for source in _read_by(drivers[bit]))
    return delays


def _read_by(instance: Instance) -> list[str]:
    return names_in(*instance.reads, instance.enabled)


def _seen_late(part: Problem, delays: Mapping[str, int | None]) -> Problem:
    """The machine reads a late copy of each of these inputs in its place, or nothing where the delay is None."""
    ports = part.interface
    prefix = unused_prefix(ports.inputs + ports.outputs)
    copies: list[str] = []
    link = TRUE
    for name, delay in delays.items():
        if delay is not None:
            copies.append(f"{prefix}late{len(copies)}")
            link &= always(iff(atom(name), next_step(atom(copies[-1]), delay)))
    guarantees = tuple(
        for_all_values(implies(link & all_of(each.assumptions), guarantee), delays)
        for each in part.obligations
        for guarantee in each.guarantees
    )
    inputs = (*(name for name in ports.inputs if name not in delays), *copies)
    return Problem(replace(ports, inputs=inputs), (Obligation((), guarantees),))
