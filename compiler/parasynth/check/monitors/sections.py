"""Sorts a spec into AIGER 1.9's sections.

Safety parts are alarms: `constraints` for assumptions and `bad` for the rest. What no alarm covers is a
tableau: an assumption's gives `fairness`, and that of a negated guarantee gives `justice`.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence, Set

from parasynth_hdl.model.aig import HIGH, LOW, Aig
from parasynth_hdl.model.design import Design
from parasynth_hdl.model.formula import TRUE, Formula, all_of, conjuncts, implies, names_in
from parasynth_hdl.model.monitors import GUESS, Monitors
from parasynth_hdl.model.spec import Role, Spec
from parasynth_hdl.netlist import elaborate

from ..circuit.cone import extensible, fresh_input
from ..goals import Goal, split
from ..instances import TOO_LARGE, TOO_LARGE_NOTE, ground_spec
from ..temporal.fragments import is_safety, safety_part
from ..temporal.tableau import add_tableau
from .alarm import TooManyStates, alarm
from .false_alarms import false_alarms

_TRIAL_SIZE = 4  # the monitors of a larger ring are tried at this size
_BRANCHING_NOTE = "no monitor can watch a path quantifier"
_EXCUSED_NOTE = "no assertion, since the design breaks it on runs that are bound to break an assumption later"
_TOO_MANY_STATES_NOTE = "left out of the assertions and assumptions in part, since its monitor would be too large"

_Parts = Mapping[str, Sequence[Formula]]  # by label


def monitors(spec: Spec, n: int, design: Design | None = None) -> Monitors:
    """With `design`, a label whose alarm would ring although the design keeps the spec is justice instead."""
    if design is None or not spec.with_role(Role.ASSUME):
        return _monitors(spec, n, set())
    size = spec.size or min(n, _TRIAL_SIZE)
    trial = _monitors(spec, size, set())
    excused = false_alarms(elaborate(design, size), trial.safety, ground_spec(spec, size)[1])
    return trial if size == n and not excused else _monitors(spec, n, excused)


def _monitors(spec: Spec, n: int, excused: Set[str]) -> Monitors:
    assumed, goals = ground_spec(spec, n)
    assumptions = {label: conjuncts(formula) for label, formula in assumed.items() if not _obstacle(formula)}
    blind = next(filter(None, map(_obstacle, assumed.values())), "")
    properties, notes = {}, []
    for goal in goals:
        obstacles = {part: (blind if goal.assumptions else "") or _obstacle(part) for part in _parts(goal)}
        properties[goal.label] = [part for part, obstacle in obstacles.items() if not obstacle]
        if obstacle := next(filter(None, obstacles.values()), ""):
            notes.append((goal.label, f"{'partly' if properties[goal.label] else 'not'} monitored: {obstacle}"))
    notes += ((label, _EXCUSED_NOTE) for label in properties if label in excused)
    sections = _Sections(assumptions, properties)
    safety, complete = sections.build(excused)
    notes += ((label, _TOO_MANY_STATES_NOTE) for label in sections.oversized)
    return Monitors(safety, complete, tuple(notes))


def _parts(goal: Goal) -> list[Formula]:
    parts = split(Goal(goal.label, (), goal.formula))
    return [implies(all_of(part.assumptions), part.formula) for part in parts]


def _obstacle(formula: Formula) -> str:
    return TOO_LARGE_NOTE if formula is TOO_LARGE else _BRANCHING_NOTE if formula.branching else ""


class _Sections:
    def __init__(self, assumptions: _Parts, properties: _Parts) -> None:
        self._assumptions, self._properties = assumptions, properties
        self.oversized: dict[str, None] = {}
        self._aig = aig = Aig()
        formulas = (part for parts in (*assumptions.values(), *properties.values()) for part in parts)
        self._bits = {name: fresh_input(aig) for name in names_in(*formulas)}
        begun = aig.add_latch("")
        begun.next = HIGH
        self._first_cycle = begun.literal ^ 1

    def build(self, excused: Set[str]) -> tuple[Aig, Aig]:
        """The safety monitor, and the complete one."""
        aig = self._aig
        assumed, owed = {}, {}
        for label, parts in self._assumptions.items():
            rings, assumed[label] = self._alarms(label, parts)
            if rings != LOW:
                aig.constraints[label] = rings ^ 1
        for label, parts in self._properties.items():
            rings, owed[label] = (LOW, list(parts)) if label in excused else self._alarms(label, parts)
            if rings != LOW:
                aig.bad[label] = rings
        safety = self._named()
        for label, parts in assumed.items():
            if parts:
                self._add_fairness(label, all_of(parts))
        for label, parts in owed.items():
            if parts:
                self._add_justice(label, all_of(parts))
        return safety, self._named()

    def _alarms(self, label: str, parts: Sequence[Formula]) -> tuple[int, list[Formula]]:
        """One alarm for the parts, and those that it does not cover in full."""
        alarms, uncovered = [], []
        for part in parts:
            covered = is_safety(part)
            try:
                if (safe := part if covered else safety_part(part)) is not TRUE:
                    alarms.append(alarm(self._aig, self._bits, safe, self._first_cycle))
            except TooManyStates:
                covered, self.oversized[label] = False, None
            if not covered:
                uncovered.append(part)
        return self._aig.any_of(alarms), uncovered

    def _add_fairness(self, label: str, formula: Formula) -> None:
        aig = self._aig
        tableau = add_tableau(aig, self._bits, formula)
        if tableau.valid:
            aig.constraints[label] = aig.all_of([aig.constraints.get(label, HIGH), *tableau.valid])
        names = [f"{label}.{number}" for number in range(len(tableau.fair))] if len(tableau.fair) != 1 else [label]
        aig.fairness.update(zip(names, tableau.fair, strict=True))

    def _add_justice(self, label: str, formula: Formula) -> None:
        aig = self._aig
        tableau = add_tableau(aig, self._bits, ~formula)
        spoilt = aig.add_latch("")
        spoilt.next = aig.or_(spoilt.literal, aig.all_of(tableau.valid) ^ 1)
        aig.justice[label] = [spoilt.literal ^ 1, *tableau.fair]

    def _named(self) -> Aig:
        """A copy in which each input is named after the bit that it watches, or as a guess."""
        result = extensible(self._aig)
        guesses = list(self._aig.inputs.values())[len(self._bits) :]
        result.inputs = self._bits | {f"{GUESS}[{number}]": literal for number, literal in enumerate(guesses)}
        return result
