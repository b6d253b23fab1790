"""Keeps track of `x` with atoms that stand for what a simulator does to it. A `z` is read as an `x`."""

from __future__ import annotations

from parasynth_hdl.model.formula import FALSE, TRUE, Formula, Op, all_of, any_of, atom, build, fold, iff

from ...rtl_model import Bits, Blend, Decided, Definition, IsX, Model, Observed, Open, Origin, Spoiled
from ..verilog.logic import TwoState
from ..verilog.operators import is_constant
from ..verilog.parsing import Parsed
from ..verilog.syntax import Node, identity


class FourState(TwoState):
    def __init__(self, model: Model, parsed: Parsed) -> None:
        self._definitions, self.parsed = model.definitions, parsed
        self._shared: dict[Definition, Formula] = {}
        self._origins: dict[tuple[str, tuple[int, int]], Origin] = {}
        self._never_x: set[Formula] = {TRUE, FALSE}

    def new(self, definition: Definition) -> Formula:
        bit = atom(" ", None, len(self._definitions))
        self._definitions[bit] = definition
        return bit

    def named(self, definition: Definition) -> Formula:
        """The same atom for the same definition."""
        if definition not in self._shared:
            self._shared[definition] = self.new(definition)
        return self._shared[definition]

    def _known(self, definition: Definition) -> Formula:
        self._never_x.add(bit := self.named(definition))
        return bit

    def x(self, why: str, place: Node) -> Formula:
        key = why, identity(place)
        if key not in self._origins:
            self._origins[key] = Origin(why, self.parsed.position(place))
        return self.new(Open(self._origins[key]))

    def is_x(self, bits: Bits) -> Formula:
        doubtful = tuple(dict.fromkeys(bit for bit in bits if bit not in self._never_x))
        return self._known(IsX(doubtful)) if doubtful else FALSE

    def observed(self, is_x: Formula) -> Formula:
        return FALSE if is_x is FALSE else self._known(Observed(is_x))

    def spoiled(self, bits: Bits, is_x: Formula) -> Bits:
        return bits if is_x is FALSE else tuple(self.named(Spoiled(bit, is_x)) for bit in bits)

    def _value(self, bit: Formula) -> Formula:
        while isinstance(definition := self._definitions.get(bit), Spoiled):
            bit = definition.value
        return bit

    def values(self, bits: Bits) -> Bits:
        return tuple(map(self._value, bits))

    def decided(self, bit: Formula) -> Formula:
        if bit in self._never_x:
            return bit
        return FALSE if self._value(bit) is FALSE else self._known(Decided(bit))

    def is_never(self, bit: Formula) -> bool:
        if is_constant(bit):
            return bit is FALSE
        plain = fold(
            bit, lambda node, args: self._value(node) if node.op is Op.ATOM else build(node.op, args, node.data)
        )
        return plain is FALSE

    def blended(self, condition: Formula, a: Bits, b: Bits) -> Bits:
        return tuple(x if x is y else self.named(Blend(condition, x, y)) for x, y in zip(a, b, strict=True))

    def identical(self, a: Bits, b: Bits) -> Formula:
        pairs = [(x, y) for x, y in zip(a, b, strict=True) if x is not y]
        fixed = self.decided(all_of(iff(x, y) for x, y in pairs if is_constant(x) or is_constant(y)))
        return fixed & all_of(
            any_of((self.decided(iff(x, y)), self.is_x((x,)) & self.is_x((y,))))
            for x, y in pairs
            if not is_constant(x) and not is_constant(y)
        )
