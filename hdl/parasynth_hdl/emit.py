"""A design as the bytes of an output file. No solver runs."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING

from .aiger import write_aiger
from .allocation import no_collections
from .circuits.liveness_to_safety import keep_only_safety_sections
from .errors import InputError
from .model.design import Design
from .model.monitors import Monitors, attach
from .netlist import elaborate
from .pictures import dot_text
from .pictures.layout import svg_bytes
from .provenance import provenance_lines
from .verilog import verilog_text
from .verilog.house_rules import rules_of
from .wiring.signals import chosen_size

if TYPE_CHECKING:
    from .verilog.house_rules import HouseRules


def _aiger(design: Design, n: int, monitors: Monitors | None, *, binary: bool) -> bytes:
    aig = elaborate(design, n)
    if monitors:
        attach(aig, monitors.complete)
        if monitors.for_abc:
            keep_only_safety_sections(aig)
    underscore = design.spec.underscore_symbols
    return write_aiger(aig, binary=binary, underscore=underscore, comments=provenance_lines(design, monitors))


_FORMATS: dict[str, Callable[[Design, int, Monitors | None], bytes]] = {
    ".aag": partial(_aiger, binary=False),
    ".aig": partial(_aiger, binary=True),
    ".dot": lambda design, n, _: dot_text(design, n).encode(),
    ".svg": lambda design, n, _: svg_bytes(dot_text(design, n)),
}


@no_collections()
def render(
    design: Design, n: int | None, extension: str, monitors: Monitors | None = None, rules: HouseRules | None = None
) -> bytes:
    """Without `n`, the size is the design's own. Pictures show no monitors, and only Verilog has house rules."""
    if extension.lower() == ".v":
        return verilog_text(design, chosen_size(design, n), monitors, rules or rules_of(design.spec)).encode()
    if extension.lower() not in _FORMATS:
        raise InputError(f"the extension picks the format, and `{extension}` is none of .v, {', '.join(_FORMATS)}")
    return _FORMATS[extension.lower()](design, chosen_size(design, n), monitors)
