"""A design in Yosys as one flat module of cells. No pass here makes use of what is undefined."""

from __future__ import annotations

import re
from typing import Any

import msgspec

from .cells import OPERATIONS
from .yosys import output_of, run

Net = int | str  # a number, or the constant "0", "1", "x" or "z"

FLIP_FLOPS = ("$dff", "$adff", "$aldff", "$dffsr")
LATCHES = ("$dlatch", "$adlatch", "$dlatchsr", "$sr")
_MOST_MAPPINGS = 5  # a product becomes sums, and those become carry chains
_PASSES = (
    "proc -noopt -norom",
    "setattr -mod -unset keep_hierarchy",
    "setattr -unset keep_hierarchy",
    "flatten -wb -noscopeinfo",
    "chformal -remove",
    "delete t:$print",
    "memory_collect",
    "memory_map",
    "dffunmap",
)


class Attributes(msgspec.Struct, gc=False):
    init: str = ""


class Vector(msgspec.Struct, gc=False):
    bits: list[Net]
    offset: int = 0
    upto: int = 0
    direction: str = ""
    hide_name: int = 0
    attributes: Attributes = msgspec.field(default_factory=Attributes)

    @property
    def indices(self) -> range:
        indices = range(self.offset, self.offset + len(self.bits))
        return indices[::-1] if self.upto else indices

    def names(self, name: str) -> list[str]:
        return [name] if len(self.bits) == 1 else [f"{name}[{index}]" for index in self.indices]


class Cell(msgspec.Struct, gc=False):
    type: str
    parameters: dict[str, str]
    connections: dict[str, list[Net]]
    port_directions: dict[str, str] = {}
    stored: list[str] = []  # the names of the bits, if it stores any

    def is_set(self, parameter: str) -> bool:
        return "1" in self.parameters.get(parameter, "")


class Module(msgspec.Struct):
    ports: dict[str, Vector]
    cells: dict[str, Cell]
    netnames: dict[str, Vector]
    name: str = ""


class _Design(msgspec.Struct):
    modules: dict[str, Module]


def flat_module(design: Any) -> Module:
    for command in _PASSES:
        run(design, *command.split())
    top = design.top_module()
    cells = [(cell.type.str(), cell) for cell in top.cells_.values()]
    storing = (*FLIP_FLOPS, *LATCHES)
    # A net has many names, and only the cell knows that of its register.
    stored = {_plain(cell.name): _stored_names(cell) for kind, cell in cells if kind in storing}
    kinds, done = {kind for kind, _ in cells}, {*OPERATIONS, *storing, "$tribuf"}
    for _ in range(_MOST_MAPPINGS):
        if others := sorted(kind for kind in kinds - done if kind.startswith("$")):
            run(design, "techmap", *(f"t:{kind}" for kind in others))
            kinds = {cell.type.str() for cell in top.cells_.values()}
    text = output_of(design, "write_json").decode(errors="replace")
    module = msgspec.json.decode(text, type=_Design).modules[_plain(top.name)]
    module.name = _plain(top.name)
    for name, bits in stored.items():
        module.cells[name].stored = bits
    return module


def _plain(identifier: Any) -> str:
    name = identifier.str()
    return name if re.match(r"\\[$\\\d]", name) else name.removeprefix("\\")


def _stored_names(cell: Any) -> list[str]:
    bits = ((bit.wire, bit.offset) for bit in cell.getPort("\\Q").to_sigbit_vector())
    return [_plain(wire.name) + f"[{wire.to_hdl_index(offset)}]" * (wire.width > 1) for wire, offset in bits]
