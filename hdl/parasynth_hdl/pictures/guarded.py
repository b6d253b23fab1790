"""The picture of a guarded system: the diagram of each template, with the guards on its moves."""

from __future__ import annotations

from ..guarded.text import condition_texts
from ..model.design import Design
from ..model.guarded import GuardedTemplate
from ..model.spec import Guards
from .dot import cluster, edge, name_list, node

_GUARD_COLOUR = "#a03030"


def guarded_picture(design: Design, n: int) -> list[str]:
    templates, guards = design.guarded, design.spec.guards
    assert templates is not None and guards is not None
    copies = {template.name: f"{n} of" if template is templates.worker else "one" for template in templates.each}
    diagrams = [line for template in templates.each for line in _diagram(template, guards)]
    lines = [node("scheduler", "strongly fair\nscheduler"), node("guards", f"{guards}\nguards", color=_GUARD_COLOUR)]
    for name, count in copies.items():
        lines += [
            node(f"process {name}", f"{count} {name}"),
            edge("scheduler", f"process {name}", "turn"),
            edge(f"process {name}", "guards", "state"),
        ]
    lines.append(edge("guards", "scheduler", "open", constraint="false"))
    return [*diagrams, *cluster("architecture", "guarded system", lines)]


def _diagram(template: GuardedTemplate, guards: Guards) -> list[str]:
    start = f"start {template.name}"
    lines = [node(start, "", shape="point"), edge(start, f"state {template.states[0].name}")]
    for state in template.states:
        lines.append(node(f"state {state.name}", f"{state.name}\n{name_list(state.high, per_line=3)}".strip()))
    for move in template.moves:
        style = {"color": _GUARD_COLOUR, "fontcolor": _GUARD_COLOUR} if move.guard else {}
        label = "\n".join(condition_texts(move, guards))
        lines.append(edge(f"state {move.source}", f"state {move.target}", label, **style))
    return cluster(f"template {template.name}", f"template {template.name}", lines)
