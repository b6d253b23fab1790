"""SYNTCOMP rows: `parasynth build` beside `ltlsynt --aiger`, each with one core and the same CPU time.

A list is a CSV file with the columns file, params, status and best_size; the files are in tlsf/ beside it.
Our time includes the check of the circuit and the proof of its Verilog, or the explanation of a loss. Rows are saved
as they finish, and a row that is saved is not run again. The exit code is 1 if a verdict or a circuit is wrong.
"""

from __future__ import annotations

import argparse
import csv
import json
import re
import shlex
import statistics
import sys
import tempfile
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import asdict, dataclass, replace
from pathlib import Path

from parasynth.architectures.fixed_size import machine_problem
from parasynth.frontend import read_spec
from tools.bench.commands import Run, run_command
from tools.bench.ltlsynt import run_ltlsynt
from tools.bench.measure import geometric_mean, print_table

DECIDED = ("realizable", "unrealizable")
EASY_SECONDS = 0.1


@dataclass(frozen=True)
class Instance:
    path: Path
    name: str
    parameters: dict[str, int]
    status: str
    best_size: int | None


@dataclass(frozen=True)
class Answer:
    verdict: str
    seconds: float
    size: int | None = None  # latches and AND gates
    check: str | None = None


Answers = Mapping[str, Answer]


def read_instances(path: Path) -> list[Instance]:
    with open(path, newline="") as file:
        return [
            Instance(
                path.parent / "tlsf" / row["file"],
                f"{row['file'].removesuffix('.tlsf')} {row['params']}".strip(),
                {name: int(value) for name, value in (each.split("=") for each in row["params"].split())},
                row["status"],
                int(row["best_size"]) if row["best_size"] else None,
            )
            for row in csv.DictReader(file)
        ]


def answer_of(run: Run) -> Answer:
    verdict = run.output.partition("\n")[0].lower()
    header = re.search(r"^aag \d+ \d+ (\d+) \d+ (\d+)", run.output, re.MULTILINE)
    size = int(header[1]) + int(header[2]) if header else None
    decided = verdict == "unrealizable" or verdict == "realizable" and size is not None
    return Answer(verdict if decided else "unknown", round(run.seconds, 3), size)


def our_answer(arguments: argparse.Namespace, instance: Instance) -> Answer:
    """A circuit counts only once `build` has checked and written it."""
    spec = [str(instance.path), *(f"--param={name}={value}" for name, value in instance.parameters.items())]
    flags = [f"--without={name}" for name in arguments.without]
    program, limit = shlex.split(arguments.parasynth), arguments.limit + arguments.overtime
    if arguments.unchecked:
        return answer_of(run_command([*program, "synth", "--aiger", *spec, *flags], limit, arguments.core))
    with tempfile.TemporaryDirectory() as folder:
        run = run_command([*program, "build", *spec, *flags, "-o", folder], limit, arguments.core)
        circuits = "".join(path.read_text() for path in Path(folder).glob("*.aag"))
    verdict = run.output.partition("\n")[0]
    answer = answer_of(replace(run, output=f"{verdict}\n{circuits}"))
    return (
        replace(answer, check={0: "holds", 1: "fails"}.get(run.code or 0, "unknown"))
        if verdict == "REALIZABLE"
        else answer
    )


def peer_answer(arguments: argparse.Namespace, instance: Instance) -> Answer:
    problem = machine_problem(read_spec(instance.path, instance.parameters))
    return answer_of(
        run_ltlsynt(arguments.ltlsynt, problem.formula, problem.interface, arguments.limit, arguments.core)
    )


TOOLS: dict[str, Callable[[argparse.Namespace, Instance], Answer]] = {"parasynth": our_answer, "ltlsynt": peer_answer}


def answers_of(tool: str, instances: Sequence[Instance], arguments: argparse.Namespace) -> Answers:
    with open(arguments.results / f"{tool}.jsonl", "a+", buffering=1) as file:
        file.seek(0)
        answers = {row.pop("row"): Answer(**row) for row in list(map(json.loads, file))}
        for instance in instances if tool in arguments.run else ():
            if instance.name not in answers:
                answer = answers[instance.name] = TOOLS[tool](arguments, instance)
                print(json.dumps({"row": instance.name, **asdict(answer)}), file=file)
                print(f"{tool}, {instance.name}: {answer.verdict} in {answer.seconds} s", file=sys.stderr)
    return answers


def is_wrong(instance: Instance, ours: Answer, peer: Answer) -> bool:
    others = {instance.status, peer.verdict}.intersection(DECIDED)
    return ours.check == "fails" or ours.verdict in DECIDED and bool(others - {ours.verdict})


def size_ratio(sizes: Iterator[tuple[int | None, int | None]]) -> str:
    """A circuit of no gates counts as one of one gate."""
    ratios = [max(1, size) / max(1, other) for size, other in sizes if size is not None and other is not None]
    return f"{geometric_mean(ratios):.2f} over {len(ratios)} rows" if ratios else "-"


def summary(instances: Sequence[Instance], ours: Answers, peers: Answers, limit: float) -> Iterator[list[object]]:
    both = (ours, peers)
    ever, they = ([each.name for each in instances if answers[each.name].verdict in DECIDED] for answers in both)
    we = [name for name in ever if ours[name].seconds <= limit]
    yield [f"solved in {limit:g} s, of {len(instances)}", len(we), len(they)]
    yield ["with the overtime", len(ever), "-"]
    yield ["solved by this tool alone", len(set(we) - set(they)), len(set(they) - set(we))]
    yield ["wrong", sum(is_wrong(each, ours[each.name], peers[each.name]) for each in instances), "-"]
    shared = [name for name in we if name in they]
    easy = [name for name in they if peers[name].seconds < EASY_SECONDS]
    for names, which in ((shared, "both solve"), (easy, f"ltlsynt solves in {EASY_SECONDS} s")):
        if names:
            medians = (statistics.median(answers[name].seconds for name in names) for answers in both)
            yield [f"median seconds on the {len(names)} rows that {which}", *medians]
    yield ["of those, rows that take over 1 s", sum(ours[name].seconds > 1 for name in easy), 0]
    yield ["size over ltlsynt's", size_ratio((ours[name].size, peers[name].size) for name in shared), "-"]
    yield [
        "size over the best known",
        *(size_ratio((answers[each.name].size, each.best_size) for each in instances) for answers in both),
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("lists", type=Path, nargs="+")
    parser.add_argument("--results", type=Path, required=True, help="the folder for each tool's rows")
    parser.add_argument("--run", nargs="*", choices=list(TOOLS), default=list(TOOLS), help="default: both tools")
    parser.add_argument("--limit", type=float, default=10, help="CPU seconds for each tool on each row")
    parser.add_argument("--overtime", type=float, default=10, help="more for parasynth, which is counted apart")
    parser.add_argument("--unchecked", action="store_true", help="run `synth --aiger`, which does what ltlsynt does")
    parser.add_argument("--without", action="append", default=[], metavar="NAME", help="passed on to parasynth")
    parser.add_argument("--match", default="", metavar="REGEX", help="only rows whose file and parameters match")
    parser.add_argument("--every", type=int, default=1, metavar="K", help="only every K-th row")
    parser.add_argument("--core", type=int, help="default: the last")
    parser.add_argument("--parasynth", default=shlex.join([sys.executable, "-m", "parasynth"]), metavar="COMMAND")
    parser.add_argument("--ltlsynt", default="ltlsynt", metavar="PROGRAM")
    arguments = parser.parse_args()
    arguments.results.mkdir(parents=True, exist_ok=True)
    wrong = False
    for path in arguments.lists:
        instances = [each for each in read_instances(path) if re.search(arguments.match, each.name)][:: arguments.every]
        ours, peers = (answers_of(tool, instances, arguments) for tool in TOOLS)
        measured = [each for each in instances if each.name in ours and each.name in peers]
        print_table([path.name, *TOOLS], summary(measured, ours, peers, arguments.limit))
        wrong |= any(is_wrong(each, ours[each.name], peers[each.name]) for each in measured)
    sys.exit(wrong)


if __name__ == "__main__":
    main()
