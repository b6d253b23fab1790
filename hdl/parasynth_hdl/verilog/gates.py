"""A circuit's logic as expressions. A gate gets a wire only if it is shared or its text grows long."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping, Sequence

from ..circuits import cone
from ..model import aig
from ..model.formula import Op
from .expressions import HIGH, LOW, Expression, inverted, joined
from .module import Module, wire

_INLINE_LENGTH = 60


def gate_expressions(module: Module, circuit: aig.Aig, sources: Mapping[int, str], roots: Sequence[int]) -> list[str]:
    """The text of each root. `sources` has the text of the input and latch literals."""
    needed = cone(circuit, roots)
    gates = [(operands, gate) for operands, gate in circuit.gates.items() if gate in needed]
    uses = Counter(literal & ~1 for literal in (*roots, *(each for operands, _ in gates for each in operands)))
    values = {aig.LOW: LOW, aig.HIGH: HIGH}

    def define(literal: int, text: str) -> None:
        values[literal], values[literal ^ 1] = Expression(text), inverted(Expression(text))

    for literal, text in sources.items():
        define(literal, text)
    for (a, b), gate in gates:
        values[gate] = joined(Op.AND, (values[b], values[a]))
        values[gate ^ 1] = joined(Op.OR, (values[b ^ 1], values[a ^ 1]))
        if uses[gate] > 1 or len(values[gate].text) > _INLINE_LENGTH:
            name = module.fresh("term")
            module.body.append(wire("", name, values[gate].text))
            define(gate, name)
    return [values[root].text for root in roots]
