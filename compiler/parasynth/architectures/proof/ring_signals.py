"""A ring's signals as one process sees them: what it reads and drives, and what the wiring means.

A register is outside the processes, so they read it as one more input.
"""

from __future__ import annotations

import itertools
from collections.abc import Callable, Collection, Iterator
from dataclasses import replace
from functools import cached_property

from parasynth_hdl.model.formula import (
    INDEX_QUANTIFIERS,
    Formula,
    Index,
    Op,
    always,
    atom,
    build,
    fold,
    forall,
    iff,
    implies,
    lower_index,
    names_in,
    next_step,
    same_index,
)
from parasynth_hdl.model.spec import RECEIVE, SEND, TOKEN, Signal, Spec, Wiring

from .indices import FIRST_PROCESS, all_terms, bind
from .wired_bits import played_registers

_EACH = "each process"


class RingSignals:
    def __init__(self, spec: Spec) -> None:
        self._spec = spec
        self._signals = {signal.name: signal for signal in spec.signals}
        self._from_inputs: dict[str, bool] = {}
        self.driven = frozenset({TOKEN, SEND, *(signal.name for signal in spec.synthesized)})
        self.synthesized_bits = tuple(bit for signal in spec.synthesized for bit in signal.template_bits())
        self.readable = {s.name: s for s in spec.signals if self._is_from_inputs(s.name) and not s.holds_index}

    @cached_property
    def readable_bits(self) -> tuple[str, ...]:
        return (*(bit for signal in self.readable.values() for bit in signal.template_bits()), RECEIVE)

    def is_plain_local(self, name: str) -> bool:
        """Whether each process has its own copy of the signal, and no wiring defines it."""
        signal = self._signals.get(name)
        return signal is None or (signal.per_process and not signal.definition)

    def is_template_signal(self, name: str) -> bool:
        """False for `en`, and for a process number in binary, whose width depends on n."""
        return name in self.driven or name in self.readable or name == RECEIVE

    def names_a_constant(self, formula: Formula) -> bool:
        """Whether it names a process by its number, itself or through wiring."""
        cone = self._spec.cone(formula)
        behind = (bit for signal in self._spec.signals if signal.name in cone for bit in signal.definition)
        return any(term.var is None for each in (formula, *behind) for term in all_terms(each))

    def inlined(self, formula: Formula) -> Formula:
        """With each wired signal that no process can read replaced by its definition."""
        return self._inlined(formula, lambda name: name not in self.readable)

    def unwired(self, formula: Formula, kept: Collection[str] = ()) -> Formula:
        return self._inlined(formula, lambda name: name not in kept)

    def wiring_facts(self) -> Iterator[Formula]:
        """What always holds of the wired signals and the registers that a process can read."""
        return itertools.chain(self.wire_facts(), self.register_facts())

    def wire_facts(self) -> Iterator[Formula]:
        for signal in self.readable.values():
            for wire in _atoms(signal) if signal.wiring else ():
                yield forall(_EACH, always(iff(wire, self.inlined(_definition(signal, wire)))))

    def register_facts(self) -> Iterator[Formula]:
        for signal in played_registers(self._spec):
            assert signal.register is not None
            for wire in _atoms(signal):
                reset, following = (
                    _definition(replace(signal, wiring=Wiring(bits, signal.register.var)), wire)
                    for bits in (signal.register.reset, signal.register.next)
                )
                yield forall(_EACH, iff(wire, reset))
                yield forall(_EACH, always(iff(next_step(wire), self.inlined(following))))

    def _is_from_inputs(self, name: str) -> bool:
        if name not in self._from_inputs:
            signal = self._signals.get(name)
            if signal is None or signal.wiring is None:
                self._from_inputs[name] = signal is not None and signal.name not in self.driven
            else:
                self._from_inputs[name] = all(map(self._is_from_inputs, names_in(*signal.wiring.bits)))
        return self._from_inputs[name]

    def _inlined(self, formula: Formula, wanted: Callable[[str], bool]) -> Formula:
        def combine(node: Formula, args: list[Formula]) -> Formula:
            signal = self._signals.get(node.name) if node.op in (Op.ATOM, Op.POINTS_AT) else None
            if signal is None or signal.wiring is None or not wanted(signal.name):
                return build(node.op, args, node.data)
            if signal.holds_index and node.op is Op.ATOM:
                return node
            return self._inlined(_definition(signal, node), wanted)

        return fold(formula, combine)


def _atoms(signal: Signal) -> list[Formula]:
    process = Index(_EACH) if signal.per_process else None
    return [atom(signal.name, process, bit) for bit in ((None,) if signal.width is None else range(signal.width))]


def _definition(signal: Signal, use: Formula) -> Formula:
    wiring = signal.wiring
    assert wiring is not None
    process = use.data.process
    # A name with a space is no user's, and one that holds the argument's name differs from it.
    owner = f"{signal.name} of {process.var if process else None}"
    body = _with_own_variables(wiring.bits[use.data.bit or 0], owner)

    def at(term: Index) -> Formula:
        return bind(body, wiring.var, term) if wiring.var else body

    if not wiring.lowest:
        return at(process)
    other = Index(owner)
    none_below = forall(owner, implies(lower_index(other, process), ~at(other)))
    return at(process) & none_below | same_index(process, FIRST_PROCESS) & forall(owner, ~at(other))


def _with_own_variables(formula: Formula, owner: str) -> Formula:
    """Rename the bound variables, so that none captures a variable of the place where it is inlined."""

    def combine(node: Formula, args: list[Formula]) -> Formula:
        if node.op not in INDEX_QUANTIFIERS:
            return build(node.op, args, node.data)
        fresh = f"{node.data} in {owner}"
        return build(node.op, [bind(args[0], node.data, Index(fresh))], fresh)

    return fold(formula, combine)
