"""A design as one Graphviz graph, with a box for the architecture and one for each template."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import pairwise

from ..interconnects.interface import Processes, Span
from ..interconnects.sketch import Arrow, Look, Sketch
from ..interconnects.table import interconnect_of
from ..model.design import Design
from .dot import GUARD_COLOUR, PLAIN_FILL, TOKEN_COLOUR, TOKEN_FILL, block, cluster, defaults, edge, node, quoted
from .moves import move_diagram
from .states import state_diagram

_FONT = "Helvetica"
_STARTS = {
    Span.FIRST: "process 0",
    Span.LAST: "the last process",
    Span.AFTER_FIRST: "the others",
    Span.BEFORE_LAST: "the others",
}
_BOXES = {
    Look.TEXT: {"shape": "plaintext", "style": ""},
    Look.TURN: {"fillcolor": TOKEN_FILL},
    Look.GUARD: {"color": GUARD_COLOUR},
}
_ARROWS = {
    Look.TEXT: {"color": "gray60"},
    Look.TURN: {"color": TOKEN_COLOUR, "fontcolor": TOKEN_COLOUR, "penwidth": "1.5"},
}


def dot_text(design: Design, n: int) -> str:
    style = [
        defaults("graph", label=design.spec.name, labelloc="t", rankdir="LR", fontname=_FONT, color="gray70"),
        defaults("graph", remincross="false"),  # its second pass would shuffle a column
        defaults("node", shape="box", style="rounded,filled", fillcolor=PLAIN_FILL, fontname=_FONT, fontsize="11"),
        defaults("edge", fontname=_FONT, fontsize="10", arrowsize="0.7"),
    ]
    interconnect = interconnect_of(design)
    parts = [*style, *_diagrams(design, interconnect.processes()), *_architecture(interconnect.sketch(n))]
    return "\n".join(block(f"digraph {quoted(design.spec.name)}", parts)) + "\n"


def _diagrams(design: Design, groups: Sequence[Processes]) -> Iterator[str]:
    for name, group in {group.template: group for group in groups}.items():
        if group.moves and design.spec.guards:
            yield from move_diagram(group.moves, design.spec.guards)
        else:
            starts = {_STARTS.get(each.span, ""): each.reset for each in groups if each.template == name}
            yield from state_diagram(name, group.circuit, starts, group.possible)


def _architecture(sketch: Sketch) -> list[str]:
    def drawn(arrow: Arrow) -> str:
        style = _ARROWS.get(arrow.look, {}) | ({"constraint": "false"} if arrow.returns else {})
        return edge(arrow.source, arrow.target, arrow.label, **style)

    lines = [node(box.name, box.label, **_BOXES.get(box.look, {})) for box in sketch.boxes]
    if sketch.column:
        lines += block("subgraph", ["rank=same;", *(f"{quoted(name)};" for name in sketch.column)])
        # Graphviz keeps a column in order only along its edges.
        joined = {(arrow.source, arrow.target) for arrow in sketch.arrows}
        lines += (edge(*pair, style="invis") for pair in pairwise(sketch.column) if pair not in joined)
    return cluster("architecture", sketch.title, [*lines, *map(drawn, sketch.arrows)])
