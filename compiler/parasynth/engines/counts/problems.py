"""Problems with no long count whose answers carry over to one that has some."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace

from parasynth_hdl.model.aig import Aig
from parasynth_hdl.model.formula import Formula, Op, has_counts, names_in, postorder, substitute
from parasynth_hdl.model.machine import Controller

from ..circuits.cones import live_variables, swept
from ..problem import Interface, Obligation, Problem
from .bounds import Bounds, Plan, Sharing


class Harder:
    """A controller for `problem`, with the timers beside it, solves the original."""

    def __init__(self, original: Problem, plan: Plan) -> None:
        self._ports, self._bounds = original.interface, Bounds(plan)
        self._groups = _groups(original)
        obligations = list(map(self._obligation, original.obligations))
        bounds, ports = self._bounds, original.interface
        chosen = _names([*(timer.restart for timer in bounds.timers.values()), *bounds.promises])
        taps = _names(tap for line in bounds.lines.values() for tap in line.taps.values())
        ports = replace(ports, inputs=ports.inputs + taps, outputs=ports.outputs + chosen, single_state=None, kept=None)
        if plan.exact_timers:
            self.problem = _with_counters(ports, obligations, bounds)
            return
        facts = tuple(fact for timer in bounds.timers.values() for fact in timer.facts())
        progress = tuple(timer.progress() for timer in bounds.timers.values())
        marks = _marks(bounds)

        def informed(each: Obligation) -> Obligation:
            """Only an eventuality needs a timer to expire, and safety that reads no timer needs nothing of them."""
            if _may_wait(each):
                return replace(each, assumptions=(*each.assumptions, *facts, *progress))
            reads_timer = not set(marks).isdisjoint(names_in(each.formula))
            return replace(each, assumptions=(*each.assumptions, *facts)) if reads_timer else each

        self.problem = Problem(replace(ports, inputs=ports.inputs + marks), tuple(map(informed, obligations)))

    def _obligation(self, original: Obligation) -> Obligation:
        assumptions, guarantees = [], []
        for each in original.assumptions:
            assumptions.append(_UNTIMED.above(each, None) if each in self._groups else each)
            if each in self._groups and self._bounds.plan.timed_assumptions:
                assumptions.append(self._bounds.above(each, self._groups[each]))
        for each in original.guarantees:
            guarantees += self._bounds.guarantees(each, self._groups[each]) if each in self._groups else [each]
        return Obligation(tuple(assumptions), tuple(guarantees))

    def completed(self, controller: Controller) -> Controller:
        """With the counters and shift registers that it reads, and with the ports of the original."""
        source, circuit = controller.circuit, Aig()
        source.outputs = {name: source.outputs[name] for name in self.problem.interface.outputs}
        live = live_variables(source)
        read = {name for name, literal in source.inputs.items() if literal in live}
        bits = {name: circuit.add_input(name) for name in self._ports.inputs}
        states = [circuit.add_latch("", latch.reset) for latch in source.latches]
        updates: dict[int, Formula] = {}  # by the latch's place
        for timer in self._bounds.timers.values():
            if marks := [mark for mark, bit in timer.marks.items() if bit.name in read]:
                counter = timer.counter(marks)
                for bit, update in counter.updates.items():
                    updates[len(circuit.latches)] = update
                    bits[bit.name] = circuit.add_latch("").literal
                bits.update({mark.name: circuit.encode(value, bits) for mark, value in counter.marks.items()})
        for line in self._bounds.lines.values():
            if taps := [cycles for cycles, tap in line.taps.items() if tap.name in read]:
                updates[line.add_to(circuit, bits, taps)] = line.source
        wires = {literal: bits[name] for name, literal in source.inputs.items() if name in read}
        wires |= {theirs.literal: latch.literal for theirs, latch in zip(source.latches, states, strict=True)}
        ours = circuit.copy_gates(source, wires)
        bits.update((name, ours[literal]) for name, literal in source.outputs.items())
        for theirs, latch in zip(source.latches, states, strict=True):
            latch.next = ours[theirs.next]
        for place, update in updates.items():
            circuit.latches[place].next = circuit.encode(update, bits)
        circuit.outputs = {name: bits[name] for name in self._ports.outputs}
        added = (False,) * (len(circuit.latches) - len(states))
        machine = controller.machine if self.problem.interface.outputs == self._ports.outputs and not added else None
        if machine is not None and machine.inputs != self._ports.inputs:
            machine = None
        return swept(Controller(circuit, tuple(reset + added for reset in controller.resets), machine))


_UNTIMED = Bounds(Plan(Sharing.NO_TIMERS, deadline=3))


def easier(original: Problem, plan: Plan) -> Problem:
    """If it is unrealizable, so is the original. Here the environment restarts the timers."""
    bounds, groups = Bounds(plan), _groups(original)
    obligations = [
        Obligation(
            tuple(bounds.below(each, groups[each]) if each in groups else each for each in obligation.assumptions),
            tuple(bounds.above(each, groups[each]) if each in groups else each for each in obligation.guarantees),
        )
        for obligation in original.obligations
    ]
    timers, ports = bounds.timers.values(), original.interface
    ports = replace(ports, inputs=ports.inputs + _names(timer.restart for timer in timers))
    if plan.exact_timers:
        return _with_counters(ports, obligations, bounds)
    rules = Obligation((), tuple(rule for timer in timers for rule in (*timer.facts(), timer.progress())))
    return Problem(_with_moore_outputs(ports, _marks(bounds)), (*obligations, rules))


def _with_counters(ports: Interface, obligations: Iterable[Obligation], bounds: Bounds) -> Problem:
    """The counters' bits are outputs that have no choice."""
    counters = [timer.counter(sorted(timer.asked)) for timer in bounds.timers.values()]
    marks = {mark: value for counter in counters for mark, value in counter.marks.items()}
    exact = [
        Obligation(*(tuple(substitute(each, marks) for each in side) for side in (one.assumptions, one.guarantees)))
        for one in obligations
    ]
    rules = Obligation((), tuple(rule for counter in counters for rule in counter.rules()))
    bits = _names(bit for counter in counters for bit in counter.updates)
    return Problem(_with_moore_outputs(ports, bits), (*exact, rules))


def _with_moore_outputs(ports: Interface, names: tuple[str, ...]) -> Interface:
    return replace(ports, outputs=ports.outputs + names, moore=ports.moore.union(names))


def _marks(bounds: Bounds) -> tuple[str, ...]:
    return _names(bit for timer in bounds.timers.values() for bit in timer.marks.values())


def _names(bits: Iterable[Formula]) -> tuple[str, ...]:
    return tuple(bit.name for bit in bits)


def _may_wait(obligation: Obligation) -> bool:
    nodes = postorder(obligation.formula)
    negated = (node.args[0] for node in nodes if node.op is Op.NOT)
    return any(each.temporal for each in negated) or any(node.op in (Op.EVENTUALLY, Op.UNTIL) for node in nodes)


def _groups(problem: Problem) -> dict[Formula, Formula]:
    """The formulas that have counts. Those that are linked by their outputs have the same value."""
    outputs = set(problem.interface.outputs)
    formulas = (
        each for obligation in problem.obligations for each in (*obligation.assumptions, *obligation.guarantees)
    )
    groups: dict[Formula, Formula] = {}
    named: dict[Formula, set[str]] = {}
    for formula in filter(has_counts, dict.fromkeys(formulas)):
        own = outputs.intersection(names_in(formula))
        joined = {leader for leader, names in named.items() if not names.isdisjoint(own)}
        named[formula] = own.union(*(named.pop(leader) for leader in joined))
        groups = {each: formula if leader in joined else leader for each, leader in groups.items()}
        groups[formula] = formula
    return groups
