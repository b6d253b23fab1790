"""Shows that the TLSF reader's expansions are equivalent to reference ones, such as SyFCo's.

FOLDER holds `tlsf/` and `expansions.jsonl`, whose rows give `file`, `params`, `inputs`, `outputs` and `ltl`: the
non-strict Mealy problem in Spot's syntax. Both sides are rewritten by equivalences of LTL and compared by SAT;
where that does not show them equal, Spot decides.
"""

from __future__ import annotations

import argparse
import json
import sys
from collections import Counter
from pathlib import Path
from typing import Any

import spot

from parasynth.architectures.fixed_size import machine_problem
from parasynth.frontend import read_spec
from parasynth.logic.proof.satisfiability import entails
from parasynth.logic.proof.spot_bridge import from_spot, to_spot
from parasynth_hdl.model.formula import TEMPORAL, Formula, Op, all_of, atom, build, fold, names_in, substitute
from tools.bench.measure import measure, print_table

_BY_REWRITING, _BY_SPOT = "equivalent, by rewriting and SAT", "equivalent, by Spot"


def compare(folder: Path, row: dict[str, Any]) -> str:
    parameters = {name: int(value) for name, value in (each.split("=") for each in row["params"].split())}
    spec = read_spec(folder / "tlsf" / row["file"], parameters)
    problem = machine_problem(spec)
    ports = [sorted(map(_symbol, bits)) for bits in (problem.interface.inputs, problem.interface.outputs)]
    if spec.moore or ports != [sorted(row["inputs"]), sorted(row["outputs"])]:
        return "DIFFERENT PORTS OR TARGET"
    renamed = substitute(problem.formula, {atom(bit): atom(_symbol(bit)) for bit in names_in(problem.formula)})
    ours, theirs = to_spot(renamed), spot.formula(row["ltl"])
    if _equal(*_merged(_normal_forms(ours, theirs))):
        return _BY_REWRITING
    return _BY_SPOT if spot.are_equivalent(ours, theirs) else "DIFFERENT"


def _symbol(bit: str) -> str:
    return bit.replace("[", "_").replace("]", "")


def _normal_forms(*formulas: Any) -> list[Formula]:
    """Spot sorts the operands of `&` and `|`, the same way for all the formulas that are alive at once."""
    split = [to_spot(fold(from_spot(each), _distributed)) for each in formulas]
    return [from_spot(each) for each in split]


def _equal(a: Formula, b: Formula) -> bool:
    return a is b or (entails(a, b) and entails(b, a))


def _merged(formulas: list[Formula]) -> list[Formula]:
    """Make one formula of temporal subformulas whose operands are equal as propositional formulas."""
    seen: dict[tuple[Op, frozenset[str]], dict[Formula, None]] = {}

    def combine(node: Formula, args: list[Formula]) -> Formula:
        node = build(node.op, args, node.data)
        if node.op not in TEMPORAL:
            return node
        alike = seen.setdefault((node.op, frozenset(names_in(node))), {})
        if node not in alike:
            node = next((other for other in alike if all(map(_equal, node.args, other.args))), node)
            alike[node] = None
        return node

    return [fold(each, combine) for each in formulas]


def _distributed(node: Formula, args: list[Formula]) -> Formula:
    """Move `&` out of G, X, the left of W and the right of `->`."""
    position = {Op.ALWAYS: 0, Op.NEXT: 0, Op.WEAK_UNTIL: 0, Op.IMPLIES: 1}.get(node.op)
    if position is None or args[position].op is not Op.AND:
        return build(node.op, args, node.data)
    return all_of(build(node.op, [*args[:position], part, *args[position + 1 :]]) for part in args[position].args)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--limit", type=float, default=60, help="seconds for each row")
    arguments = parser.parse_args()
    results: Counter[str] = Counter()
    for line in (arguments.folder / "expansions.jsonl").read_text().splitlines():
        row = json.loads(line)
        run = measure(compare, arguments.folder, row, limit=arguments.limit)
        result = run.value or ("UNDECIDED" if run.timed_out else "FAILED")
        results[result] += 1
        if result not in (_BY_REWRITING, _BY_SPOT):
            print(f"{row['file']} {row['params']}: {result} {run.failure}", file=sys.stderr)
    print_table(("result", "rows"), results.most_common())
    return 0 if results.keys() <= {_BY_REWRITING, _BY_SPOT} else 1


if __name__ == "__main__":
    sys.exit(main())
