"""Which of the values that the sources leave open a counterexample needs."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping, Sequence

from parasynth_hdl.errors import InputError
from parasynth_hdl.model.aig import Aig
from parasynth_hdl.model.trace import Trace

from ...rtl_model import Origin


def needed_origins(
    circuit: Aig, origins: Mapping[str, Origin], start: Sequence[bool], trace: Trace, watched: Sequence[int]
) -> list[Origin]:
    """Those that reach a watched literal in this run. Raises InputError if one of them is refused.

    Each literal gets a set of origins, as a bit mask. A gate with an operand that is low whatever they are has none.
    """
    masks: dict[Origin, int] = defaultdict(lambda: 1 << len(masks))
    sources = {circuit.inputs[name] >> 1: masks[each] for name, each in origins.items() if name in circuit.inputs}
    state, stored, found = list(start), [0] * len(start), 0
    for cycle in trace.cycles if sources else ():
        values = circuit.evaluate(state, {name: cycle.get(name, False) for name in circuit.inputs})
        reach = [sources.get(variable, 0) for variable in range(circuit.variables + 1)]
        for latch, mask in zip(circuit.latches, stored, strict=True):
            reach[latch.literal >> 1] = mask
        for (a, b), gate in circuit.gates.items():
            left, right = reach[a >> 1], reach[b >> 1]
            reach[gate >> 1] = left | right if (left or values[a]) and (right or values[b]) else 0
        state = [values[each.next] for each in circuit.latches]
        stored = [reach[each.next >> 1] for each in circuit.latches]
        for literal in watched:
            found |= reach[literal >> 1]
    needed = [origin for origin, mask in masks.items() if found & mask]
    for each in needed:
        if each.refusal is not None:
            raise InputError(each.refusal, each.position)
    return needed
