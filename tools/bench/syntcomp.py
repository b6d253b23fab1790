"""SYNTCOMP rows: our synthesis beside Spot's pipeline, with the same time limit and cores.

FOLDER holds tlsf/ and instances.csv, whose columns are file, params, status and best_size. Both times
include reading the file. Spot runs `ltl_to_game` (LAR), `solve_game` and `mealy_machine_to_aig`.
Each of our circuits goes through the checker. The exit code is 1 if a verdict or a circuit is wrong.
"""

from __future__ import annotations

import argparse
import csv
import multiprocessing
import os
import re
import sys
from collections.abc import Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from dataclasses import asdict, dataclass, fields
from functools import partial
from pathlib import Path

from parasynth.architectures.fixed_size import machine_problem
from parasynth.check.findings import Status
from parasynth.check.spec import check_circuit
from parasynth.engines.game.parity import mealy_formula
from parasynth.frontend import read_spec
from parasynth.logic.search.parity_games import circuit_size, won_game
from parasynth.options import Options
from parasynth.pipeline.synthesis import run_synthesis
from parasynth.runtime.deadline import Deadline
from parasynth.verdict import Verdict
from parasynth_hdl.model.aig import Aig
from parasynth_hdl.model.design import Design
from parasynth_hdl.netlist import elaborate
from tools.bench.measure import geometric_mean, measure, print_table

# The checker stops itself at its limit; this much later it is stopped from outside.
_CHECK_GRACE_SECONDS = 5


@dataclass(frozen=True)
class Instance:
    path: Path
    name: str
    parameters: dict[str, int]
    status: Verdict
    best_size: int | None


@dataclass(frozen=True)
class Row:
    instance: str
    status: Verdict
    best_size: int | None
    verdict: Verdict
    seconds: float
    engine: str
    size: int | None
    check: Status | None
    spot_verdict: Verdict | None
    spot_seconds: float | None
    spot_size: int | None

    @property
    def wrong(self) -> bool:
        others = {self.status, self.spot_verdict} - {Verdict.UNKNOWN, None}
        return self.check is Status.FAILS or self.verdict is not Verdict.UNKNOWN and bool(others - {self.verdict})


def read_instances(folder: Path) -> list[Instance]:
    with open(folder / "instances.csv", newline="") as file:
        return [
            Instance(
                folder / "tlsf" / row["file"],
                f"{row['file'].removesuffix('.tlsf')} {row['params']}".strip(),
                {name: int(value) for name, value in (each.split("=") for each in row["params"].split())},
                Verdict(row["status"]),
                int(row["best_size"]) if row["best_size"] else None,
            )
            for row in csv.DictReader(file)
        ]


def our_answer(instance: Instance, limit: float) -> tuple[Verdict, str, Design | None]:
    deadline = Deadline.after(limit)
    found = run_synthesis(read_spec(instance.path, instance.parameters), Options(), deadline)
    return found.verdict, found.engine, found.design


def spot_answer(instance: Instance) -> tuple[Verdict, int | None]:
    problem = machine_problem(read_spec(instance.path, instance.parameters))
    game = won_game(mealy_formula(problem.formula, problem.interface), problem.interface.outputs, "lar")
    return (Verdict.UNREALIZABLE, None) if game is None else (Verdict.REALIZABLE, circuit_size(game))


def checked(instance: Instance, circuit: Aig, limit: float) -> Status:
    spec = read_spec(instance.path, instance.parameters)
    statuses = {
        each.status for each in check_circuit(spec, circuit, spec.size or 1, Deadline.after(limit), Options().jobs)
    }
    return next((status for status in (Status.FAILS, Status.UNKNOWN) if status in statuses), Status.HOLDS)


def run_row(arguments: argparse.Namespace, instance: Instance) -> Row:
    ours = measure(our_answer, instance, arguments.limit, limit=arguments.limit)
    verdict, engine, design = ours.value or (Verdict.UNKNOWN, "", None)
    size = check = None
    if design is not None:
        circuit = elaborate(design, design.size or 1)
        limit = arguments.check_limit
        size = circuit.size
        check = measure(checked, instance, circuit, limit, limit=limit + _CHECK_GRACE_SECONDS).value or Status.UNKNOWN
    spot_verdict = spot_seconds = spot_size = None
    if not arguments.no_spot:
        spot = measure(spot_answer, instance, limit=arguments.limit)
        (spot_verdict, spot_size), spot_seconds = spot.value or (Verdict.UNKNOWN, None), round(spot.seconds, 2)
    known = instance.name, instance.status, instance.best_size
    return Row(*known, verdict, round(ours.seconds, 2), engine, size, check, spot_verdict, spot_seconds, spot_size)


def run_rows(arguments: argparse.Namespace, instances: Sequence[Instance]) -> Iterator[Row]:
    if not arguments.parallel:
        yield from map(partial(run_row, arguments), instances)
        return
    cores = sorted(os.sched_getaffinity(0))
    free: multiprocessing.Queue[int] = multiprocessing.Queue()
    for core in cores:
        free.put(core)
    with ProcessPoolExecutor(len(cores), initializer=lambda: os.sched_setaffinity(0, {free.get()})) as pool:
        yield from pool.map(partial(run_row, arguments), instances)


def recorded(rows: Iterator[Row], path: Path) -> Iterator[Row]:
    """Each row is on disk and on stderr as soon as it is done."""
    with open(path, "w", newline="", buffering=1) as file:
        writer = csv.DictWriter(file, [field.name for field in fields(Row)])
        writer.writeheader()
        for row in rows:
            writer.writerow(asdict(row))
            print(f"{row.instance}: {row.verdict} in {row.seconds} s{', WRONG' * row.wrong}", file=sys.stderr)
            yield row


def size_ratio(sizes: Iterator[tuple[int | None, int | None]]) -> str:
    """A circuit of no gates counts as one of one gate."""
    ratios = [max(1, size) / best for size, best in sizes if size is not None and best]
    return f"{geometric_mean(ratios):.2f} over {len(ratios)} rows" if ratios else "-"


def summary(rows: Sequence[Row]) -> Iterator[list[object]]:
    decided = (Verdict.REALIZABLE, Verdict.UNREALIZABLE)
    ours = [row for row in rows if row.verdict in decided]
    spots = [row for row in rows if row.spot_verdict in decided]
    yield [f"solved, of {len(rows)}", len(ours), len(spots)]
    if any(row.spot_verdict for row in rows):
        yield [
            "solved by this tool alone",
            sum(row not in spots for row in ours),
            sum(row not in ours for row in spots),
        ]
    yield ["solved and listed as unknown", *(sum(row.status not in decided for row in each) for each in (ours, spots))]
    yield ["wrong", sum(row.wrong for row in rows), "-"]
    yield [
        "size over the best known (geometric mean)",
        size_ratio((row.size, row.best_size) for row in rows),
        size_ratio((row.spot_size, row.best_size) for row in rows),
    ]
    yield ["circuits that passed the checker", sum(row.check is Status.HOLDS for row in rows), "-"]
    yield ["circuits whose check ran out of time", sum(row.check is Status.UNKNOWN for row in rows), "-"]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--limit", type=float, default=10, help="seconds for each tool on each row")
    parser.add_argument("--check-limit", type=float, default=10, help="seconds for the check of each circuit")
    parser.add_argument("--match", default="", metavar="REGEX", help="only rows whose file and parameters match")
    parser.add_argument("--every", type=int, default=1, metavar="K", help="only every K-th row")
    parser.add_argument("--parallel", action="store_true", help="one row on each core, with that core alone")
    parser.add_argument("--no-spot", action="store_true")
    parser.add_argument("--csv", type=Path, default=Path(os.devnull), help="write each row's figures here")
    arguments = parser.parse_args()
    instances = [each for each in read_instances(arguments.folder) if re.search(arguments.match, each.name)]
    rows = list(recorded(run_rows(arguments, instances[:: arguments.every]), arguments.csv))
    columns = 2 if arguments.no_spot else 3
    print_table(["", "parasynth", "Spot"][:columns], (line[:columns] for line in summary(rows)))
    sys.exit(any(row.wrong for row in rows))


if __name__ == "__main__":
    main()
