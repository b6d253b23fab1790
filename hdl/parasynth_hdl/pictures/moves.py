"""The diagram of a guarded template, with the guards on its moves."""

from __future__ import annotations

from ..guarded.text import condition_texts
from ..interconnects.sketch import name_list
from ..model.guarded import GuardedTemplate
from ..model.spec import Guards
from .dot import GUARD_COLOUR, cluster, edge, node


def move_diagram(template: GuardedTemplate, guards: Guards) -> list[str]:
    start = f"start {template.name}"
    lines = [node(start, "", shape="point"), edge(start, f"state {template.states[0].name}")]
    for state in template.states:
        lines.append(node(f"state {state.name}", f"{state.name}\n{name_list(state.high, per_line=3)}".strip()))
    for move in template.moves:
        style = {"color": GUARD_COLOUR, "fontcolor": GUARD_COLOUR} if move.guard else {}
        label = "\n".join(condition_texts(move, guards))
        lines.append(edge(f"state {move.source}", f"state {move.target}", label, **style))
    return cluster(f"template {template.name}", f"template {template.name}", lines)
