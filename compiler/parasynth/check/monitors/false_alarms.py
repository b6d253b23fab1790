"""Finds the labels whose alarms a correct design can ring.

A design may break a guarantee once an assumption is bound to fail, before it has failed. An alarm cannot
know that, so it would blame the design.
"""

from __future__ import annotations

from collections.abc import Sequence

from parasynth_hdl.model.aig import Aig
from parasynth_hdl.model.formula import always, atom
from parasynth_hdl.model.monitors import attach

from ...runtime.deadline import Deadline
from ...runtime.progress import progress
from ..findings import Status
from ..formulas import check_goals
from ..goals import Goal

_SECONDS = 20.0


def false_alarms(netlist: Aig, safety: Aig, goals: Sequence[Goal]) -> set[str]:
    progress("trying the monitors on the design")
    attach(netlist, safety)
    excused = netlist.add_latch("")
    excused.next = netlist.or_(excused.literal, netlist.all_of(netlist.constraints.values()) ^ 1)
    silent = []
    for label, bad in netlist.bad.items():
        netlist.probes[f"(alarm) {label}"] = netlist.and_(bad, excused.next ^ 1)
        silent.append(Goal(label, (), always(~atom(f"(alarm) {label}"))))
    ringing = _labels(Status.FAILS, netlist, silent)
    return _labels(Status.HOLDS, netlist, [goal for goal in goals if goal.label in ringing])


def _labels(status: Status, netlist: Aig, goals: Sequence[Goal]) -> set[str]:
    return {each.label for each in check_goals(netlist, goals, Deadline.after(_SECONDS)) if each.status is status}
