"""From indexed formulas to formulas over the plain bits of one size."""

from __future__ import annotations

from collections.abc import Iterable, Mapping

from .bit_names import bit_name as bit_name
from .formula import COUNTED, INDEX_QUANTIFIERS, Formula, Index, Op, all_of, any_of, atom, build, constant

_Binding = tuple[tuple[str, int], ...]


def index_width(n: int) -> int:
    """The bits of a signal that holds a process number. It is never 0."""
    return max(1, (n - 1).bit_length())


def ground(root: Formula, n: int, variables: Mapping[str, int] | None = None) -> Formula:
    """Expand the quantifiers over `0..n-1`, and put `n` into the bounds; `variables` gives values to the free ones."""
    return _ground(_task(root, variables or {}), n, {})


def ground_each(roots: Iterable[Formula], n: int) -> list[Formula]:
    """As `ground`, with what they share expanded once. The lines of a strict spec each hold all its assumptions."""
    done: dict[tuple[Formula, _Binding], Formula] = {}
    return [_ground(_task(root, {}), n, done) for root in roots]


def _ground(start: tuple[Formula, _Binding], n: int, done: dict[tuple[Formula, _Binding], Formula]) -> Formula:
    stack: list[tuple[tuple[Formula, _Binding], list[tuple[Formula, _Binding]] | None]] = [(start, None)]
    while stack:
        task, parts = stack.pop()
        node, binding = task
        if parts is not None:
            args = [done[part] for part in parts]
            if node.op in INDEX_QUANTIFIERS:
                done[task] = all_of(args) if node.op is Op.FORALL else any_of(args)
            else:
                done[task] = build(node.op, args, node.data.at(n) if node.op in COUNTED else node.data)
        elif task not in done:
            values = dict(binding)
            if not node.args:
                done[task] = _ground_leaf(node, n, values)
                continue
            if node.op in INDEX_QUANTIFIERS:
                parts = [_task(node.args[0], values | {node.data: i}) for i in range(n)]
            else:
                parts = [_task(arg, values) for arg in node.args]
            stack.append((task, parts))
            stack.extend((part, None) for part in parts)
    return done[start]


def _task(node: Formula, values: Mapping[str, int]) -> tuple[Formula, _Binding]:
    return node, tuple([(var, values[var]) for var in sorted(node.free)]) if node.free else ()


def _ground_leaf(node: Formula, n: int, values: Mapping[str, int]) -> Formula:
    def value(index: Index) -> int:
        return (index.offset + (values[index.var] if index.var else 0)) % n

    if node.op is Op.ATOM:
        name, process, bit = node.data
        return atom(bit_name(name, None if process is None else value(process), bit))
    if node.op is Op.SAME_INDEX:
        return constant(value(node.data[0]) == value(node.data[1]))
    if node.op is Op.LOWER_INDEX:
        return constant(value(node.data[0]) < value(node.data[1]))
    if node.op is Op.POINTS_AT:
        target = value(node.data.process)
        bits = [atom(bit_name(node.name, None, bit)) for bit in range(index_width(n))]
        return all_of(f if target >> bit & 1 else ~f for bit, f in enumerate(bits))
    return node
