"""The AMBA arbiter: both templates by the symbolic game, beside Spot's parity games on the same problems.

Spot only decides the problem (`ltl_to_game` and `solve_game`); our time includes the optimised circuit.
A time-out counts as its limit.
"""

from __future__ import annotations

import argparse
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

from parasynth.architectures.ring.hub import hub_problems
from parasynth.engines.game.parity import mealy_formula
from parasynth.engines.portfolio import solve
from parasynth.engines.problem import Problem
from parasynth.frontend import read_spec
from parasynth.logic.parity_games import CONSTRUCTIONS, won_game
from parasynth.options import Options
from parasynth.runtime.deadline import NEVER

from .measure import measure, print_table

SPEC = Path(__file__).parent.parent / "specs" / "amba_ahb.spec"
TEMPLATES = ("master 0", "other masters")
OUR_LIMIT = 120


def circuit_figures(problem: Problem) -> tuple[object, int, int]:
    outcome = solve(problem, Options(), NEVER)
    if not outcome.controllers:
        raise ValueError(outcome.reason)
    (controller,) = outcome.controllers
    return controller.states or "-", len(controller.circuit.latches), len(controller.circuit.gates)


def spot_wins(problem: Problem, construction: str) -> bool:
    interface = problem.interface
    formulas = (mealy_formula(start & problem.formula, interface) for start in interface.starts)
    return all(won_game(formula, interface.outputs, construction) is not None for formula in formulas)


def template_rows(beats: int, construction: str, times: float | None) -> Iterator[list[object]]:
    """Spot gets `times` as long as we took, or is left out."""
    for name, problem in zip(TEMPLATES, hub_problems(read_spec(SPEC, {"beats": beats})), strict=True):
        ours = measure(circuit_figures, problem, limit=OUR_LIMIT)
        row = [beats, name, ours, f"{ours.peak_mb:.0f}", *(ours.value or "---")]
        if times is None:
            yield [*row, "-", "-"]
            continue
        spot = measure(spot_wins, problem, construction, limit=times * ours.seconds)
        yield [*row, spot, "-" if spot.failure else f"{'> ' * spot.timed_out}{spot.seconds / ours.seconds:.0f}"]


def whole_build(size: int, beats: int) -> None:
    with tempfile.TemporaryDirectory() as folder:
        command = [
            str(Path(sys.executable).with_name("parasynth")),
            "build",
            str(SPEC),
            "-n",
            str(size),
            "-p",
            f"beats={beats}",
        ]
        subprocess.run([*command, "-o", folder], check=True, capture_output=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--beats", type=int, nargs="+", default=[4, 16], help="Spot runs on the first")
    parser.add_argument("--times", type=float, default=50, help="Spot's limit, as a multiple of our time")
    parser.add_argument("--construction", choices=list(CONSTRUCTIONS), default="lar", help="of Spot's parity automata")
    parser.add_argument("-n", type=int, nargs="*", default=[8], help="the sizes of whole builds")
    arguments = parser.parse_args()
    rows = (
        row
        for beats in arguments.beats
        for row in template_rows(
            beats, arguments.construction, arguments.times if beats == arguments.beats[0] else None
        )
    )
    print_table(
        ["beats", "template", "seconds", "MB", "states", "latches", "AND gates", "Spot, seconds", "ratio"], rows
    )
    builds = (
        (beats, n, measure(whole_build, n, beats, limit=OUR_LIMIT)) for beats in arguments.beats for n in arguments.n
    )
    print_table(
        ["beats", "n", "whole build, seconds", "MB"],
        ([beats, n, run, f"{run.peak_mb:.0f}"] for beats, n, run in builds),
    )


if __name__ == "__main__":
    main()
