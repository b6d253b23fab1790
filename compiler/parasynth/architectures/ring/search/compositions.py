"""Rings of fixed sizes as problems for bounded synthesis, with the same templates in all of them."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence

from parasynth_hdl.model.bit_names import process_bit, subscripts_of
from parasynth_hdl.model.formula import (
    TRUE,
    Formula,
    Op,
    always,
    atom,
    conjuncts,
    eventually,
    names_in,
    substitute,
)
from parasynth_hdl.model.grounding import bit_name, ground
from parasynth_hdl.model.spec import ENABLE, RECEIVE, SEND, TOKEN, Direction, Role, Spec, Timing

from ....engines.problem import Composition, Instance, Interface, Obligation
from ...proof.wired_bits import played_registers, register_rules, wire_definitions
from ..proof.hub import RELEASE
from ..proof.timing import plain_spec
from .hub_problem import assume_guarantee


def solo_composition(template: int, interface: Interface, obligations: tuple[Obligation, ...]) -> Iterable[Composition]:
    """One process by itself, from each of its initial states."""
    for start in range(len(interface.starts)):
        instance = Instance(template, tuple(map(atom, interface.inputs)), interface.outputs, start)
        yield Composition(interface.inputs, (instance,), obligations)


def token_wires(spec: Spec, n: int) -> dict[Formula, Formula]:
    """Each `rcv` of a ring that passes its token."""

    def offer(i: int) -> Formula:
        return _bit(SEND, i) if spec.timing is Timing.SYNCHRONOUS else _bit(SEND, i) & _bit(ENABLE, i)

    return {_bit(RECEIVE, i): offer((i - 1) % n) for i in range(n)}


def at_process(formula: Formula, i: int) -> Formula:
    """A formula over `tok`, `snd` and `rcv`, for process `i`."""
    return substitute(formula, {atom(name): _bit(name, i) for name in (TOKEN, SEND, RECEIVE)})


def with_token_wires(obligations: Iterable[Obligation], wires: Mapping[Formula, Formula]) -> tuple[Obligation, ...]:
    def wired(formulas: Iterable[Formula]) -> tuple[Formula, ...]:
        return tuple(substitute(formula, wires) for formula in formulas)

    return tuple(Obligation(wired(each.assumptions), wired(each.guarantees)) for each in obligations)


class Ring:
    """The spec's ring of `n` processes."""

    def __init__(self, spec: Spec, n: int) -> None:
        self._spec, self._plain, self._n = spec, plain_spec(spec), n
        self._wires = wire_definitions(spec, n)
        self._shared = {bit for signal in spec.signals if not signal.per_process for bit in signal.template_bits()}

    def composition(self, templates: Sequence[Interface], localised: bool, strengthened: bool) -> Composition:
        """Localised, it leaves the release of the token to each process by itself."""
        # The environment plays the registers, and is held to their rules.
        registers = played_registers(self._spec)
        inputs = (*self._plain.with_direction(Direction.INPUT), *registers)
        rules = register_rules(self._spec, registers, self._n)
        obligations = [
            Obligation((*each.assumptions, *rules), each.guarantees)
            for each in self._obligations(localised, strengthened)
        ]
        return Composition(
            tuple(bit for signal in inputs for bit in signal.bits(self._n)),
            tuple(self._instance(i, templates) for i in range(self._n)),
            with_token_wires(obligations, token_wires(self._spec, self._n)),
        )

    def _instance(self, i: int, templates: Sequence[Interface]) -> Instance:
        role = min(i, 1)
        template, start = (0, role) if len(templates) == 1 else (role, 0)
        wires = self._wires | token_wires(self._spec, self._n)
        reads = tuple(substitute(atom(self._name(bit, i)), wires) for bit in templates[template].inputs)
        drives = tuple(self._name(bit, i) for bit in templates[template].outputs)
        synchronous = self._spec.timing is Timing.SYNCHRONOUS
        return Instance(
            template, reads, drives, start, TRUE if synchronous else _bit(ENABLE, i) | wires[_bit(RECEIVE, i)]
        )

    def _name(self, template_bit: str, i: int) -> str:
        return template_bit if template_bit in self._shared else process_bit(template_bit, i)

    def _obligations(self, localised: bool, strengthened: bool) -> list[Obligation]:
        assumptions = self._ground(each.formula for each in self._plain.with_role(Role.ASSUME))
        guarantees = self._plain.with_role(Role.GUARANTEE)
        conditional = self._ground(each.formula for each in guarantees if each.under_assumptions)
        as_written = self._ground(each.formula for each in guarantees if not each.under_assumptions)
        groups: dict[tuple[Formula, ...], list[Formula]] = {}
        if not localised:
            groups[tuple(assumptions)] = [*conditional, *(at_process(RELEASE, i) for i in range(self._n))]
        for guarantee in conditional if localised else ():
            groups.setdefault(self._own_assumptions(guarantee, assumptions), []).append(guarantee)
        obligations = [each for group in groups.items() for each in assume_guarantee(*group, strengthened)]
        return [*obligations, Obligation((), tuple(as_written))] if as_written else obligations

    def _own_assumptions(self, guarantee: Formula, assumptions: Sequence[Formula]) -> tuple[Formula, ...]:
        """Those about the guarantee's own processes, the invariants, and that the token comes to each."""
        own = self._processes(guarantee)
        kept = (
            each
            for each in assumptions
            if self._processes(each) <= own or (each.op is Op.ALWAYS and not each.args[0].temporal)
        )
        return *kept, *(always(eventually(_bit(TOKEN, i))) for i in sorted(own))

    def _processes(self, formula: Formula) -> set[int]:
        return {subscripts_of(name)[0] for name in names_in(formula) if name not in self._shared}

    def _ground(self, formulas: Iterable[Formula]) -> list[Formula]:
        grounded = (substitute(ground(formula, self._n), self._wires) for formula in formulas)
        return list(dict.fromkeys(part for formula in grounded for part in conjuncts(formula)))


def _bit(name: str, i: int) -> Formula:
    return atom(bit_name(name, i))
