"""The optimisations of ring synthesis, added one by one, on the simple, full and handshake arbiters.

As in Khalimov's thesis, the rings are interleaving and the engine is bounded synthesis. Each row keeps the
optimisations of the rows above it. Every result holds for all n, by the cutoffs or by the hub.
"""

from __future__ import annotations

import argparse
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from parasynth import switches
from parasynth.architectures.table import synthesize
from parasynth.frontend import read_spec
from parasynth.options import Options
from parasynth.runtime.deadline import Deadline
from parasynth.verdict import Verdict
from parasynth_hdl.model.spec import Spec, Timing
from tools.bench.measure import measure, print_table

SPECS = Path(__file__).parents[2] / "specs"
ARBITERS = ("simple_arbiter", "full_arbiter", "handshake_arbiter")

STEPS = (
    ("none: one query for the rings up to the cutoff", ()),
    ("+ strengthening and localising", (switches.STRENGTHENING, switches.LOCALISING)),
    ("+ modular constraints", (switches.MODULAR,)),
    ("+ incremental solving", (switches.INCREMENTAL_RINGS,)),
    ("+ the hub", (switches.HUB,)),
    ("+ a single token-free state", (switches.SINGLE_STATE, switches.DECOMPOSITION)),
)

# The run is ended from outside, so the search itself must not give up first.
_NO_HURRY_SECONDS = 1e6


def states_found(spec: Spec, options: Options) -> int | None:
    result = synthesize(spec, options, Deadline.after(_NO_HURRY_SECONDS))
    if result.verdict is not Verdict.REALIZABLE or result.design is None:
        raise ValueError(result.reason)
    return result.design.templates[0].controller.states


def cell(spec: Spec, options: Options, limit: float) -> str:
    run = measure(states_found, spec, options, limit=limit)
    return f"{run} ({run.value})" if run.value else str(run)


def rows(specs: Sequence[Spec], engine: str, limit: float) -> Iterator[list[str]]:
    without = frozenset(switches.RING_SWITCHES)
    for title, added in STEPS:
        without = without.difference(added)
        yield [title, *(cell(spec, Options(engine=engine, without=without), limit) for spec in specs)]
    yield ["the default: the hub, solved as a game", *(cell(spec, Options(), limit) for spec in specs)]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("specs", nargs="*", type=Path, default=[SPECS / f"{name}.spec" for name in ARBITERS])
    parser.add_argument("--engine", choices=("sat", "smt"), default="sat")
    parser.add_argument("--timing", type=Timing, choices=list(Timing), default=Timing.INTERLEAVING)
    parser.add_argument("--limit", type=float, default=25, help="seconds for each run")
    arguments = parser.parse_args()
    specs = [replace(read_spec(path), timing=arguments.timing) for path in arguments.specs]
    print(f"Seconds (states), with --engine {arguments.engine} on {arguments.timing} rings.\n")
    print_table(["optimisations", *(spec.name for spec in specs)], rows(specs, arguments.engine, arguments.limit))


if __name__ == "__main__":
    main()
