"""Which of the values that the sources leave open a counterexample needs."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping, Sequence

from parasynth_hdl.errors import InputError
from parasynth_hdl.model.aig import Aig
from parasynth_hdl.model.trace import Trace

from ...rtl_model import Origin
from ..circuit.cone import Fanin

_MOST_TRIED = 24


def needed_origins(
    circuit: Aig, origins: Mapping[str, Origin], start: Sequence[bool], trace: Trace, watched: Sequence[int]
) -> list[Origin]:
    """Those whose inputs, if inverted, change a watched literal. Raises InputError if one of them is refused."""
    cone = set(Fanin(circuit).sources(watched, through_latches=True))
    groups: dict[Origin, set[str]] = defaultdict(set)
    for name, origin in origins.items():
        if circuit.inputs.get(name) in cone:
            groups[origin].add(name)

    def seen(inverted: set[str]) -> list[list[bool]]:
        state, rows = list(start), []
        for cycle in trace.cycles:
            values = circuit.evaluate(
                state, {name: cycle.get(name, False) ^ (name in inverted) for name in circuit.inputs}
            )
            state = [values[latch.next] for latch in circuit.latches]
            rows.append([values[each] for each in watched])
        return rows

    tried = sorted(groups, key=lambda each: each.refusal is None)[:_MOST_TRIED]
    plain = seen(set()) if tried else []
    needed = [each for each in tried if seen(groups[each]) != plain]
    for each in needed:
        if each.refusal is not None:
            raise InputError(each.refusal, each.position)
    return needed
