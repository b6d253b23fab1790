"""Yosys's combinational cells as gates. Its own mapping takes several times as long, and gives `x` a value."""

from __future__ import annotations

import functools
from collections.abc import Callable, Mapping

from parasynth_hdl.model.aig import HIGH, LOW, Aig

Bits = list[int]  # least significant first


class Operands:
    """One cell's inputs, and the circuit that gets its gates."""

    def __init__(
        self, aig: Aig, pins: Mapping[str, Bits], signed: set[str], width: int, undefined: Callable[[], int]
    ) -> None:
        self.aig, self.pins, self.signed, self.width, self.undefined = aig, pins, signed, width, undefined

    def extended(self, pin: str, width: int, signed: bool) -> Bits:
        bits = self.pins[pin]
        return bits[:width] + [bits[-1] if signed and bits else LOW] * (width - len(bits))

    def unary(self) -> Bits:
        return self.extended("A", self.width, "A" in self.signed)

    def binary(self, width: int | None = None) -> tuple[Bits, Bits]:
        signed = self.signed == {"A", "B"}
        return self.extended("A", width or self.width, signed), self.extended("B", width or self.width, signed)

    def compared(self) -> tuple[Bits, Bits]:
        """With a spare bit, so that their difference has its true sign."""
        return self.binary(max(len(self.pins["A"]), len(self.pins["B"])) + 1)

    def truth(self, pin: str) -> int:
        return self.aig.any_of(self.pins[pin])


def _inverted(bits: Bits) -> Bits:
    return [bit ^ 1 for bit in bits]


def _sum(aig: Aig, a: Bits, b: Bits) -> Bits:
    """The carries come from a prefix network (Sklansky, 1960), since SAT is slow on a long ripple."""
    generate, propagate = list(map(aig.and_, a, b)), list(map(aig.or_, a, b))
    for level in range((len(a) - 1).bit_length()):
        for k in (k for k in range(len(a)) if k >> level & 1):
            below = (k >> level << level) - 1
            generate[k] = aig.or_(generate[k], aig.and_(propagate[k], generate[below]))
            propagate[k] = aig.and_(propagate[k], propagate[below])
    return list(map(aig.xor, map(aig.xor, a, b), [LOW, *generate]))


def _difference(aig: Aig, a: Bits, b: Bits) -> Bits:
    return _inverted(_sum(aig, _inverted(a), b))


def _less(aig: Aig, a: Bits, b: Bits) -> int:
    return _difference(aig, a, b)[-1]


def _differ(cell: Operands) -> int:
    return cell.aig.any_of(map(cell.aig.xor, *cell.compared()))


def _negated_if(aig: Aig, condition: int, bits: Bits) -> Bits:
    return bits if condition == LOW else _chosen(aig, condition, _difference(aig, [LOW] * len(bits), bits), bits)


def _divided(cell: Operands, remainder: bool) -> Bits:
    """Towards zero, by long division. By zero, any value."""
    aig, width = cell.aig, max(cell.width, *map(len, cell.pins.values())) + 1
    a, b = cell.binary(width)
    dividend, divisor = (_negated_if(aig, each[-1], each) for each in (a, b))
    quotient, rest = [], [LOW] * width
    for bit in reversed(dividend):
        rest = [bit, *rest[:-1]]
        reduced = _difference(aig, rest, divisor)
        quotient.append(reduced[-1] ^ 1)
        rest = _chosen(aig, reduced[-1], rest, reduced)
    sign, size = (a[-1], rest) if remainder else (aig.xor(a[-1], b[-1]), quotient[::-1])
    return _chosen(aig, aig.any_of(b), _negated_if(aig, sign, size), [cell.undefined() for _ in size])


def _chosen(aig: Aig, select: int, then: Bits, otherwise: Bits) -> Bits:
    if select in (LOW, HIGH):
        return then if select == HIGH else otherwise
    return [aig.mux(select, a, b) for a, b in zip(then, otherwise, strict=True)]


def _one_hot_choice(cell: Operands) -> Bits:
    aig, width, (otherwise, cases, selects) = cell.aig, cell.width, (cell.pins[pin] for pin in "ABS")
    picked = [aig.any_of(map(aig.and_, selects, cases[k::width])) for k in range(width)]
    return _chosen(aig, aig.any_of(selects), picked, otherwise)


def _shifted_right(aig: Aig, bits: Bits, amount: Bits, fill: int = LOW) -> Bits:
    for level, select in enumerate(amount):
        if select != LOW:
            step = min(1 << level, len(bits))
            bits = _chosen(aig, select, bits[step:] + [fill] * step, bits)
    return bits


def _shifted_left(aig: Aig, bits: Bits, amount: Bits) -> Bits:
    return _shifted_right(aig, bits[::-1], amount)[::-1]


def _shiftee(cell: Operands) -> Bits:
    return cell.extended("A", max(cell.width, len(cell.pins["A"])), "A" in cell.signed)


def _arithmetic_shift(cell: Operands) -> Bits:
    bits = _shiftee(cell)
    return _shifted_right(cell.aig, bits, cell.pins["B"], bits[-1] if "A" in cell.signed else LOW)


def _either_way(cell: Operands, bits: Bits) -> Bits:
    """Right, or left by a negative amount."""
    aig, amount = cell.aig, cell.pins["B"]
    right = _shifted_right(aig, bits, amount)
    if "B" not in cell.signed or amount[-1] == LOW:
        return right
    return _chosen(aig, amount[-1], _shifted_left(aig, bits, _difference(aig, [LOW] * len(amount), amount)), right)


def _select(cell: Operands) -> Bits:
    """Out of range, any value."""
    bits = cell.pins["A"]
    spare = [LOW] * (cell.width - len(bits))
    values, inside = (_either_way(cell, each + spare)[: cell.width] for each in (bits, [HIGH] * len(bits)))
    return [v if i == HIGH else cell.aig.mux(i, v, cell.undefined()) for v, i in zip(values, inside, strict=True)]


def _table(cell: Operands) -> Bits:
    words = [cell.pins["A"][k : k + cell.width] for k in range(0, len(cell.pins["A"]), cell.width)]
    for select in cell.pins["S"]:
        words = [_chosen(cell.aig, select, high, low) for low, high in zip(words[::2], words[1::2], strict=True)]
    return words[0]


def _parity(cell: Operands) -> int:
    return functools.reduce(cell.aig.xor, cell.pins["A"], LOW)


_BY_KINDS: Mapping[str, Callable[[Operands], Bits]] = {
    "$pos $buf $_BUF_": lambda c: c.unary(),
    "$not $_NOT_": lambda c: _inverted(c.unary()),
    "$and $_AND_": lambda c: list(map(c.aig.and_, *c.binary())),
    "$or $_OR_": lambda c: list(map(c.aig.or_, *c.binary())),
    "$xor $_XOR_": lambda c: list(map(c.aig.xor, *c.binary())),
    "$xnor $_XNOR_": lambda c: _inverted(list(map(c.aig.xor, *c.binary()))),
    "$mux $_MUX_": lambda c: _chosen(c.aig, c.pins["S"][0], c.pins["B"], c.pins["A"]),
    "$bwmux": lambda c: list(map(c.aig.mux, c.pins["S"], c.pins["B"], c.pins["A"])),
    "$pmux": _one_hot_choice,
    "$bmux": _table,
    "$reduce_and": lambda c: [c.aig.all_of(c.pins["A"])],
    "$reduce_or $reduce_bool": lambda c: [c.truth("A")],
    "$reduce_xor": lambda c: [_parity(c)],
    "$reduce_xnor": lambda c: [_parity(c) ^ 1],
    "$logic_not": lambda c: [c.truth("A") ^ 1],
    "$logic_and": lambda c: [c.aig.and_(c.truth("A"), c.truth("B"))],
    "$logic_or": lambda c: [c.aig.or_(c.truth("A"), c.truth("B"))],
    "$eq $eqx": lambda c: [_differ(c) ^ 1],
    "$ne $nex": lambda c: [_differ(c)],
    "$lt": lambda c: [_less(c.aig, *c.compared())],
    "$ge": lambda c: [_less(c.aig, *c.compared()) ^ 1],
    "$gt": lambda c: [_less(c.aig, *reversed(c.compared()))],
    "$le": lambda c: [_less(c.aig, *reversed(c.compared())) ^ 1],
    "$add": lambda c: _sum(c.aig, *c.binary()),
    "$sub": lambda c: _difference(c.aig, *c.binary()),
    "$neg": lambda c: _difference(c.aig, [LOW] * c.width, c.unary()),
    "$div": lambda c: _divided(c, remainder=False),
    "$mod": lambda c: _divided(c, remainder=True),
    "$shl $sshl": lambda c: _shifted_left(c.aig, _shiftee(c), c.pins["B"]),
    "$shr": lambda c: _shifted_right(c.aig, _shiftee(c), c.pins["B"]),
    "$sshr": _arithmetic_shift,
    "$shift": lambda c: _either_way(c, _shiftee(c)),
    "$shiftx": _select,
}
# A result is cut to the width of the output, or filled up with zeros. Yosys maps all other cells to these.
OPERATIONS = {kind: operation for kinds, operation in _BY_KINDS.items() for kind in kinds.split()}
