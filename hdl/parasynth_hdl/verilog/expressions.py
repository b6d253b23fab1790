"""Verilog expressions, with brackets wherever two operators meet."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, replace

from ..model.formula import Op

_SYMBOLS = {Op.AND: "&", Op.OR: "|", Op.XOR: "^"}


@dataclass(frozen=True)
class Expression:
    text: str
    operator: str = ""  # the outermost; none for a name, a selection, a call or a constant
    vector: bool = False
    genvars: frozenset[str] = frozenset()  # those that it depends on

    def operand_of(self, operator: str) -> str:
        bare = self.operator in ("", "~") or (self.operator == operator and operator in _SYMBOLS.values())
        return self.text if bare else f"({self.text})"

    @property
    def primary(self) -> str:
        return f"({self.text})" if self.operator else self.text


LOW, HIGH = Expression("1'b0"), Expression("1'b1")


def inverted(value: Expression) -> Expression:
    if value in (LOW, HIGH):
        return HIGH if value == LOW else LOW
    if value.operator == "~":
        return replace(value, text=value.text[1:], operator="")
    return replace(value, text=f"~{value.primary}", operator="~")


def joined(op: Op, operands: Iterable[Expression]) -> Expression:
    """AND, OR or XOR of any number of operands."""
    symbol, values = _SYMBOLS[op], list(operands)
    if len(values) < 2:
        return values[0] if values else HIGH if op is Op.AND else LOW
    text = f" {symbol} ".join(value.operand_of(symbol) for value in values)
    return Expression(text, symbol, values[0].vector, frozenset().union(*(value.genvars for value in values)))
