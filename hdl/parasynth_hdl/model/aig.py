"""Sequential circuits as and-inverter graphs, with AIGER's literals: twice a variable, plus 1 if negated."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

from .formula import Formula, Op, fold

LOW, HIGH = 0, 1


@dataclass
class Latch:
    literal: int
    name: str
    next: int = LOW
    reset: bool | None = False  # None: it starts with either value


class Aig:
    """A circuit under construction or at rest. A gate always comes after its operands.

    `probes` name inner signals that are no ports, such as a spec's locals.
    """

    def __init__(self) -> None:
        self.variables = 0
        self.inputs: dict[str, int] = {}
        self.latches: list[Latch] = []
        self.gates: dict[tuple[int, int], int] = {}  # (larger operand, smaller operand) -> literal
        self.outputs: dict[str, int] = {}
        self.probes: dict[str, int] = {}
        # The sections of AIGER 1.9.
        self.bad: dict[str, int] = {}
        self.constraints: dict[str, int] = {}
        self.justice: dict[str, list[int]] = {}
        self.fairness: dict[str, int] = {}

    @property
    def size(self) -> int:
        """Latches plus AND gates, SYNTCOMP's measure."""
        return len(self.latches) + len(self.gates)

    def _fresh(self) -> int:
        self.variables += 1
        return 2 * self.variables

    def add_input(self, name: str) -> int:
        self.inputs[name] = self._fresh()
        return self.inputs[name]

    def add_latch(self, name: str, reset: bool | None = False) -> Latch:
        self.latches.append(Latch(self._fresh(), name, reset=reset))
        return self.latches[-1]

    def and_(self, a: int, b: int) -> int:
        if a < b:
            a, b = b, a
        if b == LOW or a == b ^ 1:
            return LOW
        if b in (HIGH, a):
            return a
        literal = self.gates.get((a, b))
        if literal is None:
            literal = self.gates[a, b] = self._fresh()
        return literal

    def or_(self, a: int, b: int) -> int:
        return self.and_(a ^ 1, b ^ 1) ^ 1

    def xor(self, a: int, b: int) -> int:
        return self.mux(a, b ^ 1, b)

    def mux(self, select: int, then: int, otherwise: int) -> int:
        if then == otherwise:
            return then
        if HIGH in (then, otherwise):
            return self.or_(select, otherwise) if then == HIGH else self.or_(select ^ 1, then)
        return self.or_(self.and_(select, then), self.and_(select ^ 1, otherwise))

    def all_of(self, literals: Iterable[int]) -> int:
        """A balanced tree, so that depth stays logarithmic."""
        level = list(literals) or [HIGH]
        while len(level) > 1:
            paired = [self.and_(a, b) for a, b in zip(level[::2], level[1::2], strict=False)]
            level = paired + level[2 * len(paired) :]
        return level[0]

    def any_of(self, literals: Iterable[int]) -> int:
        return self.all_of(literal ^ 1 for literal in literals) ^ 1

    def encode(self, formula: Formula, bits: Mapping[str, int]) -> int:
        """The gates of a ground formula with no temporal operator."""

        def combine(node: Formula, args: list[int]) -> int:
            match node.op:
                case Op.TRUE | Op.FALSE:
                    return HIGH if node.op is Op.TRUE else LOW
                case Op.ATOM:
                    return bits[node.name]
                case Op.NOT:
                    return args[0] ^ 1
                case Op.AND:
                    return self.all_of(args)
                case Op.OR:
                    return self.any_of(args)
                case Op.IMPLIES:
                    return self.or_(args[0] ^ 1, args[1])
                case Op.XOR | Op.IFF:
                    return self.xor(*args) ^ (node.op is Op.IFF)
            raise ValueError(f"{node.op.value} is no Boolean operator")

        return fold(formula, combine)

    def copy_gates(self, source: Aig, sources: Mapping[int, int]) -> list[int]:
        """Copy the logic of `source`, whose input and latch literals become `sources[literal]`.

        The result maps each literal of `source` to ours. What `sources` omits reads as low.
        """
        ours = [LOW, HIGH] * (source.variables + 1)
        for theirs, literal in sources.items():
            ours[theirs], ours[theirs ^ 1] = literal, literal ^ 1
        for (a, b), theirs in source.gates.items():
            literal = self.and_(ours[a], ours[b])
            ours[theirs], ours[theirs ^ 1] = literal, literal ^ 1
        return ours

    def evaluate(self, state: Sequence[bool], inputs: Mapping[str, bool]) -> list[bool]:
        """The value of every literal in one cycle, given the latches' values."""
        values = [False, True] * (self.variables + 1)
        for name, literal in self.inputs.items():
            values[literal], values[literal ^ 1] = bool(inputs[name]), not inputs[name]
        for latch, value in zip(self.latches, state, strict=True):
            values[latch.literal], values[latch.literal ^ 1] = value, not value
        for (a, b), literal in self.gates.items():
            value = values[a] and values[b]
            values[literal], values[literal ^ 1] = value, not value
        return values
