"""Reads the Verilog that we wrote, with Yosys's Verilog-2005 front end."""

from __future__ import annotations

from collections.abc import Mapping

from pyosys import libyosys

from ....runtime.memory_files import memory_file
from ..model import Rtl
from .lowering import lower
from .netlist import flat_module
from .yosys import run


def read_text(text: str, top: str, parameters: Mapping[str, int]) -> Rtl:
    """Call it inside `with_yosys`."""
    design = libyosys.Design()
    with memory_file(text.encode()) as file:
        run(design, "read_verilog", "-defer", f"/dev/fd/{file.fileno()}")
    changes = (word for name, value in parameters.items() for word in ("-chparam", name, str(value)))
    run(design, "hierarchy", "-check", "-top", top, *changes)
    return lower(flat_module(design))
