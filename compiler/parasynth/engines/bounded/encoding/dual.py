"""The dual problem: a machine for the environment that reads the outputs, drives the inputs and breaks the spec.

Games are determined, so one exists if and only if the spec is unrealizable. In each cycle it sees the Moore
outputs before it sets the inputs, and the Mealy outputs only afterwards.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from parasynth_hdl.model.aig import LOW, Aig
from parasynth_hdl.model.formula import all_of
from parasynth_hdl.model.machine import Controller

from ...problem import Interface, Obligation, Problem
from .ltl import ltl_encoding
from .query import Encoding
from .template import Template


def dual_encoding(problem: Problem, exact: bool) -> Encoding:
    ours = problem.interface
    theirs = Interface(ours.outputs, ours.inputs, frozenset(() if ours.moore else ours.inputs))
    if len(problem.obligations) == 1:
        (only,) = problem.obligations
        goals = (*only.assumptions, ~all_of(only.guarantees))
    else:
        goals = (~problem.formula,)
    dual = Problem(theirs, (Obligation((), goals),))
    if not _is_mixed(ours):
        return ltl_encoding(dual, exact)
    # A letter that stood for others would stand for other Moore outputs too.
    encoding = ltl_encoding(dual, exact, without=("input-classes",))
    early = sum(1 << bit for bit, name in enumerate(ours.outputs) if name in ours.moore)
    return replace(encoding, constrain=partial(_constrain_mixed, encoding, early), checker=None)


def _is_mixed(interface: Interface) -> bool:
    return 0 < len(interface.moore) < len(interface.outputs)


def _constrain_mixed(encoding: Encoding, early: int, templates: Sequence[Template]) -> None:
    encoding.constrain(templates)
    (template,) = templates
    for row in template.mealy:
        for letter, outputs in enumerate(row):
            for name, literal in outputs.items():
                template.backend.add((-literal, row[letter & early][name]))
                template.backend.add((literal, -row[letter & early][name]))


def without_late_reads(strategy: Controller, interface: Interface) -> Controller:
    """The same strategy, with no path of gates from a Mealy output of `interface` to what it drives."""
    if not _is_mixed(interface):
        return strategy
    old, new = strategy.circuit, Aig()
    sources = {literal: new.add_input(name) for name, literal in old.inputs.items()}
    sources |= {latch.literal: new.add_latch(latch.name, latch.reset).literal for latch in old.latches}
    late = {literal: LOW for name, literal in old.inputs.items() if name not in interface.moore}
    seeing, blind = new.copy_gates(old, sources), new.copy_gates(old, sources | late)
    for ours, theirs in zip(new.latches, old.latches, strict=True):
        ours.next = seeing[theirs.next]
    new.outputs = {name: blind[literal] for name, literal in old.outputs.items()}
    return replace(strategy, circuit=new)
