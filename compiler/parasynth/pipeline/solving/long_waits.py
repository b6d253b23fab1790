"""The limit on a shift register. Only a failed search shows that a wait needs one, since a counter often does."""

from __future__ import annotations

from parasynth_hdl.errors import InputError
from parasynth_hdl.limits import MAX_SHIFT
from parasynth_hdl.model.formula import WINDOWS, postorder
from parasynth_hdl.model.formula_text import formula_text
from parasynth_hdl.model.spec import Spec

_QUOTED_LENGTH = 60


def refuse_long_waits(spec: Spec) -> None:
    """For a spec on which every method has run to its end without a verdict."""
    for each in spec.properties:
        for node in postorder(each.formula):
            if node.op in WINDOWS and node.data.low.constant > MAX_SHIFT:
                wait, limit = formula_text(node, _QUOTED_LENGTH), f"{MAX_SHIFT:,} cycles"
                cause = f"no design with counters was found, and {wait} is past the limit for a shift register, {limit}"
                raise InputError(cause, each.position)
