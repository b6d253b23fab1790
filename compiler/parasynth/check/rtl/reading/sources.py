"""Reads Verilog with Yosys: ours with its Verilog-2005 front end, and users' with slang."""

from __future__ import annotations

import os
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from pyosys import libyosys

from parasynth_hdl.errors import InputError, Position

from ....runtime.deadline import Deadline
from ....runtime.race import isolated
from ..model import Rtl, Wire
from .header import Header, Sources, read_header
from .lowering import lower
from .netlist import flat_module
from .yosys import run, with_yosys

_SLANG = (
    *("read_slang", "--no-proc", "--threads", "1", "--ignore-assertions", "--ignore-timing", "--single-unit"),
    *("--timescale", "1ns/1ps", "--unroll-limit", "1000000", "--compat", "vcs", "-Wnone"),
)
_WIDE_TEXT = (b"\xff\xfe", b"\xfe\xff")


def read_text(text: str, top: str, parameters: Mapping[str, int]) -> Rtl:
    """Call it inside `with_yosys`."""
    design = libyosys.Design()
    with open(os.memfd_create("verilog"), "w") as file:
        file.write(text)
        file.flush()
        run(design, "read_verilog", "-defer", f"/dev/fd/{file.fileno()}")
    changes = (word for name, value in parameters.items() for word in ("-chparam", name, str(value)))
    run(design, "hierarchy", "-check", "-top", top, *changes)
    return lower(flat_module(design))


def read_sources(sources: Sources, wanted: Sequence[str], deadline: Deadline) -> Rtl:
    """`wanted` are inner wires, by their hierarchical names."""
    for path in sources.files:
        _require_text(path)
    for path in sources.include_dirs:
        if not path.is_dir():
            raise InputError("-I needs a folder, and this is none", Position(str(path)))
    sources = replace(sources, files=list({path.resolve(): path for path in sources.files}.values()))
    header = isolated("reading the Verilog", deadline, read_header, sources)
    rtl = with_yosys(deadline, _read_sources, sources, header, wanted)
    if header is None:
        raise InputError("the Verilog has a syntax error that hides its top module")
    inputs, outputs = (
        {name: _as_declared(name, wire, header) for name, wire in ports.items()} for ports in (rtl.inputs, rtl.outputs)
    )
    return replace(rtl, inputs=inputs, outputs=outputs, parameters=header.parameters)


def _require_text(path: Path) -> None:
    if not path.is_file():
        raise InputError(f"cannot read it: {'not a file' if path.exists() else 'no such file'}", Position(str(path)))
    try:
        with path.open("rb") as file:
            start = file.read(64)
    except OSError as error:
        raise InputError(f"cannot read it: {error.strerror}", Position(str(path))) from None
    if start.startswith(_WIDE_TEXT) or b"\0" in start:
        raise InputError("this is UTF-16 or binary; save Verilog as UTF-8", Position(str(path)))


def _read_sources(sources: Sources, header: Header | None, wanted: Sequence[str]) -> Rtl:
    words = [*_SLANG, *(("--top", header.top) if header else ())]
    if header and header.plain_verilog:
        words += ("--map-keyword-version", "1364-2005+/.../*.v")
    words += (word for name, value in sources.parameters.items() for word in ("-G", f"{name}={value}"))
    words += (word for folder in sources.include_dirs for word in ("-I", _path(folder)))
    words += (word for define in sources.defines for word in ("-D", define))
    design = libyosys.Design()
    run(design, *words, *map(_path, sources.files))
    return lower(flat_module(design), wanted)


def _as_declared(name: str, wire: Wire, header: Header) -> Wire:
    """Yosys makes one vector of an array."""
    indices = header.indices.get(name)
    if not indices:
        return wire
    width = len(wire.literals) // len(indices)
    names = [f"{name}[{index}]{f'[{k}]' * (width > 1)}" for index in indices for k in range(width)]
    return Wire(names, wire.literals, indices) if len(names) > 1 else wire


def _path(path: Path) -> str:
    """It must not look like a flag."""
    return f"./{path}" if str(path).startswith(("-", "+")) else str(path)
