"""A token ring is the smallest interconnect, so it is taken wherever the hub proves it at once."""

from __future__ import annotations

from parasynth_hdl.model.spec import Spec

from ....options import Options
from ....runtime.deadline import Deadline
from ...interface import Synthesis
from .choice import is_left_to_compiler
from .synthesis import synthesize_by_hub


def first_try(spec: Spec, options: Options, deadline: Deadline) -> Synthesis | None:
    return synthesize_by_hub(spec, options, deadline, at_once=True) if is_left_to_compiler(spec, options) else None
