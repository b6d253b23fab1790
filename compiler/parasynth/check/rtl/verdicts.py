"""What becomes of each statement on a bench."""

from __future__ import annotations

import enum
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field

from parasynth_hdl.errors import InputError, Position
from parasynth_hdl.model.aig import LOW
from parasynth_hdl.model.formula import FALSE, always, eventually
from parasynth_hdl.model.trace import Trace
from parasynth_hdl.model.wording import SpecWarning

from ...rtl_model import Origin, Role
from ...runtime.deadline import Deadline
from ..findings import Finding, Status
from .bench import Bench, Watched
from .modes import Mode, Runs
from .soundness import spread

_SIDE_SECONDS = 2.0  # for each search that can only give a warning
_SIDE_CYCLES = 12
_COVER_SECONDS = 30.0


class Fate(enum.Enum):
    CHECKED = "checked"
    FAILS = "FAILS"
    UNDECIDED = "undecided"
    ASSUMED = "assumed"
    COVERED = "covered"
    UNREACHABLE = "unreachable"
    REFUSED = "refused"
    SKIPPED = "skipped"


@dataclass
class Verdict:
    label: str
    role: Role
    position: Position
    fate: Fate
    note: str = ""
    caveat: str = ""  # how it says less than the statement
    trace: Trace | None = None
    reads: Sequence[str] = ()  # the signals that it names
    origins: Sequence[Origin] = ()  # the open values that its counterexample needs
    is_x: bool = False  # it fails only as a simulator runs it
    needs_reset: bool = False  # its counterexample does


@dataclass
class Verdicts:
    verdicts: dict[str, Verdict] = field(default_factory=dict)
    warnings: list[SpecWarning] = field(default_factory=list)


class Judge:
    def __init__(self, bench: Bench, *, reset_once: bool, lenient: Iterable[str], jobs: int) -> None:
        """An assertion in `lenient` may hold only while the reset stays off, and then says so."""
        self._bench, self._reset_once, self._lenient, self._jobs = bench, reset_once, set(lenient), jobs
        self._shown, self._hazards = bench.shown_bits(), bench.hazards()
        # All gates are there before a mode copies them.
        self._enabled = {k: bench.enabled(each) for k, each in bench.watched.items() if each.first.disable is not FALSE}
        self._is_running = bench.circuit.and_(bench.is_legal, bench.in_reset ^ 1)
        self._runs: dict[Mode, Runs] = {}
        self._result = Verdicts({label: self._first_verdict(each) for label, each in bench.watched.items()})
        for each in self._result.verdicts.values():
            if each.role is Role.ASSUME and (refusal := bench.watched[each.label].refusal):
                raise refusal

    def _first_verdict(self, watched: Watched) -> Verdict:
        first, statements = watched.first, watched.statements
        verdict = Verdict(first.label, first.role, first.position, Fate.UNDECIDED, reads=watched.reads)
        if watched.refusal is not None:
            self._refuse(verdict, watched.refusal)
        elif why := next((each.skipped for each in statements if each.skipped), None):
            verdict.fate, verdict.note = Fate.SKIPPED, why
        elif not any(each.is_reached for each in statements):
            fates = {Role.ASSERT: Fate.CHECKED, Role.ASSUME: Fate.ASSUMED, Role.COVER: Fate.UNREACHABLE}
            verdict.fate, verdict.note = fates[first.role], "never run with these parameters"
        elif first.role is Role.ASSUME:
            verdict.fate = Fate.ASSUMED
        return verdict

    def _refuse(self, verdict: Verdict, error: InputError) -> None:
        first = error.diagnostics[0]
        place = f"{first.position}: " if first.position else ""
        verdict.fate, verdict.note, verdict.trace = Fate.REFUSED, place + first.cause, None

    def _in(self, mode: Mode) -> Runs:
        if mode not in self._runs:
            self._runs[mode] = Runs(self._bench, mode, self._shown, self._jobs)
        return self._runs[mode]

    def _with(self, role: Role, fate: Fate) -> dict[str, Watched]:
        verdicts = self._result.verdicts.values()
        return {
            each.label: self._bench.watched[each.label] for each in verdicts if (each.role, each.fate) == (role, fate)
        }

    def _warn(self, label: str, cause: str) -> None:
        position = self._result.verdicts[label].position
        self._result.warnings.append(SpecWarning(f"{label} {cause}", position, label))

    def judge(self, deadline: Deadline) -> Verdicts:
        self._require_a_run(deadline)
        covers, asserted = self._with(Role.COVER, Fate.UNDECIDED), self._with(Role.ASSERT, Fate.UNDECIDED)
        self._assertions(asserted, self._reset_once, deadline)
        if self._bench.in_reset != LOW and not self._reset_once:
            self._without_later_resets(deadline)
        self._covers(covers, deadline if deadline.timeout else deadline.within(_COVER_SECONDS))
        if not self._with(Role.ASSERT, Fate.FAILS):
            self._look_for_empty_passes(deadline)
            self._look_for_hazards(deadline)
            self._look_before_the_reset(deadline)
        for label, watched in self._bench.watched.items():
            if (verdict := self._result.verdicts[label]).fate is Fate.SKIPPED:
                self._warn(label, f"is skipped: {verdict.note}")
            for operator in dict.fromkeys(each for statement in watched.statements for each in statement.idle_waits):
                self._warn(
                    label, f"may wait for ever at {operator}, since a sequence is weak; write strong(...) around it"
                )
        return self._result

    def _require_a_run(self, deadline: Deadline) -> None:
        bench, assumed = self._bench, self._with(Role.ASSUME, Fate.ASSUMED)
        if not assumed:
            return
        runs = self._in(Mode(reset_once=self._reset_once))
        position = next(iter(assumed.values())).first.position
        if runs.reach({"": self._is_running}, deadline.within(_SIDE_SECONDS))[""].status is Status.HOLDS:
            cause = f"no run keeps {', '.join(assumed)}{' until the reset is over' * (bench.in_reset != LOW)}"
            advice = "; if they rule out a reset at the start, give --no-reset" * bench.start.is_forced
            raise InputError(f"{cause}, so nothing can be checked{advice}", position)

    def _assertions(self, watched: Mapping[str, Watched], reset_once: bool, deadline: Deadline) -> None:
        """Each must hold in hardware, where an `x` is some value, and in a simulator, where it is not."""
        self._record(Mode(reset_once=reset_once), watched, deadline)
        gates = self._bench.gates
        seeing, touched = (self._reading(watched, each) for each in (gates.x_is_seen, gates.x_in_sources))
        self._record(Mode(True, True, reset_once), seeing, deadline)
        self._record(
            Mode(True, False, reset_once), {k: each for k, each in touched.items() if k not in seeing}, deadline
        )
        # A proof from every first state is what hardware needs. A simulator may still lose its way in the `x`.
        doubtful = {k: each.bad for k, each in self._reading(watched, gates.x_at_start).items() if k not in seeing}
        limit = deadline.within(_SIDE_SECONDS)
        broken = self._in(Mode(True, True, reset_once)).soon_reached(doubtful, _SIDE_CYCLES, limit) if doubtful else []
        # Under an assumption of liveness, a finite run may break it with no `x` and not count.
        anyway = (
            self._in(Mode(reset_once=reset_once)).soon_reached({k: doubtful[k] for k in broken}, _SIDE_CYCLES, limit)
            if self._bench.assumed
            else []
        )
        for label in (each for each in broken if each not in anyway):
            self._result.verdicts[label].caveat = "in two states"
            cause = "holds whatever the registers start with, but fails in a simulator that starts them at x"
            self._warn(label, f"{cause}; reset them, or give them first values")

    def _reading(self, watched: Mapping[str, Watched], switch: int) -> dict[str, Watched]:
        """Of those that hold so far, the ones that a switch can change."""
        checked = self._with(Role.ASSERT, Fate.CHECKED)
        reached = spread(self._bench.circuit, {switch: None} if checked else {})
        return {k: each for k, each in watched.items() if k in checked and any(x & ~1 in reached for x in each.leaves)}

    def _record(self, mode: Mode, watched: Mapping[str, Watched], deadline: Deadline) -> None:
        fates = {Status.HOLDS: Fate.CHECKED, Status.FAILS: Fate.FAILS, Status.UNKNOWN: Fate.UNDECIDED}
        for label, finding in self._in(mode).decide(watched, deadline).items() if watched else ():
            self._result.verdicts[label].is_x = mode.with_x and finding.status is Status.FAILS
            self._enter(finding, fates[finding.status], self._in(mode))

    def _enter(self, finding: Finding, fate: Fate, runs: Runs) -> None:
        verdict = self._result.verdicts[finding.label]
        verdict.fate, verdict.note, verdict.trace = fate, finding.note, finding.trace and runs.shown(finding.trace)
        try:
            verdict.origins = runs.origins(finding.trace, self._bench.watched[finding.label]) if finding.trace else ()
        except InputError as error:
            self._refuse(verdict, error)

    def _without_later_resets(self, deadline: Deadline) -> None:
        verdicts, failed = self._result.verdicts, self._with(Role.ASSERT, Fate.FAILS)
        failed = {label: each for label, each in failed.items() if not each.names_reset and not verdicts[label].is_x}
        self._assertions({label: each for label, each in failed.items() if label in self._lenient}, True, deadline)
        for label in failed.keys() & self._with(Role.ASSERT, Fate.CHECKED):
            verdicts[label].caveat = ", ".join(filter(None, ("while the reset stays off", verdicts[label].caveat)))
            self._warn(label, "holds only while the reset stays off; say so with 'disable iff', or give --reset-once")
        # For a hint: without the resets, no run of the same length breaks it.
        traces = {label: trace for label in failed.keys() - self._lenient if (trace := verdicts[label].trace)}
        finite = {label: failed[label].bad for label in failed if label in traces and traces[label].loop is None}
        cycles, limit = max((len(traces[label].cycles) for label in finite), default=0), deadline.within(_SIDE_SECONDS)
        anyway = self._in(Mode(reset_once=True)).soon_reached(finite, cycles + _SIDE_CYCLES, limit) if finite else []
        for label, trace in traces.items():
            reset = self._bench.start.reset
            looping = [each.get(reset.port) for each in trace.cycles[trace.loop :]] if reset and trace.loop else []
            is_held = reset is not None and (not reset.active_low) in looping
            verdicts[label].needs_reset = is_held or (label in finite and label not in anyway and not limit.passed)

    def _covers(self, watched: Mapping[str, Watched], deadline: Deadline) -> None:
        fates = {Status.HOLDS: Fate.UNREACHABLE, Status.FAILS: Fate.COVERED, Status.UNKNOWN: Fate.UNDECIDED}
        runs = self._in(Mode(reset_once=self._reset_once))
        for label, finding in runs.decide(watched, deadline).items() if watched else ():
            self._enter(finding, fates[finding.status], runs)
            if finding.status is not Status.FAILS:
                is_open = finding.status is Status.UNKNOWN
                self._warn(
                    label, "is a cover that was not reached in time" if is_open else "is a cover that no run reaches"
                )

    def _look_for_empty_passes(self, deadline: Deadline) -> None:
        bench, runs = self._bench, self._in(Mode(reset_once=self._reset_once))
        checked, assumed = self._with(Role.ASSERT, Fate.CHECKED), self._with(Role.ASSUME, Fate.ASSUMED)
        enabled = {label: each for label, (each, _) in self._enabled.items() if label in checked}
        found = runs.reach(enabled, deadline.within(_SIDE_SECONDS))
        idle = {label: self._enabled[label][1] for label, each in found.items() if each.status is Status.HOLDS}
        for label, finding in runs.reach(idle, deadline.within(_SIDE_SECONDS)).items():
            if finding.status is Status.HOLDS:
                cause = "its 'disable iff' always holds, so it says nothing"
                self._refuse(self._result.verdicts[label], InputError(cause, checked[label].first.position))
            else:
                self._warn(label, "is disabled whenever the reset is off; is its 'disable iff' inverted?")
        if assumed and checked:
            goal = runs.goal("", always(eventually(bench.probe(bench.in_reset))))
            if runs.check([goal], deadline.within(_SIDE_SECONDS))[0].status is Status.HOLDS:
                cause = (
                    f"no run of the circuit keeps {', '.join(assumed)} for ever, so what was checked may say nothing"
                )
                self._result.warnings.append(SpecWarning(cause, next(iter(assumed.values())).first.position))

    def _look_for_hazards(self, deadline: Deadline) -> None:
        hazards = self._hazards
        targets = {str(place): literal for place, literal in enumerate(hazards.values())}
        runs = self._in(Mode(reset_once=self._reset_once))
        for place in runs.soon_reached(targets, _SIDE_CYCLES, deadline.within(_SIDE_SECONDS)):
            what, position = list(hazards)[int(place)]
            self._result.warnings.append(SpecWarning(f"a run has {what}; synthesis may do otherwise there", position))

    def _look_before_the_reset(self, deadline: Deadline) -> None:
        start, verdicts = self._bench.start, self._result.verdicts
        if start.is_forced and start.can_start_alone and start.power_up_marks and not self._reset_once:
            plain = {k: each.bad for k, each in self._with(Role.ASSERT, Fate.CHECKED).items() if not verdicts[k].caveat}
            runs = self._in(Mode(no_first_reset=True))
            for label in runs.soon_reached(plain, _SIDE_CYCLES, deadline.within(_SIDE_SECONDS)):
                self._warn(
                    label, "holds after a reset, but not from the initial values alone; --no-reset shows the run"
                )
