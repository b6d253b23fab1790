"""Lowers the bits of a model to gates, on demand. Each bit has a value and a second rail that is high while it is `x`.

The value of an `x` is a free input, so with the second rails held low this is every circuit that synthesis may make.
"""

from __future__ import annotations

from collections.abc import Generator, Iterable

from parasynth_hdl.errors import InputError
from parasynth_hdl.model.aig import HIGH, LOW, Aig, Latch
from parasynth_hdl.model.formula import FALSE, TRUE, Formula, Op

from ...rtl_model import Blend, Decided, Free, IsX, Model, Observed, Open, Origin, Register, Spoiled
from .model import UNDEFINED

Rails = tuple[int, int]
_Steps = Generator[Formula, Rails, Rails]
_NAMES_IN_A_LOOP = 4


class Gates:
    def __init__(self, model: Model, *, with_x: bool) -> None:
        self.model, self.circuit, self._with_x = model, Aig(), with_x
        self.registers: dict[int, Register] = {}  # by the literal of the latch
        self.x_latches: list[Latch] = []
        self.origins: dict[int, Origin] = {}  # by the literal of the input
        self.faults: dict[int, InputError] = {}  # inputs that stand for what cannot be modelled
        self.is_assuming = False  # an undriven variable that an assumption reads is a free variable, and no `x`
        self._rails: dict[Formula, Rails] = {TRUE: (HIGH, LOW), FALSE: (LOW, LOW)}
        self._unfinished: list[tuple[Register, Latch, Latch | None]] = []
        self._first_cycle: int | None = None
        # Switches, which a check ties: an `x` in the sources is one, a register starts as one, the user can see one.
        self.x_in_sources, self.x_at_start, self.x_is_seen = (
            self.switch(f"x {k}") if with_x else LOW for k in range(3)
        )

    def switch(self, name: str) -> int:
        return self.circuit.add_input(f"(switch {name})")

    @property
    def first_cycle(self) -> int:
        if self._first_cycle is None:
            self._first_cycle = self.circuit.add_latch("", True).literal
        return self._first_cycle

    def define(self, bit: Formula, literal: int) -> None:
        self._rails[bit] = literal, LOW

    def is_lowered(self, bit: Formula) -> bool:
        return bit in self._rails

    def value(self, formula: Formula) -> int:
        return self.rails(formula)[0]

    def values(self, formulas: Iterable[Formula]) -> list[int]:
        return [self.value(each) for each in formulas]

    def rails(self, root: Formula) -> Rails:
        known = self._rails
        if root in known:
            return known[root]
        stack, answer = {root: self._steps(root)}, None
        while stack:
            node = next(reversed(stack))
            try:
                wanted = stack[node].send(answer)  # type: ignore[arg-type]
            except StopIteration as end:
                known[node] = answer = end.value
                del stack[node]
                continue
            if (answer := known.get(wanted)) is None and wanted in stack:
                answer = self._fault(self._loop(list(stack)[list(stack).index(wanted) :]))
            elif answer is None:
                stack[wanted] = self._steps(wanted)
        return known[root]

    def finish(self) -> None:
        """Gives each register that has been met its next value, and those that these read."""
        while self._unfinished:
            register, latch, x_latch = self._unfinished.pop()
            latch.next, is_x = self.rails(register.next)
            if x_latch is not None:
                x_latch.next = is_x
            first, is_x = (LOW, HIGH) if register.first is None else self.rails(register.first)
            latch.reset = bool(first) if first in (LOW, HIGH) and is_x == LOW else None
            self.values((*register.asynchronous, *([register.tick.clock] if register.tick else [])))

    def _steps(self, node: Formula) -> _Steps:
        """Yields what it needs to know, so that deep logic needs no deep recursion."""
        aig, op = self.circuit, node.op
        if op is Op.ATOM:
            return (yield from self._defined(node))
        if op is Op.NOT:
            value, is_x = yield node.args[0]
            return value ^ 1, is_x
        if op in (Op.XOR, Op.IFF):
            (a, a_is_x), (b, b_is_x) = (yield node.args[0]), (yield node.args[1])
            return aig.xor(a, b) ^ (op is Op.IFF), aig.or_(a_is_x, b_is_x)
        flip, parts = int(op is not Op.AND), []
        for place, arg in enumerate(node.args):
            value, is_x = yield arg
            value ^= flip ^ (op is Op.IMPLIES and place == 0)
            if value == LOW == is_x:
                return flip, LOW
            parts.append((value, is_x))
        if len(parts) == 2:
            (a, a_is_x), (b, b_is_x) = parts
            is_x = (
                LOW if a_is_x == LOW == b_is_x else aig.or_(aig.and_(a_is_x, aig.or_(b, b_is_x)), aig.and_(b_is_x, a))
            )
            return aig.and_(a, b) ^ flip, is_x
        is_x = aig.any_of(each for _, each in parts) if self._with_x else LOW
        if is_x != LOW:
            is_x = aig.and_(is_x, aig.all_of(aig.or_(*each) for each in parts))
        return aig.all_of(each for each, _ in parts) ^ flip, is_x

    def _defined(self, bit: Formula) -> _Steps:
        aig = self.circuit
        match definition := self.model.definitions[bit]:
            case Formula():
                return (yield definition)
            case Decided(value):
                literal, is_x = yield value
                return aig.and_(literal, is_x ^ 1), LOW
            case IsX(bits):
                found = []
                for each in bits if self._with_x else ():
                    found.append((yield each)[1])
                return aig.any_of(found), LOW
            case Observed(flag):
                return aig.and_((yield flag)[0], self.x_is_seen), LOW
            case Spoiled(value, flag):
                literal, is_x = yield value
                return literal, aig.or_(is_x, (yield flag)[0])
            case Blend():
                return (yield from self._blended(definition))
            case Register():
                return self._register(definition)
            case Free(name):
                return self._input(name), LOW
            case Open(origin):
                self.origins[literal := self._input(UNDEFINED)] = origin
                is_free = origin.is_undriven and self.is_assuming
                return literal, self.x_in_sources if origin.is_x and not is_free else LOW
        assert isinstance(definition, InputError)
        return self._fault(definition)

    def _blended(self, blend: Blend) -> _Steps:
        aig = self.circuit
        choice, is_x = yield blend.condition
        if choice in (LOW, HIGH) and is_x == LOW:
            return (yield blend.then if choice == HIGH else blend.otherwise)
        (a, a_is_x), (b, b_is_x) = (yield blend.then), (yield blend.otherwise)
        differ = LOW if is_x == LOW else aig.any_of((a_is_x, b_is_x, aig.xor(a, b)))
        return aig.mux(choice, a, b), aig.mux(is_x, differ, aig.mux(choice, a_is_x, b_is_x))

    def _register(self, register: Register) -> Rails:
        aig, first = self.circuit, register.first
        latch, x_latch = aig.add_latch(register.name), aig.add_latch("") if self._with_x else None
        self.registers[latch.literal] = register
        self._unfinished.append((register, latch, x_latch))
        if x_latch is None:
            return latch.literal, LOW
        self.x_latches.append(x_latch)
        if first in (TRUE, FALSE) or (first is not None and isinstance(self.model.definitions.get(first), Free)):
            return latch.literal, x_latch.literal
        return latch.literal, aig.or_(x_latch.literal, aig.and_(self.first_cycle, self.x_at_start))

    def _input(self, name: str) -> int:
        is_own = name != UNDEFINED and name not in self.circuit.inputs
        return self.circuit.add_input(name if is_own else f"{name}{self.circuit.variables}")

    def _fault(self, error: InputError) -> Rails:
        self.faults[literal := self._input(UNDEFINED)] = error
        return literal, LOW

    def _loop(self, nodes: list[Formula]) -> InputError:
        signals = self.model.signals
        on_it = [signals[each.data.name] for each in nodes if each.op is Op.ATOM and each.data.name in signals]
        names = ", ".join(f"`{name}`" for name in list(dict.fromkeys(each.name for each in on_it))[:_NAMES_IN_A_LOOP])
        return InputError(f"there is a combinational loop through {names}", on_it[0].position)
