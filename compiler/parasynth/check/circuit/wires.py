"""The gates of a spec's wiring, built here from the definitions so that the back end's are checked too."""

from __future__ import annotations

import graphlib
from collections.abc import Mapping

from parasynth_hdl.model.aig import LOW, Aig
from parasynth_hdl.model.formula import names_in
from parasynth_hdl.model.grounding import ground, index_width
from parasynth_hdl.model.spec import Signal, Spec, Wiring


def wired_signals(spec: Spec) -> list[tuple[Signal, Wiring]]:
    """Each after those that it reads."""
    wired = {signal.name: (signal, signal.wiring) for signal in spec.signals if signal.wiring}
    reads = {name: names_in(*wiring.bits) for name, (_, wiring) in wired.items()}
    return [wired[name] for name in graphlib.TopologicalSorter(reads).static_order() if name in wired]


def defined_bits(aig: Aig, bits: Mapping[str, int], signal: Signal, wiring: Wiring, n: int) -> dict[str, int]:
    """Raises KeyError for a bit that the definition needs and `bits` lacks."""
    processes = range(n if signal.per_process or wiring.lowest else 1)
    bindings = ({wiring.var: process} if wiring.var else {} for process in processes)
    values = [aig.encode(ground(formula, n, binding), bits) for binding in bindings for formula in wiring.bits]
    if wiring.lowest:
        firsts, earlier = [], LOW
        for value in values:
            firsts.append(aig.and_(value, earlier ^ 1))
            earlier = aig.or_(earlier, value)
        values = [aig.any_of(each for i, each in enumerate(firsts) if i >> bit & 1) for bit in range(index_width(n))]
    return dict(zip(signal.bits(n), values, strict=True))
