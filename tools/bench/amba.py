"""The AMBA arbiter of specs/amba_ahb.spec: the circuit of each template, beside `ltlsynt --aiger` on the same problem.

Each one-process problem is run in two forms: plain, where all assumptions imply all guarantees, and strengthened, as
`build` poses it, where the safety guarantees have only the safety assumptions. Our circuit serves all of a template's
initial states. `ltlsynt` is given only the first.
"""

from __future__ import annotations

import argparse
import itertools
from collections.abc import Iterator
from pathlib import Path

from parasynth.architectures.ring.search.hub_problem import hub_problems
from parasynth.engines.portfolio import solve
from parasynth.engines.problem import Problem
from parasynth.frontend import read_spec
from parasynth.options import Options
from parasynth.runtime.deadline import NEVER
from tools.bench.ltlsynt import run_ltlsynt
from tools.bench.measure import measure, print_table
from tools.bench.syntcomp import answer_of

SPEC = Path(__file__).parents[2] / "specs" / "amba_ahb.spec"
TEMPLATES = ("master 0", "other masters")
FORMS = {"plain": False, "strengthened": True}
COLUMNS = ("beats", "form", "template", "parasynth, s", "size", "ltlsynt, s", "size")


def circuit_size(problem: Problem) -> int:
    outcome = solve(problem, Options(jobs=1), NEVER)
    if not outcome.controllers:
        raise ValueError(outcome.reason)
    return outcome.controllers[0].circuit.size


def template_rows(arguments: argparse.Namespace) -> Iterator[list[object]]:
    for beats, (form, strengthened) in itertools.product(arguments.beats, FORMS.items()):
        problems = hub_problems(read_spec(SPEC, {"beats": beats}), strengthened)
        for template, problem in zip(TEMPLATES, problems, strict=True):
            ours = measure(circuit_size, problem, limit=arguments.limit)
            formula = problem.interface.starts[0] & problem.formula
            peer = run_ltlsynt(arguments.ltlsynt, formula, problem.interface, arguments.limit)
            yield [beats, form, template, ours, ours.value or "-", peer, answer_of(peer).size or "-"]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--beats", type=int, nargs="+", default=[4, 16])
    parser.add_argument("--limit", type=float, default=10, help="CPU seconds for each tool on each problem")
    parser.add_argument("--ltlsynt", default="ltlsynt", metavar="PROGRAM")
    print_table(COLUMNS, template_rows(parser.parse_args()))


if __name__ == "__main__":
    main()
