"""The report on a design's assertions, as lines for the terminal and as JSON."""

from __future__ import annotations

from typing import Any

from parasynth_hdl.simulation.buses import vectors
from parasynth_hdl.simulation.waveform import waveform_text

from ..check.rtl.verdicts import Fate, Verdict
from ..pipeline.assertions import Checked
from ..pipeline.report import trace_json
from ..rtl_model import Role
from .exit_codes import Exit
from .rtl_wording import MOST_ROWS_OF_A_VECTOR, listed, origin_hints, registers_of

_STATUS = {Fate.CHECKED: "holds", Fate.FAILS: "fails", Fate.UNDECIDED: "unknown"}
_OVERALL = {Exit.YES: "holds", Exit.NO: "fails", Exit.NO_ANSWER: "unknown", Exit.BAD_INPUT: "refused"}
_MOST_SIGNALS_SHOWN = 16
_WIDEST_SIGNAL_SHOWN = 128


def exit_code(checked: Checked) -> Exit:
    """A cover that is not reached only gives a warning."""
    fates = {each.fate for each in checked.verdicts if each.role is Role.ASSERT or each.fate is Fate.REFUSED}
    if Fate.FAILS in fates:
        return Exit.NO
    if Fate.REFUSED in fates or all(each.fate in (Fate.SKIPPED, Fate.ASSUMED) for each in checked.verdicts):
        return Exit.BAD_INPUT
    return Exit.NO_ANSWER if Fate.UNDECIDED in fates else Exit.YES


def verdict_to_show(checked: Checked) -> Verdict | None:
    """The first failure, or else the cover with the longest trace."""
    traced = [each for each in checked.verdicts if each.trace is not None]
    failure = next((each for each in traced if each.fate is Fate.FAILS), None)
    return failure or max(traced, key=lambda each: len(each.trace.cycles) if each.trace else 0, default=None)


def report_lines(checked: Checked, reset_once: bool) -> list[str]:
    width = max(len(each.label) for each in checked.verdicts) + 1
    lines = _setup_lines(checked, reset_once)
    for each in checked.verdicts:
        is_unnamed = each.label.rpartition("_")[0] == each.role.value
        place = f"{each.position.file}:{each.position.line}" * (is_unnamed or each.fate is not Fate.CHECKED)
        details = "; ".join(filter(None, (place * (each.fate is not Fate.REFUSED), each.note)))
        lines.append(f"{each.label + ':':<{width}} {_summary(each, checked.n)}{f' ({details})' * bool(details)}")
    if (shown := verdict_to_show(checked)) is not None:
        lines += _trace_lines(checked, shown)
    return lines


def _summary(verdict: Verdict, n: int | None) -> str:
    if verdict.fate is Fate.COVERED and verdict.trace is not None:
        return f"covered in cycle {len(verdict.trace.cycles) - 1}" if verdict.trace.loop is None else "covered"
    size = f"at n = {n}" if n is not None and verdict.role is Role.ASSERT and verdict.fate in _STATUS else ""
    return " ".join(filter(None, (verdict.fate.value, size, verdict.caveat)))


def _setup_lines(checked: Checked, reset_once: bool) -> list[str]:
    start, parameters = checked.start, listed([f"{name} = {value}" for name, value in checked.parameters.items()])
    facts = [f"clock {start.clock}" if start.clock else "no registers"]
    if reset := start.reset:
        held = f", held for {start.cycles} cycles" * (start.cycles > 1)
        when = (
            "at the start only" if reset_once else "at the start and at any time" if start.is_forced else "at any time"
        )
        facts.append(f"reset {reset.port}, active {'low' if reset.active_low else 'high'}{held}, {when}")
    if checked.has_registers and not start.is_forced:
        facts.append(f"{'no reset, so ' * (reset is None)}it starts from its initial values")
    lines = [f"module {checked.module}{f' ({parameters})' * bool(parameters)}: {'; '.join(facts)}"]
    mapped = [f"{name} is {text}" for name, text in checked.signals.items() if text != name]
    kinds = {"signals": mapped, "free inputs": checked.free, "start with any value": registers_of(checked.arbitrary)}
    return lines + [f"  {kind}: {listed(names)}" for kind, names in kinds.items() if names]


def _trace_lines(checked: Checked, verdict: Verdict) -> list[str]:
    """The reset, what the statement names, and the inputs. The VCD has every signal that matters."""
    trace, start = verdict.trace, checked.start
    assert trace is not None
    members: dict[str, list[str]] = {}
    wanted = list(dict.fromkeys([*([start.reset.port] if start.reset else ()), *verdict.reads, *checked.inputs]))
    for bit in trace.cycles[0]:
        if name := next(
            (each for each in (bit, bit.rpartition("[")[0], bit.partition("[")[0]) if each in wanted), None
        ):
            members.setdefault(name, []).append(bit)
    shown = [members[name] for name in wanted if 0 < len(members.get(name, ())) <= _WIDEST_SIGNAL_SHOWN]
    bits = [bit for each in shown[:_MOST_SIGNALS_SHOWN] for bit in each]
    buses = {name for name, each in vectors(bits).items() if len(each) > MOST_ROWS_OF_A_VECTOR}
    is_failure = verdict.fate is Fate.FAILS
    title = f"{'Counterexample to' if is_failure else 'A run that covers'} {verdict.label}:"
    return [title, waveform_text(trace, bits, buses).rstrip("\n"), *(_hints(checked, verdict) if is_failure else ())]


def _hints(checked: Checked, verdict: Verdict) -> list[str]:
    start, hints = checked.start, origin_hints(verdict.origins)
    if verdict.is_x:
        hints.append("It fails where a simulator has an x, for which the trace shows some value.")
    if checked.free:
        hints.append(f"If a free input is constant in your design, say so, as in --tie {checked.free[0]}=1.")
    if start.cycles_that_help and checked.arbitrary:
        hints.append(f"A longer reset defines more registers: --reset-cycles {start.cycles_that_help}.")
    if start.possible_reset and checked.arbitrary:
        hints.append(f"If `{start.possible_reset}` is the reset, give --reset {start.possible_reset}.")
    if verdict.needs_reset:
        hints.append("To leave out the cycles of a reset, add 'disable iff', or give --reset-once.")
    return hints


def report_json(checked: Checked) -> dict[str, Any]:
    """`labels` has the assertions, and `statements` has the assumptions and covers too."""
    reset = checked.start.reset
    statements = [_verdict_json(each, checked.n) for each in checked.verdicts]
    rtl = {
        "module": checked.module,
        "parameters": dict(checked.parameters),
        "clock": checked.start.clock,
        "reset": reset and reset.port,
        "reset_active": reset and ("low" if reset.active_low else "high"),
        "signals": dict(checked.signals),
        "free_inputs": list(checked.free),
        "arbitrary_registers": registers_of(checked.arbitrary),
    }
    labels = [each for each in statements if each["kind"] == Role.ASSERT.value]
    return {"check": _OVERALL[exit_code(checked)], "labels": labels, "statements": statements, "rtl": rtl}


def _verdict_json(verdict: Verdict, n: int | None) -> dict[str, Any]:
    sizes = {fate: [n or 1] * (verdict.fate is fate) for fate in _STATUS}
    return {
        "label": verdict.label,
        "kind": verdict.role.value,
        "file": verdict.position.file,
        "line": verdict.position.line,
        "status": _STATUS.get(verdict.fate, verdict.fate.value),
        "claim": _summary(verdict, n),
        "argument": None,
        "wait": None,
        "checked": sizes[Fate.CHECKED],
        "undecided": sizes[Fate.UNDECIDED],
        "fails_at": next(iter(sizes[Fate.FAILS]), None),
        "note": verdict.note or None,
        "trace": verdict.trace and trace_json(verdict.trace),
    }
