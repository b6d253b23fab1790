"""Data: buses whose width is a Verilog parameter. They are read with two bits, and widened here.

Every operation on data treats its bits alike, and each conjunct of a property speaks of one bit. So what is
proved of one width holds of each bit alone, and therefore of every width.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from parasynth_hdl.errors import InputError
from parasynth_hdl.model.formula import Formula, Op, all_of, atom, conjuncts, postorder, substitute
from parasynth_hdl.model.spec import Kind, Property, Role, Signal, Spec

from ..expansion import Expansion
from ..labels import Labels
from ..source import quoted

_FORMS = "compare it with '==' or 'stable' only under 'G', 'X', '&', 'forall' and on the right of '->'"


def widened(spec: Spec, expansion: Expansion) -> Spec:
    """A guarantee about data is proved of the routing and not given to synthesis, so it becomes a `prove` line."""
    data = _Data(spec, expansion)
    if not data.widths:
        return spec
    if spec.kind not in (Kind.RING, Kind.MACHINE):
        cause = "only a ring or a machine has data; here, make its width a 'param'"
        raise InputError(cause, spec.signal(next(iter(data.widths))).position)
    labels = Labels(each.label for each in spec.properties)
    properties = tuple(part for each in spec.properties for part in data.properties(each, labels))
    return replace(spec, signals=tuple(map(data.signal, spec.signals)), properties=properties)


class _Data:
    def __init__(self, spec: Spec, expansion: Expansion) -> None:
        self._spec, self._expansion = spec, expansion
        self.widths = {signal.name: signal.width or 1 for signal in spec.signals if signal.width_parameter}

    def _bits(self, *formulas: Formula) -> list[Formula]:
        return [node for node in postorder(*formulas) if node.op is Op.ATOM and node.name in self.widths]

    def _copies(self, formula: Formula, width: int) -> tuple[Formula, ...]:
        """A formula about bit 0, for each bit."""
        self._expansion.spend(width * len(postorder(formula)) // 4, 0)
        bits = self._bits(formula)
        moves = ({bit: atom(bit.name, bit.data.process, place) for bit in bits} for place in range(width))
        return tuple(substitute(formula, move) for move in moves)

    def signal(self, signal: Signal) -> Signal:
        if signal.name not in self.widths:
            if bits := self._bits(*signal.definition):
                name = quoted(bits[0].name)
                if signal.position is None:
                    cause = f"this history of the data {name} needs storage: declare it, as in 'reg old[WIDTH] next x;'"
                    raise InputError(cause, self._spec.signal(bits[0].name).position)
                raise InputError(f"{quoted(signal.name)} is not data, so it cannot depend on {name}", signal.position)
            return signal
        width, wiring, register = self.widths[signal.name], signal.wiring, signal.register
        lanes = wiring.bits if wiring else register.next if register else ()
        if any(bit.data.bit != 0 for bit in self._bits(*lanes[:1])):
            raise InputError(f"the routing of {quoted(signal.name)} cannot depend on data", signal.position)
        if wiring:
            return replace(signal, wiring=replace(wiring, bits=self._copies(lanes[0], width)))
        if register:
            register = replace(register, next=self._copies(lanes[0], width), reset=register.reset[:1] * width)
        return replace(signal, register=register)

    def properties(self, written: Property, labels: Labels) -> Iterator[Property]:
        if not self._bits(written.formula):
            yield written
            return
        control: list[Formula] = []
        routed: list[Formula] = []
        for part in conjuncts(written.formula):
            bits = self._bits(part)
            places = {bit.data.bit for bit in bits}
            if len(places) > 1 or (bits and part.branching):
                cause = f"{quoted(written.label)} must hold of each bit of the data {quoted(bits[0].name)}: {_FORMS}"
                raise InputError(cause, written.position)
            if not places:
                control.append(part)
            elif places == {0}:
                routed += self._copies(part, self.widths[bits[0].name])
        if written.role is not Role.GUARANTEE:
            yield replace(written, formula=all_of([*control, *routed]))
        elif not control:
            yield replace(written, role=Role.PROVE, formula=all_of(routed), routed=True)
        else:
            yield replace(written, formula=all_of(control))
            label = labels.numbered(written.label)
            yield replace(written, role=Role.PROVE, label=label, formula=all_of(routed), routed=True)
