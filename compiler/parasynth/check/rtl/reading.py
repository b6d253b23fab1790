"""Reads Verilog with Yosys: ours with its Verilog-2005 front end, and users' with slang."""

from __future__ import annotations

import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from parasynth_hdl.errors import InputError, Position
from parasynth_hdl.imports import deferred

from ...runtime.deadline import Deadline
from .lowering import lower
from .model import Rtl
from .yosys import run, with_yosys

with deferred():
    from pyosys import libyosys

_SLANG = (
    *("read_slang", "--no-proc", "--threads", "1", "--ignore-assertions", "--ignore-timing", "--single-unit"),
    *("--timescale", "1ns/1ps", "--unroll-limit", "1000000", "--compat", "vcs", "-Wnone"),
)


@dataclass(frozen=True)
class Sources:
    files: Sequence[Path]
    top: str | None = None  # None: the only module that no other instantiates
    parameters: Mapping[str, str] = field(default_factory=dict)
    include_dirs: Sequence[Path] = ()
    defines: Sequence[str] = ()  # NAME or NAME=VALUE


def read_text(text: str, top: str, parameters: Mapping[str, int]) -> Rtl:
    """Call it inside `with_yosys`."""
    design = libyosys.Design()
    with open(os.memfd_create("verilog"), "w") as file:
        file.write(text)
        file.flush()
        run(design, "read_verilog", "-defer", f"/dev/fd/{file.fileno()}")
    changes = (word for name, value in parameters.items() for word in ("-chparam", name, str(value)))
    run(design, "hierarchy", "-check", "-top", top, *changes)
    return lower(design)


def read_sources(sources: Sources, wanted: Sequence[str], deadline: Deadline) -> Rtl:
    """`wanted` are inner wires, by their hierarchical names."""
    for path in sources.files:
        if not path.is_file():
            raise InputError(
                f"cannot read it: {'not a file' if path.exists() else 'no such file'}", Position(str(path))
            )
    for path in sources.include_dirs:
        if not path.is_dir():
            raise InputError("-I needs a folder, and this is none", Position(str(path)))
    return with_yosys(deadline, _read_sources, sources, wanted)


def _read_sources(sources: Sources, wanted: Sequence[str]) -> Rtl:
    words = [*_SLANG, *(("--top", sources.top) if sources.top else ())]
    words += (word for name, value in sources.parameters.items() for word in ("-G", f"{name}={value}"))
    words += (word for folder in sources.include_dirs for word in ("-I", _path(folder)))
    words += (word for define in sources.defines for word in ("-D", define))
    design = libyosys.Design()
    run(design, *words, *map(_path, sources.files))
    tops = sorted(name.str().removeprefix("\\") for name in design.modules_ if not _is_library(design, name))
    if len(tops) != 1:
        choice = f"choose one of {', '.join(tops)} with --top" if tops else "there is no module in them"
        raise InputError(f"the files have {len(tops) or 'no'} top modules: {choice}")
    return lower(design, wanted)


def _is_library(design: libyosys.Design, name: libyosys.IdString) -> bool:
    return design.module(name).get_blackbox_attribute()


def _path(path: Path) -> str:
    """It must not look like a flag."""
    return f"./{path}" if str(path).startswith(("-", "+")) else str(path)
