"""Formulas of indexed CTL*, as a shared graph: equal formulas are the same object.

Nothing here recurses, so depth costs no stack. A formula is *ground* when it has no quantifier and
each atom is a plain bit name such as `req[2]`; see `grounding`.
"""

from __future__ import annotations

import weakref
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any

from .formula_text import formula_text
from .operators import COUNTED as COUNTED
from .operators import INDEX_QUANTIFIERS as INDEX_QUANTIFIERS
from .operators import PATH_QUANTIFIERS as PATH_QUANTIFIERS
from .operators import TEMPORAL as TEMPORAL
from .operators import WINDOWS as WINDOWS
from .operators import Count as Count
from .operators import Index as Index
from .operators import Op as Op
from .operators import Ref as Ref
from .operators import Window as Window
from .traversal import fold as fold
from .traversal import postorder as postorder


class Formula:
    """One node. Build it with the functions below, which fold constants and share equal nodes."""

    __slots__ = ("__weakref__", "args", "branching", "data", "free", "op", "temporal")

    op: Op
    args: tuple[Formula, ...]
    data: Any
    free: frozenset[str]  # index variables that no quantifier inside binds
    temporal: bool  # has a temporal operator
    branching: bool  # has a path quantifier

    def __and__(self, other: Formula) -> Formula:
        return all_of((self, other))

    def __or__(self, other: Formula) -> Formula:
        return any_of((self, other))

    def __invert__(self) -> Formula:
        return negate(self)

    def __reduce__(self) -> tuple[Any, ...]:
        rows: dict[Formula, int] = {}
        table: list[tuple[Op, tuple[int, ...], Any]] = []
        for each in postorder(self):
            rows[each] = len(table)
            table.append((each.op, tuple(rows[arg] for arg in each.args), each.data))
        return _from_table, (table,)

    def __repr__(self) -> str:
        return formula_text(self)

    @property
    def name(self) -> str:
        """The signal that an atom names; in a ground formula, its bit."""
        return str(self.data.name)


_NO_VARIABLES: frozenset[str] = frozenset()
_nodes: weakref.WeakValueDictionary[tuple[Any, ...], Formula] = weakref.WeakValueDictionary()


def _free_variables(op: Op, args: tuple[Formula, ...], data: Any) -> frozenset[str]:
    if op is Op.ATOM or op is Op.POINTS_AT:
        return frozenset({data.process.var}) if data.process and data.process.var else _NO_VARIABLES
    if op is Op.SAME_INDEX or op is Op.LOWER_INDEX:
        return frozenset(index.var for index in data if index.var)
    free = _NO_VARIABLES
    for arg in args:
        if arg.free:
            free |= arg.free
    return free - {data} if op is Op.FORALL or op is Op.EXISTS else free


def _node(op: Op, args: tuple[Formula, ...] = (), data: Any = None) -> Formula:
    key = (op, args, data)
    node = _nodes.get(key)
    if node is None:
        node = Formula()
        node.op, node.args, node.data = op, args, data
        temporal, branching, indexed = op in TEMPORAL, op in PATH_QUANTIFIERS, not args
        for arg in args:
            temporal, branching, indexed = (
                temporal or arg.temporal,
                branching or arg.branching,
                indexed or bool(arg.free),
            )
        node.temporal, node.branching = temporal, branching
        node.free = _free_variables(op, args, data) if indexed else _NO_VARIABLES
        _nodes[key] = node
    return node


def _from_table(table: list[tuple[Op, tuple[int, ...], Any]]) -> Formula:
    nodes: list[Formula] = []
    for op, args, data in table:
        nodes.append(_node(op, tuple(nodes[row] for row in args), data))
    return nodes[-1]


TRUE = _node(Op.TRUE)
FALSE = _node(Op.FALSE)


def constant(value: bool) -> Formula:
    return TRUE if value else FALSE


def atom(name: str, process: Index | None = None, bit: int | None = None) -> Formula:
    return _node(Op.ATOM, (), Ref(name, process, bit))


def negate(f: Formula) -> Formula:
    if f is TRUE or f is FALSE:
        return constant(f is FALSE)
    return f.args[0] if f.op is Op.NOT else _node(Op.NOT, (f,))


def _junction(op: Op, operands: Iterable[Formula], neutral: Formula, absorbing: Formula) -> Formula:
    kept: dict[Formula, None] = {}
    for operand in operands:
        if operand is absorbing:
            return absorbing
        if operand.op is op:
            kept.update(dict.fromkeys(operand.args))
        elif operand is not neutral:
            kept[operand] = None
    if len(kept) < 2:
        return next(iter(kept), neutral)
    return _node(op, tuple(kept))


def all_of(operands: Iterable[Formula]) -> Formula:
    return _junction(Op.AND, operands, TRUE, FALSE)


def any_of(operands: Iterable[Formula]) -> Formula:
    return _junction(Op.OR, operands, FALSE, TRUE)


def implies(a: Formula, b: Formula) -> Formula:
    if a is TRUE or a is FALSE or b is TRUE or b is FALSE:
        return ~a | b
    return _node(Op.IMPLIES, (a, b))


def iff(a: Formula, b: Formula) -> Formula:
    for one, other in ((a, b), (b, a)):
        if one is TRUE or one is FALSE:
            return other if one is TRUE else ~other
    return TRUE if a is b else _node(Op.IFF, (a, b))


def xor(a: Formula, b: Formula) -> Formula:
    if a is b or a is TRUE or a is FALSE or b is TRUE or b is FALSE:
        return ~iff(a, b)
    return _node(Op.XOR, (a, b))


def branch_formula(name: str, high: Formula, low: Formula) -> Formula:
    """`high` where the named bit is, and else `low`."""
    bit = atom(name)
    if high is TRUE or low is TRUE:
        return bit | low if high is TRUE else ~bit | high
    return bit & high | ~bit & low


def _prefix(op: Op, f: Formula) -> Formula:
    return f if f is TRUE or f is FALSE else _node(op, (f,))


def next_step(f: Formula, steps: int = 1) -> Formula:
    for _ in range(steps):
        f = _prefix(Op.NEXT, f)
    return f


def eventually(f: Formula) -> Formula:
    return f if f.op is Op.EVENTUALLY else _prefix(Op.EVENTUALLY, f)


def always(f: Formula) -> Formula:
    return f if f.op is Op.ALWAYS else _prefix(Op.ALWAYS, f)


def all_paths(f: Formula) -> Formula:
    return _prefix(Op.ALL_PATHS, f)


def some_path(f: Formula) -> Formula:
    return _prefix(Op.SOME_PATH, f)


def until(a: Formula, b: Formula) -> Formula:
    if b is TRUE or b is FALSE or a is FALSE:
        return b
    return eventually(b) if a is TRUE else _node(Op.UNTIL, (a, b))


def weak_until(a: Formula, b: Formula) -> Formula:
    if a is TRUE or a is FALSE or b is TRUE:
        return a | b
    return always(a) if b is FALSE else _node(Op.WEAK_UNTIL, (a, b))


def release(a: Formula, b: Formula) -> Formula:
    if b is TRUE or b is FALSE or a is TRUE:
        return b
    return always(b) if a is FALSE else _node(Op.RELEASE, (a, b))


# A bound up to here is written out with `X`. A longer one stays an operator, which a counter can track.
SHORT_COUNT = 16


def delayed(f: Formula, cycles: int | Count) -> Formula:
    """`X[cycles] f`."""
    return _counted(Op.DELAY, (f,), window(cycles, cycles))


def within(f: Formula, low: int | Count, high: int | Count) -> Formula:
    """`F[low:high] f`."""
    return _counted(Op.WITHIN, (f,), window(low, high))


def throughout(f: Formula, low: int | Count, high: int | Count) -> Formula:
    """`G[low:high] f`."""
    return _counted(Op.THROUGHOUT, (f,), window(low, high))


def counted_wait(waiting: Formula, event: Formula, count: int | Count) -> Formula:
    """`waiting W[count] event`, for a count of at least 1."""
    return _counted(Op.COUNTED_WAIT, (waiting, event), window(count, count))


def window(low: int | Count, high: int | Count) -> Window:
    return Window(*(Count(0, end) if isinstance(end, int) else end for end in (low, high)))


def moved(node: Formula, cycles: int, earliest: int | None = None) -> Formula:
    """A window with constant ends, so many cycles later. With `earliest`, it starts there instead."""
    low, high = (end.constant + cycles for end in node.data)
    return _counted(node.op, node.args, window(low if earliest is None else earliest, high))


def _counted(op: Op, args: tuple[Formula, ...], span: Window) -> Formula:
    if op in WINDOWS:
        if span.always_empty:
            return constant(op is Op.THROUGHOUT)
        if span.never_empty and (args[0] is TRUE or args[0] is FALSE):
            return args[0]
        op = Op.DELAY if span.low == span.high else op
    elif op is Op.COUNTED_WAIT and TRUE in args or op is Op.COUNTED_BREAK and FALSE in args:
        return constant(op is Op.COUNTED_WAIT)
    if span.grows or span.high.constant > SHORT_COUNT:
        return _node(op, args, span)
    return written_out(op, args, span)


def written_out(op: Op, args: Sequence[Formula], span: Window) -> Formula:
    """A counted operator with constant bounds, in terms of `X`. This is its meaning."""
    low, high = span.low.constant, span.high.constant
    if op in WINDOWS:
        rest = body = args[0]
        for _ in range(high - low):
            rest = body | next_step(rest) if op is Op.WITHIN else body & next_step(rest)
        return next_step(rest, low)
    first, second = args
    rest = constant(op is Op.COUNTED_WAIT)
    for _ in range(high):
        if op is Op.COUNTED_WAIT:
            rest = weak_until(first, second & next_step(rest))
        else:
            rest = until(second | next_step(rest), first & (second | next_step(rest)))
    return rest


def automaton(hoa: str, propositions: Sequence[Formula]) -> Formula:
    """True on the words that the automaton accepts."""
    return _node(Op.AUTOMATON, tuple(propositions), hoa)


def forall(var: str, body: Formula) -> Formula:
    return _node(Op.FORALL, (body,), var) if var in body.free else body


def exists(var: str, body: Formula) -> Formula:
    return _node(Op.EXISTS, (body,), var) if var in body.free else body


def same_index(a: Index, b: Index) -> Formula:
    return TRUE if a == b else _node(Op.SAME_INDEX, (), (a, b))


def lower_index(a: Index, b: Index) -> Formula:
    return FALSE if a == b else _node(Op.LOWER_INDEX, (), (a, b))


def points_at(name: str, index: Index) -> Formula:
    return _node(Op.POINTS_AT, (), Ref(name, index))


_BUILDERS: dict[Op, Callable[..., Formula]] = {
    Op.NOT: negate,
    Op.XOR: xor,
    Op.IMPLIES: implies,
    Op.IFF: iff,
    Op.NEXT: next_step,
    Op.EVENTUALLY: eventually,
    Op.ALWAYS: always,
    Op.UNTIL: until,
    Op.WEAK_UNTIL: weak_until,
    Op.RELEASE: release,
    Op.ALL_PATHS: all_paths,
    Op.SOME_PATH: some_path,
}


def build(op: Op, args: Sequence[Formula] = (), data: Any = None) -> Formula:
    """Any node by its operator, with the same folding as the named functions."""
    if op is Op.AND:
        return all_of(args)
    if op is Op.OR:
        return any_of(args)
    if op in INDEX_QUANTIFIERS:
        return (forall if op is Op.FORALL else exists)(data, args[0])
    if op in COUNTED:
        return _counted(op, tuple(args), data)
    builder = _BUILDERS.get(op)
    return builder(*args) if builder else _node(op, tuple(args), data)


def substitute(root: Formula, replacements: Mapping[Formula, Formula]) -> Formula:
    def combine(node: Formula, args: list[Formula]) -> Formula:
        if node in replacements:
            return replacements[node]
        return node if tuple(args) == node.args else build(node.op, args, node.data)

    return fold(root, combine)


def names_in(*roots: Formula) -> list[str]:
    """The signals mentioned, in order of first use; in ground formulas, the bits."""
    return list(dict.fromkeys(f.name for f in postorder(*roots) if f.op is Op.ATOM or f.op is Op.POINTS_AT))


def has_counts(*roots: Formula) -> bool:
    return any(node.op in COUNTED for node in postorder(*roots))


def longest_count(*roots: Formula) -> int:
    """Among the counted operators, without the part that grows with n; 0 if there is none."""
    return max((node.data.high.constant for node in postorder(*roots) if node.op in COUNTED), default=0)


def grows_with_size(root: Formula) -> bool:
    """Whether a bound in it depends on n."""
    return any(node.op in COUNTED and node.data.grows for node in postorder(root))


def conjuncts(root: Formula) -> list[Formula]:
    """Split at `&`, looking through `G`, `X`, `forall` and the right side of `->` at the top."""
    found: dict[Formula, None] = {}
    stack: list[tuple[Formula, tuple[Formula, ...]]] = [(root, ())]
    while stack:
        node, context = stack.pop()
        if node.op is Op.AND:
            stack.extend((arg, context) for arg in reversed(node.args))
        elif node.op in (Op.ALWAYS, Op.NEXT, Op.FORALL, Op.IMPLIES) and len(context) < _SPLIT_DEPTH:
            stack.append((node.args[-1], (node, *context)))
        else:
            for outer in context:
                node = build(outer.op, (*outer.args[:-1], node), outer.data)
            found[node] = None
    return [f for f in found if f is not TRUE]


# Each conjunct repeats its context, so an unbounded one would make splitting quadratic.
_SPLIT_DEPTH = 32
