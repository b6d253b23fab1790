"""Wired signals replaced by their definitions, with the quantifiers kept."""

from __future__ import annotations

from functools import cache

from parasynth_hdl.model.formula import INDEX_QUANTIFIERS, Formula, Index, Op, build, fold
from parasynth_hdl.model.spec import Spec


def inlined(spec: Spec, formula: Formula) -> Formula:
    """Signals that hold an index stay, since their bits depend on n."""
    wired = {signal.name: signal.wiring for signal in spec.signals if signal.wiring and not signal.holds_index}

    @cache
    def combine(node: Formula, *args: Formula) -> Formula:
        if node.op is not Op.ATOM or node.name not in wired:
            return build(node.op, args, node.data)
        name, process, bit = node.data
        wiring = wired[name]
        definition = _renamed(wiring.bits[bit or 0], name)
        if wiring.var is not None and process is not None:
            definition = _moved(definition, f"{name}.{wiring.var}", process)
        return inline(definition)

    def inline(root: Formula) -> Formula:
        return fold(root, lambda node, args: combine(node, *args))

    return inline(formula)


def _renamed(definition: Formula, signal: str) -> Formula:
    """Its variables get the signal's name in front, so that none captures an index from outside."""

    def combine(node: Formula, args: list[Formula]) -> Formula:
        if node.op in INDEX_QUANTIFIERS:
            return build(node.op, args, f"{signal}.{node.data}")
        new = {index: index._replace(var=f"{signal}.{index.var}") for index in indices_in(node) if index.var}
        return _with_indices(node, args, new)

    return fold(definition, combine)


def _moved(definition: Formula, var: str, place: Index) -> Formula:
    def combine(node: Formula, args: list[Formula]) -> Formula:
        new = {index: Index(place.var, place.offset + index.offset) for index in indices_in(node) if index.var == var}
        return _with_indices(node, args, new)

    return fold(definition, combine)


def indices_in(node: Formula) -> tuple[Index, ...]:
    """Those that the node itself names."""
    if node.op is Op.ATOM or node.op is Op.POINTS_AT:
        return () if node.data.process is None else (node.data.process,)
    return node.data if node.op is Op.SAME_INDEX or node.op is Op.LOWER_INDEX else ()


def _with_indices(node: Formula, args: list[Formula], new: dict[Index, Index]) -> Formula:
    if not new:
        return build(node.op, args, node.data)
    if node.op is Op.ATOM or node.op is Op.POINTS_AT:
        return build(node.op, args, node.data._replace(process=new[node.data.process]))
    return build(node.op, args, tuple(new.get(index, index) for index in node.data))
