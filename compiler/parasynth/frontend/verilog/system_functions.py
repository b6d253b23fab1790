"""The system functions that have a value: those that count bits, and those that look at earlier cycles."""

from __future__ import annotations

from abc import abstractmethod

from parasynth_hdl.model.formula import FALSE, TRUE, Formula, any_of

from .. import words
from ..source import quoted
from .expressions import Expressions
from .operators import Bits, value_of
from .syntax import Node, kind

MAX_AGE = 256
_CHANGES = ("$rose", "$fell", "$stable", "$changed")


class SystemFunctions(Expressions):
    @abstractmethod
    def sampled(self, node: Node) -> Bits:
        """Its value just before the clock's edge."""

    @abstractmethod
    def earlier(self, bits: Bits, age: int, gate: Formula, call: Node) -> Bits:
        """Their values so many cycles ago, counting only cycles with `gate`."""

    @abstractmethod
    def check_clock(self, event: Node) -> None: ...

    def system_call(self, node: Node) -> Bits:
        name, logic, given = node.subroutineName, self.logic, _arguments(node)
        if name == "$past":
            is_gated = len(given) > 2 and given[2] is not None
            gate = logic.decided(any_of(self.sampled(given[2]))) if is_gated else TRUE
            return self.earlier(self.sampled(given[0]), self.age(node), gate, node)
        if name in _CHANGES:
            now = self.sampled(given[0])[: 1 if name in ("$rose", "$fell") else None]
            before = self.earlier(now, self.age(node), TRUE, node)
            if name in ("$rose", "$fell"):
                new, old = (now[0], before[0]) if name == "$rose" else (~now[0], ~before[0])
                return (logic.decided(new) & ~logic.decided(old),)
            stable = logic.identical(now, before)
            return (stable if name == "$stable" else ~stable,)
        if name == "$sampled":
            return self.sampled(given[0])
        if name in ("$signed", "$unsigned"):
            return self.bits(given[0])
        if name == "$isunknown":
            return (logic.observed(logic.is_x(self.bits(given[0]))),)
        if name == "$countbits":
            return words.population([self._is_among(bit, given[1:]) for bit in self.bits(given[0])]).bits
        if name in ("$countones", "$onehot", "$onehot0"):
            ones = [logic.decided(bit) for bit in self.bits(given[0])]
            if name == "$countones":
                return words.population(ones).bits
            return (~words.at_least_of(2, ones) & (any_of(ones) if name == "$onehot" else TRUE),)
        if name == "$clog2":
            return self._clog2(self.bits(given[0]))
        raise self.unsupported(quoted(name), node)

    def _is_among(self, bit: Formula, controls: list[Node]) -> Formula:
        logic, found = self.logic, FALSE
        for each in controls:
            if (self.pattern(each) or "0")[0] not in "01":
                found |= logic.observed(logic.is_x((bit,)))
            elif (value := value_of(self.bits(each)[:1])) is None:
                raise self.error("what $countbits counts must be a constant", each)
            else:
                found |= logic.decided(bit if value else ~bit)
        return found

    def _clog2(self, bits: Bits) -> Bits:
        value = words.unsigned(self.logic.values(bits))
        passed = words.population([words.below(words.number(1 << place), value) for place in range(len(bits))])
        return self.logic.spoiled(passed.resized(32), self.logic.is_x(bits))

    def age(self, call: Node) -> int:
        """How far back `$past` or `$rose` and its like look."""
        given = _arguments(call)
        if len(given) > 1 and given[-1] is not None and kind(given[-1]) == "ClockingEvent":
            self.check_clock(given.pop().timingControl)
        cycles = 1 if len(given) < 2 or given[1] is None else self.integer(given[1], "the depth of $past")
        if not 1 <= cycles <= MAX_AGE:
            raise self.error(f"$past looks back 1 to {MAX_AGE} cycles, not {cycles}", call)
        return cycles


def _arguments(call: Node) -> list[Node]:
    return [None if kind(each) == "EmptyArgument" else each for each in call.arguments]
