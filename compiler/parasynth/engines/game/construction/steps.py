"""Judges a whole transition relation at once, from the signals' present and previous values.

A spec in the style of GR(1) has hundreds of lines that relate one cycle to the next. A monitor for each would be slow
to build and to use. Instead their conjunction `f` becomes `X step`, where the atom `step` says that `f` held one cycle
ago; by then that is known.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

from parasynth_hdl.model.formula import (
    FALSE,
    TRUE,
    Formula,
    Op,
    all_of,
    atom,
    build,
    implies,
    next_step,
    postorder,
    weak_until,
)

from ...bdds import Bdd, Manager, connective
from .pieces import is_universal
from .shaping import normal_form

_CONNECTIVES = frozenset({Op.NOT, Op.AND, Op.OR, Op.IMPLIES, Op.IFF, Op.XOR})
_FAR = 2
# Fewer lines under one `W`, or a smaller or sparser invariant, are better off with monitors of their own.
_MANY_LINES = 8
_MANY_NODES = 200
_NODES_PER_SIGNAL = 8


class _Scope(NamedTuple):
    """`guard -> (line W stop)`, of which `G line` is a case."""

    guard: Formula
    stop: Formula


def with_steps(formulas: Sequence[Formula]) -> tuple[list[Formula], dict[str, Formula]]:
    """Equivalent formulas, and for each of their new atoms what it says about the previous cycle."""
    nodes = postorder(*formulas)
    rewriter = _Rewriter(nodes)
    results: dict[Formula, Formula] = {}
    outer = set(formulas)
    for node in reversed(nodes):
        if node in outer and node.op in _CONNECTIVES and rewriter.ahead[node] == _FAR:
            outer.update(node.args)
    for node in filter(outer.__contains__, nodes):
        if node.op in _CONNECTIVES and rewriter.ahead[node] == _FAR:
            lines = rewriter.merged(node.args) if node.op is Op.AND else node.args
            results[node] = build(node.op, [results.get(line, line) for line in lines])
    return [results.get(each, each) for each in formulas], {name: step for step, name in rewriter.names.items()}


class _Rewriter:
    def __init__(self, nodes: Sequence[Formula]) -> None:
        self.names: dict[Formula, str] = {}
        self.ahead: dict[Formula, int] = {TRUE: 0, FALSE: 0}  # how far a formula looks, up to _FAR
        for node in nodes:
            if not node.temporal:
                self.ahead[node] = 0
            elif node.op in _CONNECTIVES:
                self.ahead[node] = max(map(self.ahead.__getitem__, node.args))
            else:
                self.ahead[node] = 1 if node.op is Op.NEXT and not node.args[0].temporal else _FAR

    def merged(self, lines: Sequence[Formula]) -> list[Formula]:
        scopes: dict[_Scope, dict[Formula, Formula]] = {}
        for line in lines:
            guarded = line.op is Op.IMPLIES and not line.args[0].temporal
            guard, loop = line.args if guarded else (TRUE, line)
            if loop.op in (Op.ALWAYS, Op.WEAK_UNTIL) and max(map(self.ahead.__getitem__, loop.args)) == 1:
                stop = FALSE if loop.op is Op.ALWAYS else loop.args[1]
                scopes.setdefault(_Scope(guard, stop), {})[line] = loop.args[0]
        replaced: dict[Formula, Formula] = {}
        for (guard, stop), bodies in scopes.items():
            if not _is_dense(all_of(bodies.values())):
                if stop is FALSE or len(bodies) < _MANY_LINES:
                    continue
                if not stop.temporal:
                    # One latch for a pending demand is less than one for each signal that raised it.
                    bodies = {line: body for line, body in bodies.items() if not is_universal(normal_form(body))}
            if bodies:
                step = self._step(all_of(bodies.values()))
                late = next_step(weak_until(step, self._step(stop))) if stop.temporal else None
                replaced |= dict.fromkeys(bodies, implies(guard, late or weak_until(next_step(step), stop)))
        return [replaced.get(line, line) for line in lines]

    def _step(self, formula: Formula) -> Formula:
        return atom(self.names.setdefault(formula, f"\0step{len(self.names)}"))


def _is_dense(relation: Formula) -> bool:
    nodes = postorder(relation)
    signals = sum(node.op is Op.ATOM for node in nodes)
    return sum(node.temporal for node in nodes) >= max(_MANY_NODES, _NODES_PER_SIGNAL * signals)


def step_values(manager: Manager, steps: Mapping[str, Formula], previous: Callable[[str], Bdd]) -> dict[str, Bdd]:
    """Each step as a set of moves. `previous` gives the latch that holds a signal's last value."""
    nodes = postorder(*steps.values())
    earlier = set(steps.values())
    later: set[Formula] = set()
    for node in reversed(nodes):
        if node in later:
            later.update(node.args)
        if node in earlier:
            (later if node.op is Op.NEXT else earlier).update(node.args)
    registers = {node: previous(node.name) for node in nodes if node.op is Op.ATOM and node in earlier}
    now: dict[Formula, Bdd] = {}
    before = dict(registers)
    for node in nodes:
        if node in later:
            args = [now[arg] for arg in node.args]
            now[node] = manager.var(node.name) if node.op is Op.ATOM else connective(manager, node.op, args)
        if node.op is Op.NEXT:
            before[node] = now[node.args[0]]
        elif node in earlier and node not in registers:
            before[node] = connective(manager, node.op, [before[arg] for arg in node.args])
    return {name: before[formula] for name, formula in steps.items()}
