"""Synthesis around the state that a spec already gives: registers, and buses with a stated next value.

That state is first left to the environment, so the game is small and the circuit holds it exactly once. If that is
lost, the environment is held to the state's rules. A win of either is a win of the real problem. A loss says nothing.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from parasynth_hdl.circuits import cone
from parasynth_hdl.model.aig import Aig
from parasynth_hdl.model.formula import TRUE, Formula, Op, always, atom, iff, names_in, next_step
from parasynth_hdl.model.machine import Controller
from parasynth_hdl.model.spec import Spec

from ...engines.circuits.shrink import shrink
from ...engines.game.cooperation import cooperative
from ...engines.portfolio import solve_in_parts
from ...engines.problem import Interface, Obligation, Outcome, Problem
from ...options import Options
from ...runtime.deadline import Deadline
from ...verdict import Verdict
from ..proof.wired_bits import played_registers, register_rules
from .stepped_buses import SteppedBit, stepped_bits, with_next_values


def solve_around_known_state(spec: Spec, problem: Problem, options: Options, deadline: Deadline) -> Outcome | None:
    """A REALIZABLE outcome, or None."""
    if (effort := options.policy.known_state) is None:
        return None
    known = stepped_bits(spec, problem)
    for smaller in _smaller_problems(spec, problem, known):
        outcome = solve_in_parts(smaller, replace(options, engine="game"), effort.deadline(deadline))
        if outcome.verdict is not Verdict.REALIZABLE:
            continue
        outcome = cooperative(smaller, outcome, deadline, options.policy.games)
        controller = shrink(_with_state(outcome.controllers[0], smaller.interface, known), deadline)
        circuit = controller.circuit
        timely = cone(circuit, (literal for bit, literal in circuit.outputs.items() if bit in problem.interface.moore))
        if not any(circuit.inputs.get(bit) in timely for bit in problem.interface.inputs):
            outcome = replace(outcome, controllers=(controller,), minimal=False)
            return outcome if played_registers(spec) else cooperative(problem, outcome, deadline, options.policy.games)
    return None


def _smaller_problems(spec: Spec, problem: Problem, known: Mapping[str, SteppedBit]) -> Iterator[Problem]:
    n, registers = spec.size or 1, played_registers(spec)
    if not registers and not known:
        return
    held = [bit for signal in registers for bit in signal.bits(n)]
    steps = register_rules(spec, registers, n)
    kept = {*steps, *(rule for bit in known.values() for rule in bit.rules)}

    def rest(formulas: tuple[Formula, ...]) -> tuple[Formula, ...]:
        return tuple(
            new for each in formulas if each not in kept and (new := with_next_values(each, known)) is not TRUE
        )

    outputs = [bit for bit in problem.interface.outputs if bit not in known and bit not in held]
    outputs += [bit.next.name for bit in known.values() if bit.chosen]
    # A Moore output may read the state, so it is posed as a Mealy output, and looked at afterwards.
    interface = Interface((*problem.interface.inputs, *held, *known), tuple(outputs))
    obligations = [Obligation(rest(each.assumptions), rest(each.guarantees)) for each in problem.obligations]
    obligations = [each for each in obligations if each.guarantees]
    for name, bit in known.items():
        steps += [atom(name) if bit.reset else ~atom(name), always(iff(next_step(atom(name)), bit.next))]
    for wanted in dict.fromkeys((_without_excuses(obligations, known, outputs), tuple(obligations))):
        yield Problem(interface, wanted)
        yield Problem(interface, tuple(replace(each, assumptions=(*steps, *each.assumptions)) for each in wanted))


def _without_excuses(
    obligations: Sequence[Obligation], known: Mapping[str, SteppedBit], outputs: Sequence[str]
) -> tuple[Obligation, ...]:
    """The invariants on an output that an assumption reads hold in any case.

    Under `G (full -> !push)`, a circuit could else answer each push with `full`, and blame the environment.
    """
    read = set(names_in(*(formula for each in obligations for formula in each.assumptions))).intersection(outputs)
    chosen = {bit.next.name for bit in known.values() if bit.chosen}
    firm = tuple(
        formula
        for each in obligations
        for formula in each.guarantees
        if each.assumptions and formula.op is Op.ALWAYS and not formula.args[0].temporal
        if not read.isdisjoint(names := names_in(formula)) and chosen.isdisjoint(names)
    )
    return (*obligations, Obligation((), firm)) if firm else tuple(obligations)


def _with_state(controller: Controller, interface: Interface, known: Mapping[str, SteppedBit]) -> Controller:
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
    for bit in known.values():
        if bit.chosen:
            del circuit.outputs[bit.next.name]
    return Controller(circuit, ((*controller.resets[0], *(bit.reset for bit in known.values())),))
