"""Formulas of one size whose atoms name their process by number."""

from __future__ import annotations

from parasynth_hdl.model.bit_names import signal_of, subscripts_of
from parasynth_hdl.model.formula import Formula, Index, Op, atom, postorder, substitute
from parasynth_hdl.model.grounding import ground

from ...proof.indices import all_terms


def numbered_processes(formula: Formula) -> list[int]:
    return [term.offset for term in all_terms(formula) if term.var is None]


def expanded(formula: Formula, n: int) -> Formula:
    """Without quantifiers, like `ground`, but each atom keeps its signal, process and bit apart."""
    nodes = postorder(formula)
    if not any(node.free for node in nodes) or any(node.op is Op.POINTS_AT for node in nodes):
        return formula
    per_process = {node.name for node in nodes if node.op is Op.ATOM and node.data.process}
    grounded = ground(formula, n)
    atoms = {node: _parsed(node.name, per_process) for node in postorder(grounded) if node.op is Op.ATOM}
    return substitute(grounded, atoms)


def _parsed(bit: str, per_process: set[str]) -> Formula:
    name, (first, second, *_) = signal_of(bit), (*subscripts_of(bit), None, None)
    return atom(name, Index(None, first or 0), second) if name in per_process else atom(name, None, first)
