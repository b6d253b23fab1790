"""CTL* problems made ready for the size search of bounded synthesis, over all input letters or a sample of them.

With a sample, a witness path may use only its letters, and any other input is answered like a letter that
starts all the universal runs that it does. That is sound, loses machines, and keeps the encoding small.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from typing import TypeAlias

from parasynth_hdl.model.formula import TRUE

from ...logic.proof.omega import Automaton, Label, Transition
from ..bounded.encoding.query import Encoder, Encoding
from ..bounded.encoding.systems import ComposedSystem, MachineSystem
from ..bounded.encoding.template import Template
from ..bounded.machines.alphabet import Alphabet, full_alphabet, merged_alphabet
from ..problem import Composition, DistributedProblem, Problem
from .aht import HesitantConstraints
from .direct import DirectConstraints
from .labelling import label

_Constraints: TypeAlias = DirectConstraints | HesitantConstraints
_METHODS: dict[str, type[_Constraints]] = {"direct": DirectConstraints, "aht": HesitantConstraints}


def ctl_encoder(method: str, sampled: bool = False) -> Encoder:
    return partial(_encoding, method, sampled)


def _encoding(method: str, sampled: bool, problem: Problem | DistributedProblem, exact: bool) -> Encoding:
    if isinstance(problem, DistributedProblem):
        parts = [(each, _METHODS[method](label(each))) for each in problem.compositions]
        alphabets = tuple(full_alphabet(template.inputs) for template in problem.templates)
        return Encoding(problem.templates, alphabets, partial(_constrain_compositions, parts))
    inputs = problem.interface.inputs
    constraints = _METHODS[method](label(problem))
    alphabet = _sampled_alphabet(inputs, constraints) if sampled and not exact else full_alphabet(inputs)
    complete = len(alphabet.letters) == 1 << len(inputs)
    return Encoding((problem.interface,), (alphabet,), partial(_constrain_machine, constraints), complete)


def _constrain_machine(constraints: _Constraints, templates: Sequence[Template]) -> None:
    constraints.add_to(MachineSystem(templates[0]))


def _constrain_compositions(parts: Sequence[tuple[Composition, _Constraints]], templates: Sequence[Template]) -> None:
    for composition, constraints in parts:
        constraints.add_to(ComposedSystem(templates, composition))


def _sampled_alphabet(inputs: Sequence[str], constraints: _Constraints) -> Alphabet:
    """All inputs low, each high alone, one valuation for each case of a witness's step, and what `A` needs."""
    cases = {frozenset(name for name, high in cube if high) for each in constraints.labels(False) for cube in each}
    samples = [(), *([name] for name in inputs), *sorted(map(sorted, cases))]
    # A label that only one valuation satisfies makes that valuation a letter.
    minterms: list[Label] = [(tuple((name, name in high) for name in inputs),) for high in samples]
    edges = tuple(Transition(0, each, 0) for each in (*constraints.labels(True), *minterms))
    return merged_alphabet(inputs, [Automaton(1, 0, edges, TRUE)])
