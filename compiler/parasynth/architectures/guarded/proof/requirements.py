"""Each property as cases over a few workers, or the reason why no cutoff covers it.

Assumptions are kept for the tracked workers alone, which proves more than was asked.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from parasynth_hdl.errors import InputError
from parasynth_hdl.guarded.signals import names_behind
from parasynth_hdl.model.formula import (
    COUNTED,
    Formula,
    Op,
    all_of,
    any_of,
    conjuncts,
    implies,
    postorder,
    substitute,
)
from parasynth_hdl.model.grounding import ground
from parasynth_hdl.model.spec import Direction, Property, Role, Spec

from ....logic.proof.guarded import Case
from ...proof.wired_bits import wire_definitions
from .inlining import indices_in, inlined
from .instances import NoCutoff, instances


@dataclass(frozen=True)
class Requirement:
    spec: Spec
    source: Property
    cases: tuple[Case, ...]  # for every size; none if a condition is `missed`
    missed: str = ""
    localised: bool = False  # the cases assume less than the spec does

    def cases_at(self, size: int) -> Sequence[Case]:
        return self.exact_cases(size) if self.missed else [case for case in self.cases if case.tracked <= size]

    def exact_cases(self, size: int) -> list[Case]:
        """The property as written, with every worker tracked."""
        wires = wire_definitions(self.spec, size)
        assumed = substitute(ground(all_of(_assumptions(self.spec, self.source)), size), wires)
        parts = conjuncts(substitute(ground(self.source.formula, size), wires))
        return [_case(size, assumed, part, self.source) for part in parts]

    @property
    def about_some_run(self) -> bool:
        return any(node.op is Op.SOME_PATH for node in postorder(self.source.formula))


def requirements(spec: Spec, *roles: Role) -> list[Requirement]:
    """Raises InputError for a property that has no meaning in a guarded system."""
    for each in spec.with_role(Role.ASSUME):
        _check_meaning(spec, each)
    return [_requirement(spec, each) for each in spec.properties if each.role in roles]


def counts_steps(formula: Formula) -> bool:
    return any(node.op in (Op.NEXT, Op.AUTOMATON, *COUNTED) for node in postorder(formula))


def _check_meaning(spec: Spec, each: Property) -> None:
    if counts_steps(each.formula):
        raise InputError(
            f"'{each.label}' counts steps, with X, a bound or an automaton. The scheduler decides how long a guarded "
            "process waits, so the cutoffs cover only LTL without X: use F, G, U and W",
            each.position,
        )
    inputs = {signal.name for signal in spec.with_direction(Direction.INPUT)}
    for node in postorder(inlined(spec, each.formula)):
        if node.op is Op.POINTS_AT and inputs & names_behind(spec, node):
            cause = f"'{each.label}' reads '{node.name}', an index computed from inputs, which no process holds"
            raise InputError(cause, each.position)


def _assumptions(spec: Spec, of: Property) -> list[Formula]:
    return [each.formula for each in spec.with_role(Role.ASSUME)] if of.under_assumptions else []


def _requirement(spec: Spec, source: Property) -> Requirement:
    _check_meaning(spec, source)
    try:
        found = instances(inlined(spec, source.formula))
    except NoCutoff as missed:
        return Requirement(spec, source, (), str(missed))
    assumed = [part for each in _assumptions(spec, source) for part in conjuncts(inlined(spec, each))]
    kept = all_of(filter(_is_universal, assumed))
    cases = dict.fromkeys(
        _case(tracked, ground(kept, tracked), part, source) for formula, tracked in found for part in conjuncts(formula)
    )
    return Requirement(spec, source, tuple(cases), localised=any(map(indices_in, postorder(*assumed))))


def _case(tracked: int, assumed: Formula, formula: Formula, source: Property) -> Case:
    options = formula.args if formula.op is Op.OR else (formula,)
    if all(option.op is Op.SOME_PATH for option in options):
        case = Case(tracked, any_of(option.args[0] for option in options), some_run=True)
    else:
        case = Case(tracked, formula.args[0] if formula.op is Op.ALL_PATHS else implies(assumed, formula))
    if case.formula.branching:
        cause = f"in a guarded system '{source.label}' must be 'forall ...: A h' or 'forall ...: E h', with h in LTL"
        raise InputError(cause, source.position)
    return case


def _is_universal(formula: Formula) -> bool:
    try:
        instances(formula)
    except NoCutoff:
        return False
    return True
