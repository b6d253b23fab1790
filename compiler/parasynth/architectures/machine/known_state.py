"""Synthesis around the state that a spec already gives: registers, and buses with a start and a next value.

That state is first left to the environment, so the game is small and the circuit holds it exactly once.
A win there is a win of the real problem. A loss says nothing.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace

from parasynth_hdl.circuits import cone
from parasynth_hdl.model.aig import Aig
from parasynth_hdl.model.formula import Formula, Op, atom
from parasynth_hdl.model.machine import Controller
from parasynth_hdl.model.spec import Spec

from ...engines.circuits.shrink import shrink
from ...engines.game.courtesy import courteous
from ...engines.portfolio import solve_in_parts
from ...engines.problem import Interface, Obligation, Outcome, Problem
from ...options import Options
from ...runtime.deadline import Deadline
from ...verdict import Verdict
from ..proof.wired_bits import played_registers, register_rules

_SHARE_OF_TIMEOUT = 0.4


@dataclass(frozen=True)
class _KnownBit:
    reset: bool
    next: Formula
    rules: tuple[Formula, ...]  # the guarantees that say so


def solve_around_known_state(spec: Spec, problem: Problem, options: Options, deadline: Deadline) -> Outcome | None:
    """A REALIZABLE outcome, or None."""
    if options.minimal or options.max_states is not None or options.engine not in ("auto", "game"):
        return None
    n, registers, known = spec.size or 1, played_registers(spec), _known_buses(spec, problem)
    if not registers and not known:
        return None
    held = [bit for signal in registers for bit in signal.bits(n)]
    rules = {*register_rules(spec, registers, n), *(rule for bit in known.values() for rule in bit.rules)}
    outputs = tuple(bit for bit in problem.interface.outputs if bit not in known and bit not in held)
    obligations = tuple(
        Obligation(each.assumptions, rest)
        for each in problem.obligations
        if (rest := tuple(formula for formula in each.guarantees if formula not in rules))
    )
    # A Moore output may read the state, so it is posed as a Mealy output, and looked at afterwards.
    smaller = Problem(Interface((*problem.interface.inputs, *held, *known), outputs), obligations)
    outcome = solve_in_parts(smaller, replace(options, engine="game"), deadline.share(_SHARE_OF_TIMEOUT))
    if outcome.verdict is not Verdict.REALIZABLE:
        return None
    controller = shrink(_with_state(outcome.controllers[0], smaller.interface, known), deadline)
    circuit = controller.circuit
    timely = cone(circuit, (literal for bit, literal in circuit.outputs.items() if bit in problem.interface.moore))
    if any(circuit.inputs.get(bit) in timely for bit in problem.interface.inputs):
        return None
    outcome = replace(outcome, controllers=(controller,), minimal=False)
    return outcome if held else courteous(problem, outcome, deadline)


def _known_buses(spec: Spec, problem: Problem) -> dict[str, _KnownBit]:
    guarantees = {formula: None for each in problem.obligations for formula in each.guarantees}
    steps: dict[Formula, tuple[Formula, Formula]] = {}
    for rule in guarantees:
        if rule.op is Op.ALWAYS and rule.args[0].op is Op.IFF:
            for later, now in (rule.args[0].args, rule.args[0].args[::-1]):
                if later.op is Op.NEXT and not now.temporal:
                    steps.setdefault(later.args[0], (now, rule))
    known = {}
    for signal in spec.synthesized:
        bits = [atom(name) for name in signal.bits(spec.size or 1)] if (signal.width or 1) > 1 else []
        if all(bit in steps and (bit in guarantees or ~bit in guarantees) for bit in bits):
            for bit in bits:
                now, rule = steps[bit]
                reset = bit in guarantees
                known[bit.name] = _KnownBit(reset, now, (bit if reset else ~bit, rule))
    return known


def _with_state(controller: Controller, interface: Interface, known: Mapping[str, _KnownBit]) -> Controller:
    """The controller with a latch in place of each known input."""
    source, circuit = controller.circuit, Aig()
    bits = {name: circuit.add_input(name) for name in interface.inputs if name not in known}
    own = [circuit.add_latch(latch.name, latch.reset) for latch in source.latches]
    state = {name: circuit.add_latch(name, bit.reset) for name, bit in known.items()}
    bits |= {name: latch.literal for name, latch in state.items()}
    sources = {literal: bits[name] for name, literal in source.inputs.items()}
    sources |= {theirs.literal: ours.literal for theirs, ours in zip(source.latches, own, strict=True)}
    copied = circuit.copy_gates(source, sources)
    for theirs, ours in zip(source.latches, own, strict=True):
        ours.next = copied[theirs.next]
    circuit.outputs = {name: copied[literal] for name, literal in source.outputs.items()}
    circuit.outputs |= {name: bits[name] for name in known}
    for name, latch in state.items():
        latch.next = circuit.encode(known[name].next, bits | circuit.outputs)
    return Controller(circuit, ((*controller.resets[0], *(bit.reset for bit in known.values())),))
