"""LTL obligations as universal automata, one for each conjunct of the guarantees.

Under assumptions, a safety guarantee may be read strictly: it holds for as long as the assumptions still can.
That needs no ranks. It loses only machines that break the guarantee and then make an assumption fail, so it
loses none if the assumptions speak of inputs alone.
"""

from __future__ import annotations

import contextlib
from collections.abc import Callable, Collection, Iterable, Sequence
from functools import partial

from parasynth_hdl.model.formula import TRUE, Formula, all_of, conjuncts, implies, names_in

from ....logic.proof.omega import Automaton
from ....logic.proof.omega_translation import TooLarge, prefix_automaton, universal_automaton
from ...problem import Composition, DistributedProblem, Obligation, Problem
from ..machines.alphabet import Alphabet, full_alphabet, live_alphabet, merged_alphabet, require_few_inputs
from ..machines.table_check import TableChecker
from .lazy import require_lazily
from .query import Encoding
from .systems import ComposedSystem, MachineSystem, System
from .template import Template
from .universal import all_paths

_MAX_JOINED = 16
_REPEATED_EDGES = 80


def ltl_encoding(problem: Problem | DistributedProblem, exact: bool, without: Collection[str] = ()) -> Encoding:
    """Unless `exact`, every safety guarantee is read strictly."""
    if isinstance(problem, Problem):
        inputs = problem.interface.inputs
        require_few_inputs(set(inputs).intersection(names_in(problem.formula)))
        automata, lossless = obligation_automata(problem.obligations, inputs, exact)
        alphabet = full_alphabet(inputs) if "input-classes" in without else merged_alphabet(inputs, automata)
        constrain = partial(_constrain_machine, automata)
        return Encoding((problem.interface,), (alphabet,), constrain, lossless, TableChecker(automata, alphabet))
    alphabets = tuple(full_alphabet(each.inputs) for each in problem.templates)
    parts = []
    lossless = True
    for composition in problem.compositions:
        automata, kept = obligation_automata(composition.obligations, composition.inputs, exact)
        parts.append((composition, live_alphabet(composition.inputs, automata), automata))
        lossless &= kept
    constrain = partial(_constrain_compositions, parts, "lazy-transitions" not in without)
    return Encoding(problem.templates, alphabets, constrain, lossless)


def may_be_inexact(problem: Problem | DistributedProblem) -> bool:
    """Whether the strict reading could lose machines."""
    if isinstance(problem, Problem):
        return not all(_harmless(each, problem.interface.inputs) for each in problem.obligations)
    return not all(_harmless(each, part.inputs) for part in problem.compositions for each in part.obligations)


def _harmless(obligation: Obligation, inputs: Collection[str]) -> bool:
    return all(name in inputs for name in names_in(*obligation.assumptions))


def obligation_automata(
    obligations: Sequence[Obligation], inputs: Collection[str], exact: bool
) -> tuple[list[Automaton], bool]:
    """The automata, and whether they accept every correct machine."""
    automata: dict[Automaton, None] = {}
    lossless = True
    for obligation in obligations:
        assumption = all_of(obligation.assumptions)
        harmless = _harmless(obligation, inputs)
        guarantees = conjuncts(all_of(obligation.guarantees))
        strict = {each: prefix_automaton(assumption, each) for each in guarantees if harmless or not exact}
        unranked = {guarantee: automaton for guarantee, automaton in strict.items() if automaton}
        ranked = {each: _ranked_automaton(assumption, each) for each in guarantees if each not in unranked}
        automata |= dict.fromkeys(_joined(assumption, unranked, prefix_automaton))
        automata |= dict.fromkeys(_joined(assumption, ranked, _ranked_automaton))
        lossless &= harmless or not unranked
    return list(automata), lossless


def _ranked_automaton(assumption: Formula, guarantee: Formula) -> Automaton:
    return universal_automaton(implies(assumption, guarantee))


def _joined(
    assumption: Formula, separate: dict[Formula, Automaton], translate: Callable[[Formula, Formula], Automaton | None]
) -> Iterable[Automaton]:
    """Each automaton repeats the memory of the assumptions. Where that is most of it, one for all is smaller."""
    edges = sum(len(each.transitions) for each in separate.values())
    if assumption is not TRUE and 1 < len(separate) <= _MAX_JOINED and edges > _REPEATED_EDGES * len(separate):
        with contextlib.suppress(TooLarge):
            if (joint := translate(assumption, all_of(separate))) and len(joint.transitions) < edges:
                return [joint]
    return separate.values()


def _require(system: System, automata: Sequence[Automaton]) -> None:
    for automaton in automata:
        system.require(all_paths(system, automaton))


def _constrain_machine(automata: Sequence[Automaton], templates: Sequence[Template]) -> None:
    _require(MachineSystem(templates[0]), automata)


def _constrain_compositions(
    parts: Sequence[tuple[Composition, Alphabet, list[Automaton]]], lazy: bool, templates: Sequence[Template]
) -> None:
    for composition, alphabet, automata in parts:
        system = ComposedSystem(templates, composition, alphabet)
        if lazy and len(composition.instances) > 1 and not system.backend.has_terms:
            require_lazily(system, automata)
        else:
            _require(system, automata)
