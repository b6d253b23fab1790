"""Formulas written in the spec language, for messages and comments."""

from __future__ import annotations

from .operators import INDEX_QUANTIFIERS, WINDOWS, Count, Index, Op, Ref
from .traversal import Node, fold

_INFIX = {
    Op.AND: "&",
    Op.OR: "|",
    Op.XOR: "^",
    Op.IMPLIES: "->",
    Op.IFF: "<->",
    Op.UNTIL: "U",
    Op.WEAK_UNTIL: "W",
    Op.RELEASE: "R",
}
_COMPARISONS = {Op.SAME_INDEX: "==", Op.LOWER_INDEX: "<"}
_BARE = frozenset(Op) - _INFIX.keys() - INDEX_QUANTIFIERS - _COMPARISONS.keys() - {Op.POINTS_AT, Op.COUNTED_WAIT}


def index_text(index: Index) -> str:
    if index.var is None:
        return str(index.offset) if index.offset >= 0 else f"n - {-index.offset}"
    if index.offset == 0:
        return index.var
    return f"{index.var} {'+' if index.offset > 0 else '-'} {abs(index.offset)}"


def count_text(count: Count) -> str:
    if not count.per_process:
        return str(count.constant)
    multiple = "n" if count.per_process == 1 else f"{count.per_process} * n"
    return f"{multiple} {'+' if count.constant > 0 else '-'} {abs(count.constant)}" if count.constant else multiple


def ref_text(ref: Ref) -> str:
    process = f"[{index_text(ref.process)}]" if ref.process is not None else ""
    return ref.name + process + (f"[{ref.bit}]" if ref.bit is not None else "")


def formula_text(root: Node, limit: int = 2000) -> str:
    """The text, cut at `limit` characters: a shared graph can be exponentially long as text."""

    def combine(node: Node, parts: list[str]) -> str:
        text = _node_text(node, parts)
        return text if len(text) <= limit else text[:limit] + "..."

    return fold(root, combine)


def _node_text(node: Node, parts: list[str]) -> str:
    op = node.op
    if op is Op.ATOM:
        return ref_text(node.data)
    if op is Op.POINTS_AT:
        return f"{node.data.name} == {index_text(node.data.process)}"
    if op in _COMPARISONS:
        return f" {_COMPARISONS[op]} ".join(map(index_text, node.data))
    if op in INDEX_QUANTIFIERS:
        return f"{op.value} {node.data}: {parts[0]}"
    if op is Op.AUTOMATON:
        return f"automaton({', '.join(parts)})"
    operands = [part if arg.op in _BARE else f"({part})" for arg, part in zip(node.args, parts, strict=True)]
    if op in WINDOWS:
        ends = node.data[:1] if op is Op.DELAY else node.data
        return f"{op.value[0]}[{':'.join(map(count_text, ends))}] {operands[0]}"
    if op is Op.COUNTED_WAIT:
        return f"{operands[0]} W[{count_text(node.data.high)}] {operands[1]}"
    if op is Op.COUNTED_BREAK:
        return f"!(!{operands[0]} W[{count_text(node.data.high)}] !{operands[1]})"
    if op in _INFIX:
        return f" {_INFIX[op]} ".join(operands)
    return "!" + operands[0] if op is Op.NOT else " ".join([op.value, *operands])
