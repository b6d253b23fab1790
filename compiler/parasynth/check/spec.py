"""Checks a circuit against a spec, label by label."""

from __future__ import annotations

import itertools
from collections.abc import Mapping, Sequence
from dataclasses import replace

from parasynth_hdl.model.aig import Aig
from parasynth_hdl.model.bit_names import signal_of
from parasynth_hdl.model.formula import Formula, Op, names_in
from parasynth_hdl.model.grounding import bit_name
from parasynth_hdl.model.spec import RECEIVE, SEND, TOKEN, Direction, Kind, Spec
from parasynth_hdl.model.trace import Trace

from ..runtime.deadline import Deadline
from ..runtime.jobs import JobFailed
from ..runtime.race import isolated
from .circuit.binding import bind
from .circuit.cone import named_bits
from .circuit.observers import Observers
from .circuit.wires import defined_bits, wired_signals
from .findings import Finding, Status
from .formulas import TIME_LIMIT_NOTE, check_goals
from .goals import Goal, split
from .hidden import easiest, hardest
from .instances import MAX_NODES, TOO_LARGE, TOO_LARGE_NOTE, ground_spec, instance_size
from .side_conditions import HELPER_PREFIXES, moore_goals, token_goals, view_goals, wiring_goal, wiring_label

# In gates and nodes of ground formulas. Above it, even the preparation needs a time limit.
_QUICK_SIZE = 20_000
_WIND_DOWN_SECONDS = 1.0  # for sending back what was settled


def check_circuit(
    spec: Spec, circuit: Aig, n: int, deadline: Deadline, jobs: int = 1, witnesses: bool = False
) -> list[Finding]:
    """One finding for each guarantee and `prove` line, then those side conditions that do not hold.

    With `witnesses`, an E-property that holds comes with a path. Raises InputError if a port is missing.
    """
    sizes = itertools.accumulate((instance_size(formula, n) for formula in _formulas(spec)), initial=circuit.size)
    if all(size <= _QUICK_SIZE for size in sizes):
        return _check(spec, circuit, n, deadline, jobs, witnesses)
    try:
        sooner = deadline.early(_WIND_DOWN_SECONDS, 0.1)
        return isolated("the check", deadline, _check, spec, circuit, n, sooner, jobs, witnesses)
    except (TimeoutError, JobFailed) as error:
        note = TIME_LIMIT_NOTE if isinstance(error, TimeoutError) else str(error)
        labels = [each.label for each in spec.claimed]
        return [Finding(label, Status.UNKNOWN, note=note) for label in (*labels, "wiring and timing")]


def _check(spec: Spec, circuit: Aig, n: int, deadline: Deadline, jobs: int, witnesses: bool) -> list[Finding]:
    assumed, goals = ground_spec(spec, n)
    assumptions = tuple(assumed.values())
    needed = names_in(*assumptions, *(goal.formula for goal in goals))
    circuit = bind(spec, circuit, n, [*_token_bits(spec, n), *needed])
    side_goals, unbuilt = _add_wiring(spec, circuit, n, deadline)
    side_goals += [*view_goals(circuit, spec, n), *moore_goals(circuit, spec, n)]
    exposed = {signal_of(bit) for bit in circuit.probes}
    side_goals += token_goals(spec, assumptions, exposed.intersection(names_in(*_formulas(spec))), n)
    findings = _decide(circuit, goals + side_goals, deadline, jobs)
    labelled = _with_witnesses(circuit, goals, findings, deadline, jobs) if witnesses else findings[: len(goals)]
    wrong = [finding for finding in findings[len(goals) :] if finding.status is not Status.HOLDS]
    return [*map(_without_helpers, labelled), *wrong, *unbuilt]


def _formulas(spec: Spec) -> list[Formula]:
    wirings = (formula for signal in spec.signals for formula in signal.definition)
    return [*(each.formula for each in spec.properties), *wirings]


def _token_bits(spec: Spec, n: int) -> list[str]:
    return [bit_name(name, i) for name in (TOKEN, SEND, RECEIVE) for i in range(n)] if spec.kind is Kind.RING else []


def _add_wiring(spec: Spec, circuit: Aig, n: int, deadline: Deadline) -> tuple[list[Goal], list[Finding]]:
    """Wired locals and registers become probes. The result has the goals of wired outputs, and why others have none."""
    observers = Observers(spec, circuit, n, deadline.share(0.2))
    goals = []
    unbuilt = [
        Finding(wiring_label(signal), Status.UNKNOWN, note=_hidden_note(missing))
        for signal, missing in observers.hidden.items()
        if signal.direction is Direction.OUTPUT
    ]
    for signal, wiring in wired_signals(spec):
        try:
            if sum(instance_size(formula, n) for formula in wiring.bits) > MAX_NODES:
                raise KeyError(TOO_LARGE.name)
            defined = defined_bits(circuit, named_bits(circuit), signal, wiring, n)
        except KeyError as missing:
            if signal.direction is Direction.OUTPUT:
                unbuilt.append(Finding(wiring_label(signal), Status.UNKNOWN, note=_hidden_note(missing.args)))
            continue
        if signal.direction is Direction.OUTPUT:
            goals.append(wiring_goal(circuit, signal, defined))
        else:
            circuit.probes.update(defined)
    return [*goals, *(wiring_goal(circuit, *output) for output in observers.connect())], unbuilt


def _decide(circuit: Aig, goals: Sequence[Goal], deadline: Deadline, jobs: int) -> list[Finding]:
    """A goal that needs a hidden bit is tried at its hardest, and then if need be at its easiest."""
    hidden = set(names_in(*(each for goal in goals for each in (goal.formula, *goal.assumptions))))
    hidden -= named_bits(circuit).keys()
    if not hidden:
        return check_goals(circuit, goals, deadline, jobs)
    findings = check_goals(circuit, [hardest(goal, hidden) for goal in goals], deadline, jobs)
    needs = {
        place: needed
        for place, goal in enumerate(goals)
        if findings[place].status is Status.FAILS
        and (needed := [name for name in names_in(goal.formula, *goal.assumptions) if name in hidden])
    }
    second = check_goals(circuit, [easiest(goals[place], hidden) for place in needs], deadline, jobs)
    for (place, needed), finding in zip(needs.items(), second, strict=True):
        unknown = Finding(finding.label, Status.UNKNOWN, note=_hidden_note(needed))
        findings[place] = finding if finding.status is Status.FAILS else unknown
    return findings


def _hidden_note(bits: Sequence[str]) -> str:
    if TOO_LARGE.name in bits:
        return TOO_LARGE_NOTE
    signals = ", ".join(f"`{name}`" for name in dict.fromkeys(signal_of(bit) for bit in bits))
    return f"the circuit does not expose {signals} as a probe, an output or a latch"


def _with_witnesses(
    circuit: Aig, goals: Sequence[Goal], findings: Sequence[Finding], deadline: Deadline, jobs: int
) -> list[Finding]:
    """A witness of `E f` is a counterexample to `!f`."""
    wanted = [
        Goal(goal.label, (), ~path)
        for goal, finding in zip(goals, findings, strict=False)
        if finding.status is Status.HOLDS and (path := _first_existential(goal))
    ]
    paths: Mapping[str, Trace | None] = {each.label: each.trace for each in _decide(circuit, wanted, deadline, jobs)}
    return [replace(each, trace=paths.get(each.label, each.trace)) for each in findings[: len(goals)]]


def _first_existential(goal: Goal) -> Formula | None:
    """The path formula of the first `E` that the goal claims at reset, as `E f` and `AG E f` do."""
    for part in split(goal) if goal.formula.branching else ():
        formula = part.formula
        while formula.op in (Op.ALWAYS, Op.ALL_PATHS, Op.AND):
            formula = next((arg for arg in formula.args if arg.branching), formula.args[0])
        if formula.op is Op.SOME_PATH:
            return formula.args[0]
    return None


def _without_helpers(finding: Finding) -> Finding:
    if finding.trace is None:
        return finding
    kept = [name for name in finding.trace.cycles[0] if not name.startswith(HELPER_PREFIXES)]
    cycles = tuple({name: cycle[name] for name in kept} for cycle in finding.trace.cycles)
    return replace(finding, trace=replace(finding.trace, cycles=cycles))
