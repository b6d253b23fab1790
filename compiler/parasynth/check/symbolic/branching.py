"""CTL* with inputs, from the inside out: each `A` or `E` becomes a set of latch states, and so a new probe.

An input, and with it a Mealy output, belongs to the path, so each quantifier chooses it afresh. What
remains is LTL. Emerson and Lei, "Modalities for model checking" (1987).
"""

from __future__ import annotations

from collections.abc import Sequence

from parasynth_hdl.model.aig import HIGH, LOW, Aig
from parasynth_hdl.model.formula import PATH_QUANTIFIERS, Formula, Op, atom, build, fold
from parasynth_hdl.model.formula_text import formula_text
from parasynth_hdl.model.trace import Trace

from ..circuit.cone import extensible
from ..goals import Goal
from ..replay import counterexample
from .model import Model
from .space import Bdd, cofactors

_NAME_LENGTH = 40


class BranchingChecker:
    def __init__(self, circuit: Aig, goals: Sequence[Goal]) -> None:
        self._circuit = extensible(circuit)
        self._model = Model(circuit, (), [each for goal in goals for each in (*goal.assumptions, goal.formula)])
        self._probes: dict[Formula, Formula] = {}

    def counterexample(self, goal: Goal) -> Trace | None:
        """Its cycles also show the value of each state formula."""
        goal = Goal(goal.label, tuple(map(self._linear, goal.assumptions)), self._linear(goal.formula))
        model = Model(self._circuit, goal.assumptions, [goal.formula]) if goal.assumptions else self._model
        run = model.violation(goal.formula)
        return None if run is None else counterexample(self._circuit, goal, run)

    def _linear(self, formula: Formula) -> Formula:
        def combine(node: Formula, args: list[Formula]) -> Formula:
            if node.op not in PATH_QUANTIFIERS:
                return build(node.op, args, node.data)
            if node not in self._probes:
                exists = node.op is Op.SOME_PATH
                states = self._model.states_with_path(args[0] if exists else ~args[0])
                self._probes[node] = self._probe(node, states if exists else ~states)
            return self._probes[node]

        return fold(formula, combine)

    def _probe(self, node: Formula, states: Bdd) -> Formula:
        name = f"({formula_text(node, _NAME_LENGTH)})"
        while name in self._circuit.probes:
            name += "'"
        states = self._model.simplified(states)
        self._model.define(name, states)
        self._circuit.probes[name] = self._gates(states)
        return atom(name)

    def _gates(self, root: Bdd) -> int:
        model = self._model
        literals = {model.space.true: HIGH, model.space.false: LOW}
        pending = [root]
        while pending:
            node = pending.pop()
            if node not in literals:
                low, high = cofactors(node)
                if low in literals and high in literals:
                    latch = model.cone.origin[model.literals[node.var]]
                    literals[node] = self._circuit.mux(latch, literals[high], literals[low])
                else:
                    pending += node, low, high
        return literals[root]
