"""Any formula as small, ground LTL. What would be long or branching becomes a free bit between two bounds.

Each run of the original is a run of the result once those bits are filled in, so "no run" carries over.
"""

from __future__ import annotations

from collections.abc import Collection

from parasynth_hdl.model.bit_names import signal_of
from parasynth_hdl.model.formula import (
    COUNTED,
    FALSE,
    PATH_QUANTIFIERS,
    TEMPORAL,
    TRUE,
    WINDOWS,
    Formula,
    Op,
    always,
    atom,
    build,
    eventually,
    fold,
    grows_with_size,
    names_in,
    postorder,
    weak_until,
    written_out,
)
from parasynth_hdl.model.grounding import ground

from .runs import Runs, Work

_LONGEST_WRITTEN_OUT = 16
_NODE_COST = 60  # of grounding one subformula, in BDD nodes
_MOST_INDICES = 32
_FREE = "(free)"


def grounded(formula: Formula, n: int, work: Work) -> Formula:
    work.spend(_NODE_COST * sum(n ** min(len(node.free), _MOST_INDICES) for node in postorder(formula)))
    return ground(formula, n)


def roomy_size(*formulas: Formula) -> int:
    """A size at which all the indices of the formulas can differ, with processes to spare."""
    nodes = postorder(*formulas)
    indices = [each for node in nodes if node.op in (Op.SAME_INDEX, Op.LOWER_INDEX) for each in node.data]
    indices += [node.data.process for node in nodes if node.op in (Op.ATOM, Op.POINTS_AT) and node.data.process]
    reach = max((abs(index.offset) for index in indices), default=0)
    variables = max((len(node.free) for node in nodes), default=0)
    least = _LONGEST_WRITTEN_OUT + 1 if any(map(grows_with_size, formulas)) else 0
    return max(least, variables + 2 * reach + 3)


def is_bounded(formula: Formula) -> bool:
    """Whether it looks only a fixed number of cycles ahead."""
    return all(node.op not in TEMPORAL or node.op is Op.NEXT or node.op in WINDOWS for node in postorder(formula))


def is_exact(formula: Formula) -> bool:
    """Whether a result of `PlainLtl` has no free bit."""
    return not any(name.startswith(_FREE) for name in names_in(formula))


class PlainLtl:
    def __init__(self, work: Work, inputs: Collection[str] = ()) -> None:
        """`inputs` are the signals that a path may choose."""
        self._work, self._inputs = work, inputs
        self._free: dict[Formula, Formula] = {}

    def of(self, formula: Formula) -> Formula:
        return fold(formula, self._combined)

    def _combined(self, node: Formula, args: list[Formula]) -> Formula:
        if node.op in COUNTED:
            return self._counted(node, args)
        if node.op in PATH_QUANTIFIERS:
            return self._on_some_path(node, args[0]) if node.op is Op.SOME_PATH else ~self._on_some_path(node, ~args[0])
        return self._bit(node) if node.op is Op.AUTOMATON else build(node.op, args, node.data)

    def _counted(self, node: Formula, args: list[Formula]) -> Formula:
        first = args[0]
        if node.data.high.constant <= _LONGEST_WRITTEN_OUT:
            return written_out(node.op, args, node.data)
        if node.op is Op.COUNTED_WAIT:
            return always(first) | weak_until(*args) & self._bit(node)
        between = self._bit(node)
        if node.op not in WINDOWS:
            return between
        if node.data.low.constant == 0:
            between = first | between if node.op is Op.WITHIN else first & between
        return always(first) | eventually(first) & between

    def _on_some_path(self, node: Formula, body: Formula) -> Formula:
        if not Runs((), self._work).allow(body):
            return FALSE
        if all(signal_of(name) in self._inputs for name in names_in(body)):
            return TRUE
        return body | self._bit(node)

    def _bit(self, node: Formula) -> Formula:
        return self._free.setdefault(node, atom(f"{_FREE} {len(self._free)}"))
