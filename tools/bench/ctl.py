"""CTL* synthesis and networks: the default path against the direct SMT encoding, and the least machines.

Times are for synthesis alone, with the solver libraries already loaded. Each circuit is then model-checked.
"""

from __future__ import annotations

import argparse
import importlib
from collections.abc import Iterator, Mapping
from pathlib import Path

from parasynth.architectures.interface import Synthesis
from parasynth.frontend import read_spec
from parasynth.options import CTL_METHODS, Options
from parasynth.pipeline.checking import check_design
from parasynth.pipeline.solving.synthesis import run_synthesis
from parasynth.runtime.deadline import NEVER, Deadline
from parasynth_hdl.model.spec import Spec
from tools.bench.measure import Measurement, geometric_mean, measure, print_table

_SPECS = Path(__file__).parents[2] / "specs"
_SLOW_SECONDS = 10.0
_THESIS_ROWS = (
    *("res_arbiter:3", "res_arbiter:4", "loop_arbiter:2", "loop_arbiter:3", "postp_arbiter:3", "postp_arbiter:4"),
    *("prio_arbiter:2", "prio_arbiter:3", "user_arbiter", "sender_receiver"),
)
_LARGER_ROWS = (*(f"res_arbiter:{n}" for n in range(5, 9)), "postp_arbiter:8", "prio_arbiter:5")
_PRELOADED = (
    "architectures.network.search",
    "engines.bounded.solvers.sat",
    "engines.bounded.solvers.smt",
    "engines.game.quick",
)


def row_spec(row: str) -> Spec:
    name, _, size = row.partition(":")
    return read_spec(_SPECS / f"{name}.spec", {"n": int(size)} if size else {})


def synthesis(spec: Spec, options: Options, limit: float) -> Measurement:
    return measure(run_synthesis, spec, options, NEVER, limit=limit)


def described(run: Measurement, limit: float) -> str:
    """Its size and what the checker says of it."""
    result: Synthesis | None = run.value
    if result is None or result.design is None:
        return "no circuit"
    controllers = [template.controller for template in result.design.templates]
    size = " + ".join(str(each.states or f"{len(each.circuit.latches)} latches") for each in controllers)
    claims = check_design(result.design.spec, result.design, None, Deadline.after(limit), Options().jobs)
    notes = ["minimal"] * result.minimal + ["checked" if all(each.checked for each in claims) else "NOT CHECKED"]
    return f"{size} ({', '.join(notes)})"


def comparison(specs: Mapping[str, Spec], limit: float, speedups: list[float]) -> Iterator[list[object]]:
    for row, spec in specs.items():
        default = synthesis(spec, Options(), limit)
        least = synthesis(spec, Options(minimal=True), limit)
        peer = synthesis(spec, Options(ctl="direct", engine="smt"), limit)
        speedup = peer.seconds / default.seconds
        if peer.seconds > _SLOW_SECONDS and not peer.failure:
            speedups.append(speedup)
        ratio = f"{'> ' * peer.timed_out}{speedup:.0f}"
        yield [
            row,
            default,
            round(default.peak_mb),
            described(default, limit),
            peer,
            ratio,
            least,
            described(least, limit),
        ]


def by_method(specs: Mapping[str, Spec], limit: float) -> Iterator[list[object]]:
    for row, spec in specs.items():
        yield [row, *(synthesis(spec, Options(ctl=method), limit) for method in CTL_METHODS)]


def scaling(specs: Mapping[str, Spec], limit: float) -> Iterator[list[object]]:
    for row, spec in specs.items():
        run = synthesis(spec, Options(), limit)
        yield [row, run, round(run.peak_mb), described(run, limit)]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rows", nargs="*", default=_THESIS_ROWS, metavar="NAME[:N]", help="specs to compare on")
    parser.add_argument("--larger", nargs="*", default=_LARGER_ROWS, metavar="NAME[:N]", help="for the default alone")
    parser.add_argument("--limit", type=float, default=90, help="seconds for each run")
    arguments = parser.parse_args()
    for module in _PRELOADED:
        importlib.import_module(f"parasynth.{module}")
    specs, larger = ({row: row_spec(row) for row in rows} for rows in (arguments.rows, arguments.larger))
    speedups: list[float] = []
    header = ["spec", "default (s)", "MB", "states", "direct SMT (s)", "speed-up", "--minimal (s)", "states"]
    print_table(header, comparison(specs, arguments.limit, speedups))
    if speedups:
        print(
            f"On the {len(speedups)} rows where direct SMT needs over {_SLOW_SECONDS:.0f} s, the default is at least "
            f"{min(speedups):.0f} times faster, and {geometric_mean(speedups):.0f} times in the geometric mean.\n"
        )
    print_table(["spec", *(f"--ctl {method} (s)" for method in CTL_METHODS)], by_method(specs, arguments.limit))
    print_table(["spec", "default (s)", "MB", "states"], scaling(larger, arguments.limit))


if __name__ == "__main__":
    main()
