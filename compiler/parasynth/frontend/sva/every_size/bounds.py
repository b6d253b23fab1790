"""The bounds of delays and repetitions that grow with the size. slang keeps only their values, so the text is read."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection

from parasynth_hdl.model.formula import Count

from ...verilog.parsing import Parsed
from ...verilog.syntax import Node, descendants, kind
from .dependence import OneSizeOnly, names
from .numbers import INT_BITS


class Bounds:
    def __init__(self, parsed: Parsed, body: Node, size: str, dependent: Collection[str]) -> None:
        self._parsed, self._body, self._size, self._dependent = parsed, body, size, dependent
        declarations = (
            each for each in descendants(parsed.module) if kind(each) in ("Declarator", "AssertionItemPort")
        )
        self._declared = Counter(each.name.valueText for each in declarations)

    def upper(self, selector: Node | None, low: int) -> Count | None:
        """The upper end of `[low:high]`, if it grows."""
        if not self.grows(selector):
            return None
        assert selector is not None
        fixed_start = kind(selector) == "SimpleRangeSelect" and not self.grows(selector.left)
        return self._valid(self._linear(selector.right) if fixed_start else None, low, selector)

    def exact(self, selector: Node | None) -> Count | None:
        """The count in `[*count]`, if it grows."""
        if not self.grows(selector):
            return None
        assert selector is not None
        return self._valid(self._linear(selector.expr) if kind(selector) == "BitSelect" else None, 1, selector)

    def grows(self, syntax: Node | None) -> bool:
        return not names(syntax).isdisjoint(self._dependent)

    def _valid(self, bound: Count | None, least: int, selector: Node) -> Count:
        if bound is None or bound.per_process < 0 or bound.at(1) < least:
            what = f"a bound other than a * {self._size} + b that is valid at every size"
            raise OneSizeOnly(what, self._parsed.position(selector))
        return bound

    def _linear(self, syntax: Node) -> Count | None:
        match kind(syntax):
            case "IntegerLiteralExpression":
                return Count(0, int(syntax.literal.value))
            case "ParenthesizedExpression":
                return self._linear(syntax.expression)
            case "IdentifierName":
                return self._named(syntax.identifier.valueText)
            case "AddExpression" | "SubtractExpression" | "MultiplyExpression":
                a, b = self._linear(syntax.left), self._linear(syntax.right)
                if a is None or b is None:
                    return None
                if kind(syntax) == "MultiplyExpression":
                    slope = a.per_process * b.constant + b.per_process * a.constant
                    return None if a.per_process and b.per_process else Count(slope, a.constant * b.constant)
                sign = 1 if kind(syntax) == "AddExpression" else -1
                return Count(a.per_process + sign * b.per_process, a.constant + sign * b.constant)
        return None

    def _named(self, name: str) -> Count | None:
        symbol = self._body.find(name)
        if self._declared[name] != 1 or symbol is None or kind(symbol) != "Parameter" or not symbol.type.isIntegral:
            return None
        if name == self._size:
            return Count(1, 0)
        if name not in self._dependent or symbol.isOverridden:
            return None if symbol.value.hasUnknown() else Count(0, int(symbol.value.value))
        return self._linear(symbol.syntax.initializer.expr) if symbol.type.bitWidth >= INT_BITS else None
