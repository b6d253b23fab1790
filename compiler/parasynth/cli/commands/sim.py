"""`parasynth sim`."""

from __future__ import annotations

import argparse
from typing import Any

from parasynth_hdl.design_file import read_design
from parasynth_hdl.simulation.waits import Waits

from ...pipeline.settings import make_deadline
from ...pipeline.simulate import simulate
from ...pipeline.storage.loading import size_of
from ...runtime.progress import progress, warn
from ...runtime.race import isolated
from ..answer import Answer
from ..exit_codes import Exit
from ..flags.shared import require_outputs, save_trace


def run(arguments: argparse.Namespace) -> Answer:
    deadline = make_deadline(arguments.timeout)
    for source in (arguments.design, arguments.stimulus):
        require_outputs(arguments.vcd, keep=source)
    design = read_design(arguments.design)
    n = size_of(design, arguments.n)
    progress("simulating")
    done = isolated("sim", deadline, simulate, design, n, arguments.cycles, arguments.seed, arguments.stimulus)
    for warning in done.warnings:
        warn(warning)
    lines = [done.text, *save_trace(arguments.vcd, done.trace, design.spec.name)]
    waits = [_waits_json(each) for each in done.waits]
    json = {"n": n, "cycles": len(done.trace.cycles), "waits": waits, "warnings": list(done.warnings)}
    return Answer(Exit.YES, "\n".join(lines), json)


def _waits_json(waits: Waits) -> dict[str, Any]:
    return {
        "label": waits.label,
        "request": waits.request,
        "answer": waits.answer,
        "served": len(waits.served),
        "mean": waits.mean,
        "longest": waits.longest,
        "pending": waits.pending,
    }
