"""The AMBA arbiter: both templates by the symbolic game, beside Spot's parity games on the same problems.

Each one-process problem is run in two forms: plain, where all assumptions imply all guarantees, and
strengthened, as `build` poses it, where the safety guarantees have only the safety assumptions. Spot
only decides it (`ltl_to_game` and `solve_game`), so we are timed both deciding it and going on to an
optimised circuit. A time-out counts as its limit.
"""

from __future__ import annotations

import argparse
import itertools
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

from parasynth.architectures.ring.search.hub_problem import hub_problems
from parasynth.engines.game.construction.arena import build_games
from parasynth.engines.game.parity import mealy_formula
from parasynth.engines.game.quick import reduced_win
from parasynth.engines.game.solving.reductions import aftermath_of
from parasynth.engines.portfolio import solve
from parasynth.engines.problem import Problem
from parasynth.frontend import read_spec
from parasynth.logic.search.parity_games import CONSTRUCTIONS, won_game
from parasynth.options import Options
from parasynth.runtime.deadline import NEVER
from tools.bench.measure import Measurement, measure, print_table

SPEC = Path(__file__).parents[2] / "specs" / "amba_ahb.spec"
TEMPLATES = ("master 0", "other masters")
FORMS = {"plain": False, "strengthened": True}
COLUMNS = (
    *("beats", "form", "template"),
    *("to decide, s", "to a circuit, s", "MB", "states", "latches", "AND gates"),
    *("Spot to decide, s", "ratio to decide", "ratio with our circuit"),
)
OUR_LIMIT = 120


def circuit_figures(problem: Problem) -> tuple[object, int, int]:
    outcome = solve(problem, Options(), NEVER)
    if not outcome.controllers:
        raise ValueError(outcome.reason)
    (controller,) = outcome.controllers
    return controller.states or "-", len(controller.circuit.latches), len(controller.circuit.gates)


def we_win(problem: Problem) -> bool:
    (game,) = build_games(problem.interface, [problem.formula])
    return reduced_win(aftermath_of(game).before()) is not None


def spot_wins(problem: Problem, construction: str) -> bool:
    interface = problem.interface
    formulas = (mealy_formula(start & problem.formula, interface) for start in interface.starts)
    return all(won_game(formula, interface.outputs, construction) is not None for formula in formulas)


def template_rows(arguments: argparse.Namespace) -> Iterator[list[object]]:
    for beats, (form, strengthened) in itertools.product(arguments.beats, FORMS.items()):
        problems = hub_problems(read_spec(SPEC, {"beats": beats}), strengthened)
        for template, problem in zip(TEMPLATES, problems, strict=True):
            decided, built = (measure(work, problem, limit=OUR_LIMIT) for work in (we_win, circuit_figures))
            spot = measure(spot_wins, problem, arguments.construction, limit=arguments.times * built.seconds)
            ratios = [ratio(spot, ours) for ours in (decided, built)]
            yield [
                beats,
                form,
                template,
                decided,
                built,
                f"{built.peak_mb:.0f}",
                *(built.value or "---"),
                spot,
                *ratios,
            ]


def ratio(spot: Measurement, ours: Measurement) -> str:
    if spot.failure or not ours.value:
        return "-"
    return f"{'> ' * spot.timed_out}{spot.seconds / ours.seconds:.1f}"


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
    parser.add_argument("--beats", type=int, nargs="+", default=[4, 16])
    parser.add_argument("--times", type=float, default=25, help="Spot's limit, over our time to a circuit")
    parser.add_argument("--construction", choices=list(CONSTRUCTIONS), default="lar", help="of Spot's parity automata")
    parser.add_argument("-n", type=int, nargs="*", default=[8], help="the sizes of whole builds")
    arguments = parser.parse_args()
    print_table(COLUMNS, template_rows(arguments))
    builds = (
        (beats, n, measure(whole_build, n, beats, limit=OUR_LIMIT)) for beats in arguments.beats for n in arguments.n
    )
    print_table(
        ["beats", "n", "whole build, seconds", "MB"],
        ([beats, n, run, f"{run.peak_mb:.0f}"] for beats, n, run in builds),
    )


if __name__ == "__main__":
    main()
