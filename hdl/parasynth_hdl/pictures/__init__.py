"""A design as one Graphviz graph, with a box for the architecture and one for each template."""

from __future__ import annotations

from collections.abc import Callable

from ..model.design import Design
from ..model.spec import Kind
from .dot import PLAIN_FILL, block, defaults, quoted
from .fixed_size import fixed_size_picture
from .guarded import guarded_picture
from .ring import ring_picture

_PICTURES: dict[Kind, Callable[[Design, int], list[str]]] = {
    Kind.RING: ring_picture,
    Kind.GUARDED: guarded_picture,
    Kind.MACHINE: fixed_size_picture,
    Kind.NETWORK: fixed_size_picture,
}
_FONT = "Helvetica"


def dot_text(design: Design, n: int) -> str:
    style = [
        defaults("graph", label=design.spec.name, labelloc="t", rankdir="LR", fontname=_FONT, color="gray70"),
        defaults("node", shape="box", style="rounded,filled", fillcolor=PLAIN_FILL, fontname=_FONT, fontsize="11"),
        defaults("edge", fontname=_FONT, fontsize="10", arrowsize="0.7"),
    ]
    lines = block(f"digraph {quoted(design.spec.name)}", [*style, *_PICTURES[design.spec.kind](design, n)])
    return "\n".join(lines) + "\n"
