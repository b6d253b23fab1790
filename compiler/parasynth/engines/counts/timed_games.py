"""Problems with no long count whose answers carry over to one that has some."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace

from parasynth_hdl.model.formula import Formula, Op, has_counts, names_in, postorder, substitute
from parasynth_hdl.model.machine import Controller

from ..problem import Interface, Obligation, Problem
from .attaching import assembled
from .rewriting import UNTIMED, Bounds
from .timer_uses import Plan


class Harder:
    """A controller for `problem`, with the timers beside it, solves the original."""

    def __init__(self, original: Problem, plan: Plan) -> None:
        self._ports, self._bounds = original.interface, Bounds(plan)
        self._groups = _groups(original)
        obligations = list(map(self._obligation, original.obligations))
        bounds, ports = self._bounds, original.interface
        for place, given in enumerate(original.obligations if plan.knows_gaps else ()):
            more = (formula for each in given.assumptions for formula in bounds.in_gaps(each))
            obligations[place] = replace(obligations[place], assumptions=(*obligations[place].assumptions, *more))
        self.restarts = tuple(timer.restart for timer in bounds.timers.values())
        chosen = _names([*self.restarts, *bounds.promises])
        taps = _names(tap for line in bounds.lines.values() for tap in line.taps.values())
        ports = replace(ports, inputs=ports.inputs + taps, outputs=ports.outputs + chosen, single_state=None, kept=None)
        if plan.exact_timers:
            self.problem = _with_counters(ports, obligations, bounds)
            return
        facts = tuple(bounds.facts())
        progress = tuple(timer.progress() for timer in bounds.timers.values())
        marks = _marks(bounds)

        def informed(each: Obligation) -> Obligation:
            """Only an eventuality needs a timer to expire, and safety that reads no timer needs nothing of them."""
            if _may_wait(each):
                return replace(each, assumptions=(*each.assumptions, *facts, *progress))
            reads_timer = not {*marks, *taps}.isdisjoint(names_in(each.formula))
            return replace(each, assumptions=(*each.assumptions, *facts)) if reads_timer else each

        self.problem = Problem(replace(ports, inputs=ports.inputs + marks), tuple(map(informed, obligations)))

    def _obligation(self, original: Obligation) -> Obligation:
        assumptions, guarantees = [], []
        for each in original.assumptions:
            assumptions.append(UNTIMED.above(each, None) if each in self._groups else each)
            if each in self._groups and self._bounds.plan.timed_assumptions:
                assumptions.append(self._bounds.above(each, self._groups[each]))
        for each in original.guarantees:
            guarantees += self._bounds.guarantees(each, self._groups[each]) if each in self._groups else [each]
        return Obligation(tuple(assumptions), tuple(guarantees))

    def completed(self, controller: Controller) -> Controller:
        """A controller for the original, from one for `problem`."""
        return assembled(controller, self._bounds, self._ports.inputs, self._ports.outputs)


class Easier:
    """If `problem` is unrealizable, so is the original. Here the environment restarts the timers."""

    def __init__(self, original: Problem, plan: Plan) -> None:
        self._ports, self._bounds = original.interface, Bounds(plan)
        bounds, groups, ports = self._bounds, _groups(original), original.interface
        obligations = [
            Obligation(
                tuple(bounds.below(each, groups[each]) if each in groups else each for each in one.assumptions),
                tuple(bounds.above(each, groups[each]) if each in groups else each for each in one.guarantees),
            )
            for one in original.obligations
        ]
        timers = bounds.timers.values()
        ports = replace(ports, inputs=ports.inputs + _names(timer.restart for timer in timers))
        if plan.exact_timers:
            self.problem = _with_counters(ports, obligations, bounds)
        else:
            rules = Obligation((), (*bounds.facts(), *(timer.progress() for timer in timers)))
            self.problem = Problem(_with_moore_outputs(ports, _marks(bounds)), (*obligations, rules))

    def completed(self, strategy: Controller) -> Controller | None:
        """The environment's strategy for the original, from its strategy for `problem`."""
        if self._bounds.plan.exact_timers:
            return None
        return assembled(strategy, self._bounds, self._ports.outputs, self._ports.inputs)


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
