"""Guarded templates in the syntax in which users write them."""

from __future__ import annotations

from parasynth_hdl.guarded.text import move_text, state_text
from parasynth_hdl.model.design import Design


def templates_text(design: Design) -> str:
    """It reads back after the design's spec, or from a file of its own."""
    templates, guards = design.guarded, design.spec.guards
    assert templates is not None and guards is not None
    blocks = []
    for template in templates.each:
        lines = [f"template {template.name}{'[n]' if template is templates.worker else ''};"]
        lines += [f"  {state_text(state)};" for state in template.states]
        lines += [f"  {move_text(move, guards)};" for move in template.moves]
        blocks.append("\n".join(lines) + "\n")
    return "\n".join(blocks)
