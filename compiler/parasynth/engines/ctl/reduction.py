"""CTL* synthesis as LTL synthesis: the machine also outputs its claims and, for each `E`, the inputs of a witness path.

Whoever feeds it those inputs walks a path that must satisfy the formula, so any number k of witnesses is
sound, and one for each automaton state is complete (Bloem, Schewe, Khalimov, "CTL* synthesis via LTL synthesis", 2017).
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from parasynth_hdl.errors import InputError
from parasynth_hdl.model.formula import (
    TEMPORAL,
    TRUE,
    Formula,
    Op,
    all_of,
    always,
    atom,
    conjuncts,
    eventually,
    iff,
    implies,
    names_in,
    next_step,
    postorder,
    substitute,
    weak_until,
)

from ...logic.proof.omega_translation import buchi_automaton
from ...logic.proof.spot_bridge import has_automaton
from ...logic.search.path_formulas import globally, is_recurrence
from ...logic.search.state_formulas import StateFormula
from ..negation import negation_normal_form
from ..problem import Composition, DistributedProblem, Instance, Interface, Obligation, Problem
from .labelling import Labelling, label

_REST = "_rest"


def reduce_to_ltl(problem: Problem, k: int | None = None) -> Problem:
    """The LTL problem with at most `k` witnesses for each `E`. With no `k` it is realizable just when `problem` is."""
    return _reduced(problem, _Reduction.of(problem), k) if problem.formula.branching else problem


def with_shared_witness(problem: Problem) -> Problem | None:
    """The LTL problem in which one path serves every `E`, or None if that saves no outputs."""
    reduction = _Reduction.of(problem)
    own, shared = (_reduced(problem, each, 1) for each in (reduction, replace(reduction, shared=True)))
    return shared if len(shared.interface.outputs) < len(own.interface.outputs) else None


def _reduced(problem: Problem, reduction: _Reduction, k: int | None) -> Problem:
    ports = problem.interface
    added, obligations = reduction.with_witnesses(k)
    return Problem(replace(ports, outputs=ports.outputs + added, moore=ports.moore.union(added)), obligations)


def reduce_distributed(problem: DistributedProblem, k: int) -> DistributedProblem:
    """Witnesses depend on the whole state, so they come from one more process, which reads every input."""
    templates, compositions = list(problem.templates), []
    for composition in problem.compositions:
        added, obligations = _Reduction.of(composition).with_witnesses(k)
        instances = composition.instances
        if added:
            instances += (Instance(len(templates), tuple(map(atom, composition.inputs)), added),)
            templates.append(Interface(composition.inputs, added, frozenset(added)))
        compositions.append(Composition(composition.inputs, instances, obligations))
    return DistributedProblem(tuple(templates), tuple(compositions))


def complete_bound(problem: Problem | DistributedProblem) -> int:
    """The least k from which more witnesses change nothing."""
    parts: Sequence[Problem | Composition] = (problem,) if isinstance(problem, Problem) else problem.compositions
    reductions = map(_Reduction.of, parts)
    return max((each.witnesses_needed(f) for each in reductions for f in each.labelling.state_formulas), default=1)


def single_semantics(problem: Problem) -> Problem:
    """For tools that take only Moore or only Mealy outputs: in a mix, the Mealy ones come a cycle late."""
    ports = problem.interface
    late = {atom(name): next_step(atom(name)) for name in ports.outputs if name not in ports.moore}
    if not late or not ports.moore:
        return problem
    if has_automaton(problem.formula):
        raise InputError("a Mealy spec with both an automaton and A or E cannot be converted; try semantics moore")

    def delayed(formulas: tuple[Formula, ...]) -> tuple[Formula, ...]:
        return tuple(substitute(formula, late) for formula in formulas)

    obligations = tuple(Obligation(delayed(o.assumptions), delayed(o.guarantees)) for o in problem.obligations)
    return Problem(replace(ports, moore=frozenset(ports.outputs)), obligations)


@dataclass(frozen=True)
class _Reduction:
    labelling: Labelling
    read_later: frozenset[str]  # the claims that matter beyond the initial state
    shared: bool = False

    @staticmethod
    def of(part: Problem | Composition) -> _Reduction:
        labelling = _without_persistence(label(part))
        return _Reduction(labelling, _read_later(labelling))

    def witnesses_needed(self, formula: StateFormula) -> int:
        """Two witnesses that meet in the same automaton state can go on as one."""
        if formula.universal or not self.labelling.inputs or formula.claim not in self.read_later:
            return 1
        automaton = buchi_automaton(formula.path)
        decided = automaton.sinks(accepting=True)
        settled = self.labelling.moore.union(each.claim for each in self.labelling.state_formulas)
        # A state needs no direction if it accepts at once, or not at all, on what the machine's state shows.
        steered = {
            edge.source
            for edge in automaton.transitions
            if edge.target not in decided or any(name not in settled for cube in edge.label for name, _ in cube)
        }
        return max(1, len(steered))

    def with_witnesses(self, k: int | None) -> tuple[tuple[str, ...], tuple[Obligation, ...]]:
        """The new outputs, and the obligations over them."""
        forced = dict.fromkeys(self._forced_claims(), TRUE)
        promises = [promise for formula in self.labelling.state_formulas for promise in self._promises(formula, k)]

        def settled(formulas: Sequence[Formula]) -> tuple[Formula, ...]:
            return tuple(part for formula in formulas for part in conjuncts(substitute(formula, forced)))

        given = self.labelling.obligations
        conditional = [Obligation(settled(o.assumptions), settled(o.guarantees)) for o in given if o.assumptions]
        plain = settled([*(each for o in given if not o.assumptions for each in o.guarantees), *promises])
        obligations = (*conditional, Obligation((), plain))
        claims = tuple(formula.claim for formula in self.labelling.state_formulas)
        added = tuple(name for name in names_in(*(o.formula for o in obligations)) if name.startswith(claims))
        return added, obligations

    def _forced_claims(self) -> Iterator[Formula]:
        """The claims that must be raised wherever they are read. They need no output."""
        required = {each for o in self.labelling.obligations if not o.assumptions for each in o.guarantees}
        for formula in self.labelling.state_formulas:
            claim = atom(formula.claim)
            if always(claim) in required or (claim in required and formula.claim not in self.read_later):
                yield claim

    def _promises(self, formula: StateFormula, k: int | None) -> Iterator[Formula]:
        """What raising the claim commits the machine to."""
        if formula.universal:
            cases = [(TRUE, formula.path)]
        else:
            count = 1 if k == 1 else self.witnesses_needed(formula)
            choices = _choices(formula.claim, min(count, k or count))
            cases = [(chosen, self._along_witness(formula, j)) for j, chosen in enumerate(choices)]
        for chosen, path in cases:
            promise = implies(atom(formula.claim) & chosen, path)
            yield globally(promise) if formula.claim in self.read_later else promise

    def _along_witness(self, formula: StateFormula, number: int) -> Formula:
        path, stays = formula.path, _is_invariant(formula.path)
        # `EF EG p` needs directions only where `EG p` is not claimed, so the two can use the same outputs.
        owner = formula.claim.removesuffix(_REST) if stays else formula.claim
        if self.shared:
            owner = self.labelling.state_formulas[0].claim.removesuffix(_REST)
        inputs = enumerate(self.labelling.inputs)
        follows = all_of(iff(atom(name), atom(f"{owner}_path{number}_in{i}")) for i, name in inputs)
        # The environment can always stay on the path, so the safety property asks no more than the other.
        return weak_until(path.args[0], ~follows) if stays else eventually(~follows) | path


def _is_invariant(path: Formula) -> bool:
    return path.op is Op.ALWAYS and not path.args[0].temporal


def _choices(claim: str, count: int) -> list[Formula]:
    """Conditions on new outputs, of which exactly one holds."""
    conditions, none_yet = [], TRUE
    for number in range(count - 1):
        bit = atom(f"{claim}_takes{number}")
        conditions.append(none_yet & bit)
        none_yet &= ~bit
    return [*conditions, none_yet]


def _without_persistence(labelling: Labelling) -> Labelling:
    """`EFG p` as `EF EG p`: the machine tells when `G p` starts, which games solve far faster."""
    formulas = []
    for formula in labelling.state_formulas:
        path = negation_normal_form(formula.path)
        if not formula.universal and path.op is Op.EVENTUALLY and not is_recurrence(path):
            rest = StateFormula(formula.claim + _REST, False, path.args[0])
            formulas.append(rest)
            path = eventually(atom(rest.claim))
        formulas.append(replace(formula, path=path))
    return replace(labelling, state_formulas=tuple(formulas))


def _read_later(labelling: Labelling) -> frozenset[str]:
    def under_temporal(*roots: Formula) -> list[str]:
        return names_in(*(node for node in postorder(*roots) if node.op in TEMPORAL))

    later = set(under_temporal(*(obligation.formula for obligation in labelling.obligations)))
    for formula in reversed(labelling.state_formulas):
        later.update(names_in(formula.path) if formula.claim in later else under_temporal(formula.path))
    return frozenset(later)
