"""Who drives what: every signal has one driver, and no signal depends on itself within a cycle of the clock."""

from __future__ import annotations

from collections.abc import Mapping

from parasynth_hdl.errors import InputError
from parasynth_hdl.model.spec import Direction, Kind, Process, Signal

from ..source import Source, did_you_mean, quoted
from ..syntax import repeated, report_twice
from .names import cycle_text, find_cycle
from .parsing.statements import ProcessLine, Statements
from .signals import wired_from


def read_processes(source: Source, statements: Statements, signals: Mapping[str, Signal]) -> tuple[Process, ...]:
    lines = statements.processes
    if statements.kind is not Kind.NETWORK:
        if lines:
            source.report(source.error("only a network has 'process' statements", lines[0].name.at))
        return ()
    if not lines:
        source.report(
            source.error("a network needs a process, as in 'process P: moore reads a drives b;'", statements.at)
        )
        return ()
    for name, first in repeated(line.name for line in lines):
        report_twice(source, f"the process {quoted(name.text)} is declared", name, first)
    for name, first in repeated(name for line in lines for name in line.drives):
        report_twice(source, f"{quoted(name.text)} is driven", name, first)
    driven = {name.text for line in lines for name in line.drives}
    for signal in signals.values():
        if signal.direction is not Direction.INPUT and not signal.definition and signal.name not in driven:
            source.report(InputError(f"no process drives {quoted(signal.name)}", signal.position))
    return tuple(_process(source, line, signals) for line in lines)


def _process(source: Source, line: ProcessLine, signals: Mapping[str, Signal]) -> Process:
    for name in (*line.reads, *line.drives):
        if name.text not in signals:
            source.report(
                source.error(f"unknown signal {quoted(name.text)}{did_you_mean(name.text, signals)}", name.at)
            )
    for name in line.drives:
        signal = signals.get(name.text)
        if signal and (signal.definition or signal.direction is Direction.INPUT):
            other = "its definition" if signal.definition else "the environment, as an input"
            source.report(source.error(f"{quoted(name.text)} is driven twice: here and by {other}", name.at))
    reads = tuple(dict.fromkeys(name.text for name in line.reads))
    drives = tuple(name.text for name in line.drives)
    return Process(line.name.text, line.moore, reads, drives, source.position(line.name.at))


def check_no_loop(source: Source, signals: Mapping[str, Signal], processes: tuple[Process, ...]) -> None:
    mealy_drivers = {name: process for process in processes if not process.moore for name in process.drives}
    needs = {name: mealy_drivers[name].reads if name in mealy_drivers else wired_from(s) for name, s in signals.items()}
    cycle = find_cycle(needs)
    if not cycle:
        return
    involved = list(dict.fromkeys(mealy_drivers[name] for name in cycle if name in mealy_drivers))
    if involved:
        names = ", ".join(quoted(process.name) for process in involved)
        cause = (
            f"a loop of Mealy processes ({names}): {cycle_text(cycle)}, where each signal depends on the next "
            "in the same cycle; make one of them 'moore'"
        )
        source.report(InputError(cause, involved[0].position))
    else:
        named = [name for name in cycle[:-1] if signals[name].position]
        cause = f"a wiring loop: {cycle_text([*named, named[0]])}, where each signal is defined from the next"
        source.report(InputError(cause, signals[named[0]].position))
