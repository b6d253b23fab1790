"""Bounded synthesis: SAT against the SMT baseline, and how far `--minimal` shrinks the AMBA templates.

In the first table both back ends do the same work on one core: refute each size from 1 up, and find a least machine.
"""

from __future__ import annotations

import argparse
import signal
import time
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path

from parasynth.architectures.fixed_size import central_spec, machine_problem
from parasynth.architectures.ring.search.hub_problem import hub_problems
from parasynth.engines.bounded.minimising.descent import ascend
from parasynth.engines.bounded.minimising.shrinking import shrink_controller
from parasynth.engines.bounded.search import Found, Task
from parasynth.engines.game.quick import quick_win
from parasynth.engines.problem import Problem
from parasynth.frontend import parse_spec, read_spec
from parasynth.options import Options
from parasynth.runtime.deadline import NEVER
from parasynth.runtime.jobs import Job
from parasynth.runtime.race import race
from tools.bench.measure import Measurement, geometric_mean, measure, print_table

_SPECS = Path(__file__).parents[2] / "specs"
_SLOW_SECONDS = 1.0

# Each family ends at a size that SAT finishes, since two time-outs compare nothing.
_CENTRAL_ARBITERS = {"simple_arbiter": (4, 6, 7), "full_arbiter": (2, 3), "handshake_arbiter": (2,)}
_FAMILIES = {
    """machine priority_arbiter; param n = 2;
        input req[n], urgent; output grant[n], serve;
        assume G F !urgent;
        guarantee forall i, j where i != j: G !(grant[i] & grant[j]);
        guarantee forall i: G !(grant[i] & serve) & G (req[i] -> F grant[i]);
        guarantee forall i: G (urgent -> X (!grant[i] U serve));""": (2, 3, 4),
    """machine delay_line; param n = 2; semantics mealy;
        input data; output late;
        guarantee G (data <-> X[n] late);""": (2, 3, 4),
    """machine burst_counter; param n = 2;
        input go, ready; output busy;
        assume G F ready;
        guarantee !busy & G (!busy -> (go <-> X busy));
        guarantee G (!busy & go -> X (busy W[n] (busy & ready)));
        guarantee G F !busy;""": (4, 6, 8),
    """machine load_balancer; param n = 2; semantics mealy;
        input job, idle[n]; output send[n];
        assume forall i: G F idle[i];
        guarantee forall i, j where i != j: G !(send[i] & send[j]);
        guarantee forall i: G (X send[i] -> job & idle[i]);
        guarantee forall i: G F (job & idle[i]) -> G F send[i];""": (2,),
}


def built_in_rows() -> Iterator[tuple[str, Problem]]:
    for name, sizes in _CENTRAL_ARBITERS.items():
        for n in sizes:
            yield f"{name}, one machine, n={n}", machine_problem(central_spec(read_spec(_SPECS / f"{name}.spec"), n))
    for text, sizes in _FAMILIES.items():
        for n in sizes:
            spec = parse_spec(text, parameters={"n": n})
            yield f"{spec.name}, n={n}", machine_problem(spec)


def least_size(problem: Problem, engine: str) -> int | None:
    steps = ascend(Task(problem, Options(engine=engine), exact=True))
    return next((step.sizes[0] for step in steps if isinstance(step, Found)), None)


def compare(rows: Sequence[tuple[str, Problem]], limit: float) -> None:
    if not rows:
        return
    results: list[tuple[Measurement, Measurement]] = []

    def row(name: str, problem: Problem) -> tuple[object, ...]:
        sat, smt = (measure(least_size, problem, engine, limit=limit) for engine in ("sat", "smt"))
        if sat.value and smt.value and sat.value != smt.value:
            raise SystemExit(f"{name}: SAT needs {sat.value} states but SMT needs {smt.value}")
        results.append((sat, smt))
        return name, sat.value or smt.value or "", sat, smt, f"{smt.seconds / sat.seconds:.1f}", f"{sat.peak_mb:.0f}"

    print_table(("spec", "states", "SAT s", "SMT s", "ratio", "SAT MB"), (row(*each) for each in rows))
    slow = [(sat, smt) for sat, smt in results if smt.seconds > _SLOW_SECONDS and not (sat.failure or smt.failure)]
    ratio = geometric_mean(smt.seconds / sat.seconds for sat, smt in slow)
    print(f"SAT is {ratio:.1f} times faster over the {len(slow)} rows where SMT needs more than a second.")
    print(f"A time-out counts as {limit:.0f} s. SAT's peak: {max(sat.peak_mb for sat, _ in results):.0f} MB.\n")


def sizes_found(problem: Problem) -> Iterator[int]:
    """On the way down from the game's machine."""
    for found in shrink_controller(Task(problem, Options()), quick_win(problem).controllers[0]):
        yield found.sizes[0]


def sizes_refuted(problem: Problem) -> Iterator[int]:
    return (step for step in ascend(Task(problem, Options(), exact=True)) if isinstance(step, int))


def timed_sizes(sizes: Callable[[Problem], Iterator[int]], problem: Problem, limit: float) -> Iterator[str]:
    signal.setitimer(signal.ITIMER_PROF, limit)
    for size in sizes(problem):
        yield f"{size} ({time.process_time():.0f} s)"


def last_size(sizes: Callable[[Problem], Iterator[int]], problem: Problem, limit: float) -> str:
    with race([Job("sizes", timed_sizes, (sizes, problem, limit))], NEVER, 1) as reports:
        return ["-", *(each.value for each in reports if each.value)][-1]


def bound_amba(limit: float) -> None:
    problems = zip(("master 0", "other masters"), hub_problems(read_spec(_SPECS / "amba_ahb.spec")), strict=True)
    rows = ([name, *(last_size(way, each, limit) for way in (sizes_found, sizes_refuted))] for name, each in problems)
    print_table(("AMBA template", "fewest states found", "most states refuted"), rows)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("specs", nargs="*", type=Path, help="machine specs or TLSF files, instead of the built-in rows")
    parser.add_argument("--limit", type=float, default=30, help="seconds for one run")
    parser.add_argument("--only", default="", help="run the rows whose name has this text")
    parser.add_argument("--amba", type=float, default=30, help="seconds for each bound on AMBA; 0 leaves it out")
    args = parser.parse_args()
    rows = [(path.stem, machine_problem(read_spec(path))) for path in args.specs] or list(built_in_rows())
    # Loaded here, the solvers are inherited by each run and count towards neither.
    import parasynth.engines.bounded.solvers.sat
    import parasynth.engines.bounded.solvers.smt  # noqa: F401

    compare([row for row in rows if args.only in row[0]], args.limit)
    if args.amba:
        bound_amba(args.amba)


if __name__ == "__main__":
    main()
