"""Builds a spec's wired signals and registers from operations on whole vectors.

A formula with one free index is a vector. A quantifier that relates its index to one other, as in
`exists j where j < i`, splits into the lanes below, at and above `i`, which scans cover in linear
size. Any other nest of quantifiers is expanded lane by lane.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import AbstractContextManager
from dataclasses import replace
from typing import Any, Generic, Protocol, runtime_checkable

from ..errors import InputError
from ..model.bit_names import signal_of
from ..model.design import Template
from ..model.formula import FALSE, INDEX_QUANTIFIERS, TRUE, Formula, Index, Op, any_of, atom, constant, exists, xor
from ..model.spec import Signal, Spec
from .fixed_lanes import TooManyLanes
from .lanes import Lanes, V
from .skeleton import COMPARISONS, CONNECTIVES, fold_skeleton, quantifier_depth, replace_leaves, skeleton_leaves

# Each condition on the outer index alone can double the size of a split quantifier.
_MAX_OUTER_CONDITIONS = 8
MAX_QUANTIFIER_DEPTH = 16


@runtime_checkable
class BitLoops(Protocol):
    """Lanes of a format in which the width of data stays a parameter."""

    def each_bit(self, signal: Signal) -> AbstractContextManager[Lanes[Any]]:
        """Lanes in which bit 0 of any data stands for each bit in turn."""


def drive_wired_signals(spec: Spec, lanes: Lanes[V], templates: Sequence[Template] = ()) -> None:
    """Wiring and registers, but for the registers that one of a machine's `templates` holds."""
    builder = _WiringBuilder(lanes)
    held = {signal_of(bit) for template in templates for bit in template.controller.circuit.outputs}
    for signal in spec.signals:
        if not signal.definition or (signal.register and signal.name in held):
            continue
        if max(map(quantifier_depth, signal.definition)) > MAX_QUANTIFIER_DEPTH:
            cause = f"the wiring of `{signal.name}` nests more than {MAX_QUANTIFIER_DEPTH} quantifiers"
            raise InputError(cause, signal.position)
        try:
            if signal.width_parameter and isinstance(lanes, BitLoops):
                with lanes.each_bit(signal) as inner:
                    _drive(first_bit_of(signal), _WiringBuilder(inner), inner)
            else:
                _drive(signal, builder, lanes)
        except TooManyLanes as excess:
            raise InputError(f"the wiring of `{signal.name}` {excess}", signal.position) from None


def first_bit_of(data: Signal) -> Signal:
    wiring, register = data.wiring, data.register
    return replace(
        data,
        wiring=wiring and replace(wiring, bits=wiring.bits[:1]),
        register=register and replace(register, next=register.next[:1], reset=register.reset[:1]),
    )


def _drive(signal: Signal, builder: _WiringBuilder[V], lanes: Lanes[V]) -> None:
    build = builder.vector if signal.per_process else builder.scalar
    if signal.holds_index:
        lanes.drive_lowest(signal.name, builder.vector(signal.definition[0]))
    elif signal.register is None:
        lanes.drive(signal.name, [build(bit) for bit in signal.definition])
    else:
        # Every flip-flop starts low, so it stores the difference from the reset value.
        bits = []
        for bit, (following, reset) in enumerate(zip(signal.register.next, signal.register.reset, strict=True)):
            stem = f"{signal.name}.q{'' if signal.width is None else bit}"
            stored = lanes.delayed(build(xor(following, reset)), stem)
            if reset is not FALSE:
                stored = lanes.invert(stored) if reset is TRUE else lanes.combine(Op.XOR, [stored, build(reset)])
            bits.append(stored)
        lanes.drive(signal.name, bits)


class _WiringBuilder(Generic[V]):
    def __init__(self, lanes: Lanes[V]) -> None:
        self._lanes = lanes
        self._vectors: dict[Formula, V] = {}
        self._scalars: dict[Formula, V] = {}

    def vector(self, formula: Formula) -> V:
        """A formula with at most one free index, which becomes the lane."""
        return self._connect(formula, self._vector_leaf, lambda node: bool(node.free))

    def scalar(self, formula: Formula, places: Mapping[str, Index] | None = None) -> V:
        """A formula whose free indices are at `places`."""
        return self._connect(formula, lambda leaf: self._scalar_leaf(leaf, places or {}), lambda _: True)

    def _connect(self, root: Formula, leaf: Callable[[Formula], V], enter: Callable[[Formula], bool]) -> V:
        lanes = self._lanes

        def connective(node: Formula, args: list[V]) -> V:
            if node.op is Op.NOT:
                return lanes.invert(args[0])
            if node.op is Op.IMPLIES:
                return lanes.combine(Op.OR, [lanes.invert(args[0]), args[1]])
            if node.op is Op.IFF:
                return lanes.invert(lanes.combine(Op.XOR, args))
            return lanes.combine(node.op, args)

        return fold_skeleton(root, lambda node: node.op in CONNECTIVES and enter(node), leaf, connective)

    def _scalar_leaf(self, node: Formula, places: Mapping[str, Index]) -> V:
        if not node.free:
            if node not in self._scalars:
                self._scalars[node] = self._expanded(node, {})
            return self._scalars[node]
        if len(node.free) == 1:
            return self._lanes.pick(self._vector_leaf(node), places[min(node.free)])
        return self._expanded(node, places)

    def _expanded(self, node: Formula, places: Mapping[str, Index]) -> V:
        lanes = self._lanes
        if node.op in INDEX_QUANTIFIERS:
            body = node.args[0]
            if node.free:
                terms = lanes.gather(lambda place: self.scalar(body, {**places, node.data: place}))
            else:
                terms = self.vector(body)
            return lanes.reduce(Op.AND if node.op is Op.FORALL else Op.OR, terms)
        if node.op in COMPARISONS:
            a, b = (_moved(places[each.var], each.offset) if each.var else each for each in node.data)
            return lanes.compare(node.op, a, b)
        if node is TRUE or node is FALSE:
            return lanes.constant(node is TRUE)
        value = self._signal(node)
        return value if node.data.process is None else lanes.pick(value, node.data.process)

    def _signal(self, node: Formula) -> V:
        return self._lanes.decode(node.name) if node.op is Op.POINTS_AT else self._lanes.read(node.name, node.data.bit)

    def _vector_leaf(self, node: Formula) -> V:
        if node not in self._vectors:
            self._vectors[node] = self._new_vector(node)
        return self._vectors[node]

    def _new_vector(self, node: Formula) -> V:
        lanes = self._lanes
        if not node.free:
            return lanes.spread(self.scalar(node))
        if node.op in (Op.ATOM, Op.POINTS_AT):
            return lanes.rotate(self._signal(node), node.data.process.offset)
        if node.op in COMPARISONS and not all(index.var for index in node.data):
            return self._against_constant(node)
        if node.op in INDEX_QUANTIFIERS and (split := self._split(node)) is not None:
            return self.vector(split)
        return lanes.gather(lambda place: self._expanded(node, {min(node.free): place}))

    def _against_constant(self, node: Formula) -> V:
        lanes = self._lanes
        lane, fixed = node.data if node.data[0].var else reversed(node.data)
        mask = lanes.rotate(lanes.first(), -fixed.offset)
        if node.op is Op.LOWER_INDEX:
            mask = lanes.any_above(mask) if node.data[0].var else lanes.any_below(mask)
        return lanes.rotate(mask, lane.offset)

    def _split(self, node: Formula) -> Formula | None:
        """The quantifier as a formula over its one free index, or None where the two indices are tangled."""
        inner: str = node.data
        body = node.args[0] if node.op is Op.EXISTS else ~node.args[0]
        leaves = skeleton_leaves(body)
        links = [leaf for leaf in leaves if len(leaf.free) > 1]
        conditions = [leaf for leaf in leaves if leaf.free == node.free]
        if any(link.op not in COMPARISONS for link in links) or len(conditions) > _MAX_OUTER_CONDITIONS:
            return None
        if len({frozenset(link.data) for link in links}) > 1:
            return None
        found = self._by_cases(body, inner, conditions, links)
        return found if node.op is Op.EXISTS else ~found

    def _by_cases(self, body: Formula, inner: str, conditions: list[Formula], links: list[Formula]) -> Formula:
        """`exists inner: body`, by Shannon expansion on the conditions that mention only the outer index."""
        if not conditions:
            return any_of(self._regions(body, inner, links)) if links else exists(inner, body)
        condition, *rest = conditions
        then, otherwise = (
            self._by_cases(replace_leaves(body, {condition: value}), inner, rest, links) for value in (TRUE, FALSE)
        )
        return then if then is otherwise else (condition & then) | (~condition & otherwise)

    def _regions(self, body: Formula, inner: str, links: list[Formula]) -> Iterator[Formula]:
        """One atom, bound to its vector, for each side of the outer index on which the body can hold."""
        lanes = self._lanes
        ours, theirs = sorted(links[0].data, key=lambda index: index.var != inner)
        for side, scan in ((-1, lanes.any_below), (0, lambda vector: vector), (1, lanes.any_above)):
            order = {ours: side, theirs: 0}
            answers = {link: constant(COMPARISONS[link.op](*(order[each] for each in link.data))) for link in links}
            holds = replace_leaves(body, answers)
            if holds is not FALSE:
                vector = lanes.rotate(scan(lanes.rotate(self.vector(holds), -ours.offset)), theirs.offset)
                stand_in = atom(f"region {len(self._vectors)}", Index(theirs.var))
                self._vectors[stand_in] = vector
                yield stand_in


def _moved(place: Index, offset: int) -> Index:
    return Index(place.var, place.offset + offset)
