"""SAT over one cycle of a circuit that may still grow. Only the gates that a question needs become clauses."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from pysat.solvers import Solver

from parasynth_hdl.model.aig import HIGH, Aig


class StepSolver:
    """Everything is said in the circuit's literals."""

    def __init__(self, aig: Aig) -> None:
        self._aig = aig
        self._solver = Solver("minisat22", bootstrap_with=[[_signed(HIGH)]])
        self._operands: dict[int, tuple[int, int]] = {}
        self._known = {0}
        self.required: list[int] = []

    def require(self, literal: int) -> None:
        self.load([literal])
        self._solver.add_clause([_signed(literal)])
        self.required.append(literal)

    def load(self, literals: Iterable[int]) -> None:
        # Gates are only ever appended, so the newest are at the end.
        newest = zip(range(len(self._aig.gates) - len(self._operands)), reversed(self._aig.gates.items()), strict=False)
        self._operands.update([(gate, pair) for _, (pair, gate) in newest])
        pending = [literal & ~1 for literal in literals]
        while pending:
            if (gate := pending.pop()) not in self._known:
                self._known.add(gate)
                if gate in self._operands:
                    a, b = self._operands[gate]
                    out, left, right = _signed(gate), _signed(a), _signed(b)
                    self._solver.append_formula([[-out, left], [-out, right], [out, -left, -right]])
                    pending += a & ~1, b & ~1

    def prefer(self, values: Sequence[bool]) -> None:
        """Where it has the choice, the solver takes these values."""
        self._solver.set_phases([_signed(literal ^ values[literal ^ 1]) for literal in self._known])

    def conflict(self, state: Iterable[int], wanted: Sequence[int]) -> tuple[list[int], set[int]] | None:
        """None if the wanted literals can all be high in the state. Otherwise, the part of each that is to blame."""
        self.load(wanted)
        state = [literal for literal in state if literal & ~1 in self._known]
        if self._solver.solve([_signed(literal) for literal in (*state, *wanted)]):
            return None
        core = set(self._solver.get_core() or ())
        cause = [literal for literal in state if _signed(literal) in core]
        return cause, {literal for literal in wanted if _signed(literal) in core}.difference(cause)

    def inputs(self) -> dict[str, bool]:
        """The inputs that the last solution speaks of."""
        model = self._solver.get_model()
        known = ((name, each >> 1) for name, each in self._aig.inputs.items() if each in self._known)
        return {name: model[variable] > 0 for name, variable in known if variable < len(model)}


def _signed(literal: int) -> int:
    variable = (literal >> 1) + 1
    return -variable if literal & 1 else variable
