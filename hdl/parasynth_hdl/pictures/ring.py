"""The picture of a token ring: its processes, and the diagram of each template."""

from __future__ import annotations

from collections.abc import Mapping
from itertools import pairwise

from ..model.design import WANT, Design, TokenMode
from ..model.spec import RECEIVE, SEND, TOKEN, Direction
from ..state_table import Possible
from ..wiring.ring import ring_processes
from .dot import TOKEN_COLOUR, TOKEN_FILL, block, cluster, edge, name_list, node
from .states import state_diagram

_MAX_PROCESSES = 4


def ring_picture(design: Design, n: int) -> list[str]:
    first, other = ring_processes(design)
    possible = _arrivals(design.token)
    if len(design.templates) == 1:
        starts = {"process 0": first.reset, "the others": other.reset}
        diagrams = state_diagram(first.name, first.circuit, starts, possible)
    else:
        diagrams = [
            *state_diagram(first.name, first.circuit, {"process 0": first.reset}, possible),
            *state_diagram(other.name, other.circuit, {"the others": other.reset}, possible),
        ]
    return [*diagrams, *_architecture(design, n)]


def _arrivals(token: TokenMode) -> Possible:
    """There is one token, so it reaches only a process that lacks it, or that sends it to itself while it skips."""

    def possible(bits: Mapping[str, int]) -> int:
        arrives = ~bits[TOKEN] if token is TokenMode.PASS else bits[SEND] | ~bits[TOKEN] & bits[WANT]
        return ~bits.get(RECEIVE, 0) | arrives

    return possible


def _architecture(design: Design, n: int) -> list[str]:
    spec = design.spec
    places = [str(i) for i in range(n)] if n <= _MAX_PROCESSES else ["0", "1", "...", str(n - 1)]
    lines = []
    for place in places:
        if place == "...":
            lines.append(node(f"process {place}", place, shape="plaintext", style=""))
        elif place == "0":
            lines.append(node("process 0", f"process 0\n{design.templates[0].name}", fillcolor=TOKEN_FILL))
        else:
            lines.append(node(f"process {place}", f"process {place}\n{design.templates[-1].name}"))
    token = {"color": TOKEN_COLOUR, "fontcolor": TOKEN_COLOUR, "penwidth": "1.5"}
    lines += block(
        "subgraph", ["rank=same;", *(edge(f"process {a}", f"process {b}", **token) for a, b in pairwise(places))]
    )
    lines.append(edge(f"process {places[-1]}", "process 0", constraint="false", **token))
    for direction in (Direction.INPUT, Direction.OUTPUT):
        names = [port.name + "[i]" * port.per_process for port in spec.ports if port.direction is direction]
        if names:
            lines.append(node(direction, f"{direction}s\n{name_list(names, per_line=2)}", shape="plaintext", style=""))
            ends = ((direction, f"process {place}") for place in places if place != "...")
            lines += (edge(*pair[:: 1 if direction is Direction.INPUT else -1], color="gray60") for pair in ends)
    path = "goes round" if design.token is TokenMode.PASS else "jumps to the next process that wants it"
    return cluster("architecture", f"ring of {n}: the token {path}", lines)
