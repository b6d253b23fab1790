"""Propositional reasoning about large formulas, by SAT. Atoms and temporal subformulas are free variables."""

from __future__ import annotations

from pysat.solvers import Solver

from parasynth_hdl.model.formula import Formula, Op

_BOOLEAN = frozenset({Op.TRUE, Op.FALSE, Op.NOT, Op.AND, Op.OR, Op.XOR, Op.IMPLIES, Op.IFF})


def entails(premise: Formula, conclusion: Formula) -> bool:
    """Exact for Boolean formulas. With temporal operators, True is still right, and False says nothing."""
    with Solver(name="cadical195") as solver:
        literals = _tseitin([premise, conclusion], solver)
        return not solver.solve(assumptions=[literals[premise], -literals[conclusion]])


def _tseitin(roots: list[Formula], solver: Solver) -> dict[Formula, int]:
    literals: dict[Formula, int] = {}
    stack = list(roots)
    while stack:
        node = stack.pop()
        operands = node.args if node.op in _BOOLEAN else ()
        if waiting := [each for each in operands if each not in literals]:
            stack += [node, *waiting]
        elif node.op is Op.NOT:
            literals[node] = -literals[operands[0]]
        elif node not in literals:
            literals[node] = len(literals) + 1
            solver.append_formula(_clauses(node.op, literals[node], [literals[each] for each in operands]))
    return literals


def _clauses(op: Op, out: int, ins: list[int]) -> list[list[int]]:
    if op in (Op.XOR, Op.IFF):
        (a, b), equal = ins, out if op is Op.IFF else -out
        return [[-equal, -a, b], [-equal, a, -b], [equal, a, b], [equal, -a, -b]]
    if op not in _BOOLEAN:
        return []
    if op is Op.IMPLIES:
        ins = [-ins[0], ins[1]]
    if op in (Op.OR, Op.IMPLIES, Op.FALSE):
        out, ins = -out, [-each for each in ins]
    return [*([-out, each] for each in ins), [out, *(-each for each in ins)]]
