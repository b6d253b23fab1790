"""`parasynth fusesoc`: a FuseSoC generator, whose parameters are the flags of `build`."""

from __future__ import annotations

import argparse
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

import msgspec

from parasynth_hdl.errors import InputError, Position
from parasynth_hdl.limits import MAX_SPEC_BYTES
from parasynth_hdl.text import read_text

from ...pipeline.storage.files import write_files
from ..answer import Answer
from ..exit_codes import Exit
from ..flags.arguments import parse_arguments
from . import build

_LIBRARY = Path(__file__).resolve().parents[2] / "fusesoc"
_FLAGS = {"n": "-n", "params": "--param", "defines": "-D", "include_dirs": "-I", "libraries": "--library"}
_PATHS = ("include_dirs", "libraries")


class _Call(msgspec.Struct):
    files_root: str
    vlnv: str
    parameters: dict[str, Any] | None = None


def run(arguments: argparse.Namespace) -> Answer:
    if arguments.call is None:
        return Answer(Exit.YES, str(_LIBRARY), {"library": str(_LIBRARY)})
    try:
        call = msgspec.yaml.decode(read_text(arguments.call, MAX_SPEC_BYTES), type=_Call)
    except msgspec.DecodeError:
        raise InputError("this is not what FuseSoC gives a generator", Position(str(arguments.call))) from None
    parameters = dict(call.parameters or {})
    if not isinstance(spec := parameters.pop("spec", None), str):
        raise InputError(f"{call.vlnv}: the generator needs the parameter `spec`, a path from the core file")
    if "output" in parameters:
        raise InputError(f"{call.vlnv}: FuseSoC chooses the folder, so leave out the parameter `output`")
    root = Path(call.files_root)
    flags = (flag for name, value in parameters.items() for flag in _flags(name, value, root))
    answer = build.run(parse_arguments(["build", "--output=.", *flags, "--", str(root / spec)]))
    if answer.code is not Exit.YES:
        return answer
    verilog = next(Path(name) for name in answer.json["files"] if name.endswith(".v"))
    core = verilog.with_suffix(".core")
    write_files({core: _core_file(call.vlnv, verilog)})
    return replace(answer, text=f"{answer.text}\nwrote {core}")


def _flags(name: str, value: Any, root: Path) -> Iterator[str]:
    flag = _FLAGS.get(name, f"--{name.replace('_', '-')}")
    if isinstance(value, dict):
        value = [f"{key}={each}" for key, each in value.items()]
    for each in value if isinstance(value, list) else [value]:
        if each is True:
            yield flag
        elif each is not False:
            yield f"{flag}={root / str(each) if name in _PATHS else '' if each is None else each}"


def _core_file(name: str, verilog: Path) -> bytes:
    fileset = {"files": [verilog.name], "file_type": "verilogSource"}
    core = {"name": name, "filesets": {"rtl": fileset}, "targets": {"default": {"filesets": ["rtl"]}}}
    return b"CAPI=2:\n" + msgspec.yaml.encode(core)
