"""Buses whose next value the guarantees state, as in `G (load -> (X q) == d)`. Each is best held in a register."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

from parasynth_hdl.model.formula import Formula, Op, atom, build, fold, names_in, next_step, postorder, substitute
from parasynth_hdl.model.spec import Spec

from ...engines.problem import Problem


@dataclass(frozen=True)
class SteppedBit:
    reset: bool
    next: Formula  # a new output, unless one guarantee gives the value for every case
    chosen: bool  # it is that new output
    rules: tuple[Formula, ...]  # the guarantees that the register keeps by itself


def stepped_bits(spec: Spec, problem: Problem) -> dict[str, SteppedBit]:
    guarantees = {formula: None for each in problem.obligations for formula in each.guarantees}
    # What has to hold only eventually states no next value.
    steady = [each for each in guarantees if not (each.op is Op.ALWAYS and each.args[0].op is Op.EVENTUALLY)]
    equated = {
        arg.args[0]
        for node in postorder(*steady)
        if node.op in (Op.IFF, Op.XOR)
        for arg in node.args
        if arg.op is Op.NEXT
    }
    always = {step[0]: (step[1], rule) for rule in guarantees if rule.op is Op.ALWAYS and (step := _step(rule.args[0]))}
    found = {}
    for signal in spec.synthesized:
        bits = [atom(name) for name in signal.bits(spec.size or 1)]
        for bit in bits if (signal.width or 1) > 1 and equated.issuperset(bits) else ():
            reset = bit in guarantees
            following, *rule = always.get(bit, (atom(f"next {bit.name}"),))
            found[bit.name] = SteppedBit(reset, following, not rule, (bit if reset else ~bit, *rule))
    return found


def _step(node: Formula) -> tuple[Formula, Formula] | None:
    """The `q` and the `e` of `X q <-> e`."""
    for later, now in (node.args, node.args[::-1]) if node.op is Op.IFF else ():
        if later.op is Op.NEXT and not now.temporal:
            return later.args[0], now
    return None


def with_next_values(formula: Formula, bits: Mapping[str, SteppedBit]) -> Formula:
    """What it says of their next cycle, it now says of their next values."""

    def later(name: str) -> Formula:
        return bits[name].next if name in bits else next_step(atom(name))

    def combine(node: Formula, args: list[Formula]) -> Formula:
        if node.op is Op.NEXT and not args[0].temporal and not bits.keys().isdisjoint(names := names_in(args[0])):
            return substitute(args[0], {atom(name): later(name) for name in names})
        return build(node.op, args, node.data)

    return fold(formula, combine)
