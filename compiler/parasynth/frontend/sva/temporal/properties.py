"""Properties, as LTL. A sequence that stands as a property is weak unless it says `strong` (IEEE 1800, 16.12.2)."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Protocol

from parasynth_hdl.errors import InputError
from parasynth_hdl.model.formula import (
    TRUE,
    Count,
    Formula,
    always,
    constant,
    delayed,
    eventually,
    iff,
    implies,
    throughout,
    until,
    weak_until,
    within,
)

from ...verilog.syntax import Node, kind
from . import sequences
from .sequences import Reading, Sequence

_REFUSED = {
    "Abort": "'accept_on' and 'reject_on' are not supported; use 'disable iff'",
    "Case": "'case' in a property is not supported; use 'if' and 'else'",
    "DisableIff": "'disable iff' is supported only at the start of an assertion",
}
_UNTILS = {"Until": weak_until, "SUntil": until, "UntilWith": weak_until, "SUntilWith": until}


class Booleans(Protocol):
    def truth(self, expression: Node) -> Formula: ...
    def error(self, cause: str, node: Node) -> InputError: ...
    def delays(self, concatenation: Node) -> list[tuple[int, int | Count | None]]: ...
    def growing_end(self, unary: Node) -> Count | None: ...
    def growing_count(self, repeated: Node) -> Count | None: ...


def _instance(node: Node) -> Node | None:
    return node.expr if kind(node) == "Simple" and kind(node.expr) == "AssertionInstance" else None


@dataclass
class Properties:
    values: Booleans
    check_clock: Callable[[Node], None]
    statement: Node  # the place for an error where slang keeps none
    covering: bool = False  # only a match that is complete and not vacuous counts
    clocked: bool = False
    idle_waits: list[str] = field(default_factory=list)

    def opened(self, node: Node) -> Node:
        """What stands behind clocks and the names of properties and sequences."""
        while True:
            if kind(node) == "Clocking":
                self.check_clock(node.clocking)
                self.clocked, node = True, node.expr
            elif (instance := _instance(node)) and node.repetition is None:
                node = self._body(instance)
            else:
                return node

    def _body(self, instance: Node) -> Node:
        if instance.isRecursiveProperty:
            raise self.values.error("a recursive property is not supported", instance)
        if any(kind(each) == "LocalAssertionVar" or getattr(each, "isLocalVar", False) for each in instance.symbol):
            raise self.values.error("local variables are not supported; use $past or a register", instance.symbol)
        if len(instance.localVars):
            raise self.values.error("local variables are not supported; use $past or a register", instance.symbol)
        return instance.body

    def _error(self, cause: str, node: Node) -> InputError:
        return self.values.error(cause, self.statement if node.syntax is None else node.syntax)

    def formula(self, node: Node, favoured: bool | None) -> Formula:
        """`favoured` is None, or the value that the property takes once the attempt is disabled."""
        node = self.opened(node)
        opposite = None if favoured is None else not favoured
        match kind(node):
            case "Unary" if node.op.name == "Not":
                return ~self._negated(node.expr, opposite)
            case "Unary":
                return self._unary(node, self.formula(node.expr, favoured))
            case "Binary" if node.op.name not in ("Intersect", "Throughout", "Within"):
                return self._binary(node, favoured, opposite)
            case "Conditional":
                value, chosen = self.values.truth(node.condition), Reading(favoured=opposite)
                otherwise = (
                    constant(not self.covering) if node.elseExpr is None else self.formula(node.elseExpr, favoured)
                )
                then = self.formula(node.ifExpr, favoured)
                return implies(chosen.holds(value), then) & implies(chosen.holds(~value), otherwise)
            case "StrongWeak":
                return self._matched(node.expr, TRUE, Reading(weak=node.strength.name == "Weak", favoured=favoured))
        return self._matched(node, TRUE, Reading(weak=not self.covering, favoured=favoured))

    def _negated(self, node: Node, favoured: bool | None) -> Formula:
        """Of a part whose failure helps the whole, so that a cover does not narrow it."""
        covering, self.covering = self.covering, False
        formula = self.formula(node, favoured)
        self.covering = covering
        return formula

    def _matched(self, node: Node, then: Formula, reading: Reading, *, next_cycle: bool = False) -> Formula:
        try:
            sequence = self._sequence(node)
            if next_cycle:
                sequence = sequences.concatenated(sequence, 1, 1, sequences.boolean(TRUE))
            formula = sequence.ends(then, reading)
        except sequences.TooLong as found:
            cause = (
                f"{found.what} is not supported unless it ends within {sequences.MAX_UNROLLED} cycles or repetitions"
            )
            raise self._error(cause, node) from None
        self.idle_waits += reading.idle_waits
        return formula

    def _unary(self, node: Node, body: Formula) -> Formula:
        operator = node.op.name
        low, high = (
            (0, None) if node.range is None else (node.range.min, self.values.growing_end(node) or node.range.max)
        )
        if operator.endswith("NextTime"):
            return delayed(body, 1 if node.range is None else low)
        forever, window = (always, throughout) if operator.endswith("Always") else (eventually, within)
        return delayed(forever(body), low) if high is None else window(body, low, high)

    def _binary(self, node: Node, favoured: bool | None, opposite: bool | None) -> Formula:
        operator = node.op.name
        if operator in ("And", "Or") and self._has_empty_operand(node):
            return self._matched(node, TRUE, Reading(weak=not self.covering, favoured=favoured))
        right = self.formula(node.right, favoured)
        if operator.endswith(("Implication", "FollowedBy")):
            every = operator.endswith("Implication") and not self.covering
            reading = Reading(every_match=every, favoured=opposite if every else favoured)
            return self._matched(node.left, right, reading, next_cycle=operator.startswith("Non"))
        if operator == "Implies":
            return implies(self._negated(node.left, opposite), right)
        left = self.formula(node.left, favoured)
        if operator == "Iff":
            if favoured is None:
                return iff(left, right)
            return implies(self._negated(node.left, opposite), right) & implies(
                self._negated(node.right, opposite), left
            )
        if operator in _UNTILS:
            return _UNTILS[operator](left, left & right if operator.endswith("With") else right)
        return left & right if operator == "And" else left | right

    def _has_empty_operand(self, node: Node) -> bool:
        """Otherwise `and` and `or` mean the same for sequences as for properties."""
        try:
            return self._sequence(node.left).empty | self._sequence(node.right).empty
        except (InputError, sequences.TooLong):
            return False

    def _sequence(self, node: Node) -> Sequence:
        node = self.opened(node)
        match kind(node):
            case "Simple":
                instance = _instance(node)
                body = (
                    self._sequence(self._body(instance))
                    if instance
                    else sequences.boolean(self.values.truth(node.expr))
                )
                return self._repeated(body, node)
            case "SequenceWithMatch" | "FirstMatch" if len(node.matchItems):
                raise self.values.error("an assignment or a call in a sequence is not supported", node.matchItems[0])
            case "SequenceWithMatch":
                return self._repeated(self._sequence(node.expr), node)
            case "FirstMatch":
                return sequences.first_match(self._sequence(node.seq))
            case "SequenceConcat":
                return self._concatenation(node)
            case "Binary" if node.op.name in ("And", "Or", "Intersect", "Within", "Throughout"):
                left, right = self._sequence(node.left), self._sequence(node.right)
                if node.op.name == "Throughout":
                    return sequences.guarded(self._boolean(left, node), right)
                return (
                    sequences.either(left, right)
                    if node.op.name == "Or"
                    else sequences.paired(node.op.name, left, right)
                )
        raise self._error(_REFUSED.get(kind(node), "a sequence is expected here"), node)

    def _concatenation(self, node: Node) -> Sequence:
        (low, high), *delays = self.values.delays(node)
        whole, *parts = (self._sequence(each.sequence) for each in node.elements)
        if high != 0:
            if low == 0 and whole.empty and not isinstance(high, Count):
                whole = sequences.concatenated(sequences.boolean(TRUE, 0, high), 1, 1, whole)
            else:
                whole = sequences.concatenated(sequences.boolean(TRUE), low, high, whole)
        for (low, high), part in zip(delays, parts, strict=True):
            whole = sequences.concatenated(whole, low, high, part)
        return whole

    def _repeated(self, body: Sequence, node: Node) -> Sequence:
        if node.repetition is None:
            return body
        low, high = node.repetition.range.min, node.repetition.range.max
        if (count := self.values.growing_count(node)) is not None:
            if kind(node.repetition) != "Consecutive":
                raise self._error("a count that grows with the size", node)
            return Sequence(sequences.GrowingRun(self._boolean(body, node), count))
        if kind(node.repetition) == "Consecutive":
            return sequences.repeated(body, low, high)
        value = self._boolean(body, node)
        counted = sequences.goto(value, low, high)
        if kind(node.repetition) == "GoTo":
            return counted
        return sequences.concatenated(counted, 1, 1, sequences.boolean(~value, 0, None))

    def _boolean(self, sequence: Sequence, node: Node) -> Formula:
        if not isinstance(sequence.matches, sequences.Run) or sequence.matches.high != 1 or sequence.empty:
            raise self._error("a Boolean is expected here", node)
        return sequence.matches.value
