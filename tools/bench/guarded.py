"""Guarded synthesis: learning from counterexamples against the plain encoding of the cutoff product, and builds."""

from __future__ import annotations

import argparse
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

from parasynth.architectures.guarded.search.sizing import SizeSearch
from parasynth.frontend import read_spec
from parasynth.logic.proof.omega_translation import TooLarge
from parasynth.options import Options
from parasynth.runtime.deadline import NEVER
from parasynth.switches import COUNTEREXAMPLES
from tools.bench.measure import Measurement, measure, print_table

SPECS = Path(__file__).resolve().parents[2] / "specs"
# The states of the workers' template and of the leader's, at which both encodings are asked for templates.
SIZES = {
    "guarded_mutex": (2,),
    "guarded_wakeup": (2, 2),
    "guarded_barrier": (2, 3),
    "guarded_readers_writers": (4,),
    "guarded_power_up": (4, 2),
}
FOUND, TOO_LARGE = "found", "too large"
BUILD_SIZE = 256


def solve(name: str, without: frozenset[str]) -> str:
    try:
        search = SizeSearch(read_spec(SPECS / f"{name}.spec"), Options(without=without), NEVER).search(SIZES[name])
        return FOUND if search.find(None) else "none"
    except TooLarge:
        return TOO_LARGE


def build(name: str) -> int:
    with tempfile.TemporaryDirectory() as folder:
        words = ["build", str(SPECS / f"{name}.spec"), "-n", str(BUILD_SIZE), "-o", folder]
        return subprocess.run([sys.executable, "-m", "parasynth", *words], capture_output=True).returncode


def shown(run: Measurement) -> str:
    return str(run) if run.value in (FOUND, None) else f"{run.value} after {run}"


def speed_up(tuned: Measurement, plain: Measurement) -> str:
    """A lower bound where the plain encoding stopped with no answer."""
    if tuned.value != FOUND or plain.failure:
        return "-"
    return f"{'' if plain.value == FOUND else '> '}{plain.seconds / tuned.seconds:.1f}"


def rows(names: list[str], limit: float) -> Iterator[list[object]]:
    for name in names:
        tuned = measure(solve, name, frozenset(), limit=limit)
        plain = measure(solve, name, frozenset({COUNTEREXAMPLES}), limit=limit)
        built = measure(build, name, limit=2 * limit)
        states = " + ".join(map(str, SIZES[name]))
        times = [shown(tuned), round(tuned.peak_mb), shown(plain), round(plain.peak_mb), speed_up(tuned, plain)]
        yield [name, states, *times, f"exit {built.value}" if built.value else built]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", nargs="+", choices=SIZES, default=list(SIZES), metavar="SPEC", help="default: all")
    parser.add_argument("--limit", type=float, default=40.0, help="seconds for each run")
    arguments = parser.parse_args()
    header = ["spec", "states, B + A", "tuned s", "MB", "plain s", "MB", "speed-up", f"build at n = {BUILD_SIZE}, s"]
    print_table(header, rows(arguments.only, arguments.limit))


if __name__ == "__main__":
    main()
