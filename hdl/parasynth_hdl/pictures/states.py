"""The state diagram of a template. States show the outputs that are high, and edges short conditions."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from ..circuits.state_table import ALWAYS, Code, Cover, Possible, Row, state_table
from ..interconnects.sketch import name_list
from ..model.aig import Aig
from ..model.spec import TOKEN
from .dot import PLAIN_FILL, TOKEN_FILL, cluster, edge, node

# Past these, a diagram is unreadable and slow to lay out.
_MAX_STATES, _MAX_EDGES = 64, 320
_MAX_CUBES = 3
_ONE_LINE = 20  # characters


def state_diagram(name: str, circuit: Aig, starts: Mapping[str, Code], possible: Possible = lambda _: -1) -> list[str]:
    """`starts` has the label of each start state's arrow. A template that is too large is drawn as one box."""
    rows = state_table(circuit, list(starts.values()), _MAX_STATES, possible)
    if rows is None or sum(len(row.moves) for row in rows) > _MAX_EDGES:
        size = f"{len(circuit.latches)} latches, {len(circuit.gates)} AND gates"
        return cluster(f"template {name}", f"template {name}", [node(f"box {name}", f"{size}:\ntoo large to draw")])
    # States keep the numbers that they have in Verilog, whose table also has the impossible moves.
    numbers = {row.code: k for k, row in enumerate(state_table(circuit, list(starts.values()), _MAX_STATES) or rows)}
    lines = []
    for number, (label, code) in enumerate(starts.items()):
        start = next(k for k, row in enumerate(rows) if row.code == code)
        lines += [
            node(f"start {number} {name}", "", shape="point"),
            edge(f"start {number} {name}", f"{start} {name}", label),
        ]
    for number, row in enumerate(rows):
        fill = TOKEN_FILL if TOKEN in row.high else PLAIN_FILL
        lines.append(node(f"{number} {name}", _state_label(numbers[row.code], row), fillcolor=fill))
        labels = zip(row.moves, _edge_labels([move.when for move in row.moves]), strict=True)
        lines += (edge(f"{number} {name}", f"{move.target} {name}", label) for move, label in labels)
    return cluster(f"template {name}", f"template {name}", lines)


def _state_label(number: int, row: Row) -> str:
    mealy = [f"{name} = {_cover_text(cover)}" for name, cover in row.outputs.items() if cover and cover != ALWAYS]
    return "\n".join(filter(None, [f"S{number}", name_list(row.high, per_line=3), *mealy]))


def _edge_labels(covers: Sequence[Cover]) -> list[str]:
    """The longest condition, if it is long, reads `else`."""
    labels = ["" if cover == ALWAYS else _cover_text(cover) for cover in covers]
    longest = max(range(len(covers)), key=lambda k: sum(map(len, covers[k])))
    if len(covers[longest]) > 1:
        labels[longest] = "else"
    return labels


def _cover_text(cover: Cover) -> str:
    cubes = [" & ".join(name if value else f"!{name}" for name, value in cube) for cube in sorted(cover, key=len)]
    if len(cubes) > _MAX_CUBES:
        cubes[_MAX_CUBES - 1 :] = [f"({len(cubes) - _MAX_CUBES + 1} more)"]
    return (" | " if sum(map(len, cubes)) <= _ONE_LINE else "\n| ").join(cubes)
