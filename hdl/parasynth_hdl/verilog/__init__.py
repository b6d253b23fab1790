"""A design as one file of Verilog-2005."""

from __future__ import annotations

from collections.abc import Sequence

from ..model.design import Design
from ..model.monitors import Monitors
from ..provenance import provenance_lines
from .assertions import add_assertions
from .house_rules import DEFAULT_RULES, HouseRules
from .names import comment
from .processes import top_module as top_module

# One file holds several modules, and a port may be named like a keyword of C++.
# At a small N, a shift may clear a vector.
_LINT_EXCEPTIONS = (("verilator", "DECLFILENAME"), ("verilator", "SYMRSVDWORD"), ("slang", "shift-count-overflow"))


def verilog_text(
    design: Design,
    n: int,
    monitors: Monitors | None = None,
    rules: HouseRules = DEFAULT_RULES,
    notes: Sequence[str] = (),
) -> str:
    """`notes` are more lines for the header."""
    top = top_module(design, n, rules)
    header = [*provenance_lines(design, monitors), *notes, "", *rules.described()]
    if rules.module is None and top.name.strip("\\ ") != design.spec.name:
        header.append(f"The module cannot have the spec's name, so it is {top.name.strip()}.")
    header += (f"The spec's {name} is the port {port} here." for name, port in top.renamed_ports().items())
    if monitors:
        add_assertions(top, monitors.safety)
        header.append("With FORMAL defined, as by Yosys's `read_verilog -formal`, the spec's safety part is asserted.")
    sections = [
        "\n".join(line for text in header for line in comment(text)),
        "\n".join(["`default_nettype none", *(f"/* {tool} lint_off {each} */" for tool, each in _LINT_EXCEPTIONS)]),
        *(module.text() for module in (top, *top.submodules)),
        "\n".join([*(f"/* {tool} lint_on {each} */" for tool, each in _LINT_EXCEPTIONS), "`default_nettype wire"]),
    ]
    return "\n\n".join(sections) + "\n"
