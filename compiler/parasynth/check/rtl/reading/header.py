"""The parameters and port shapes of a user's top module, which Yosys does not keep."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import pyslang

from parasynth_hdl.errors import InputError

from ....suggestions import did_you_mean


@dataclass(frozen=True)
class Sources:
    files: Sequence[Path]
    top: str | None = None  # None: the only module that no other instantiates
    parameters: Mapping[str, str] = field(default_factory=dict)
    include_dirs: Sequence[Path] = ()
    defines: Sequence[str] = ()  # NAME or NAME=VALUE


@dataclass(frozen=True)
class Header:
    top: str
    parameters: Mapping[str, int]  # those that are numbers and can be set
    indices: Mapping[str, Sequence[int]]  # of each array port's outer dimension, least significant first
    plain_verilog: bool  # the .v files use words of SystemVerilog, such as `priority`, as names


def read_header(sources: Sources) -> Header | None:
    """None if faults in the text hide the top module. Yosys names those."""
    tree = _parsed(sources, plain_verilog=False)
    plain_verilog = _has_errors(tree) and not _has_errors(_parsed(sources, plain_verilog=True))
    if plain_verilog:
        tree = _parsed(sources, plain_verilog)
    elaborating = pyslang.ast.CompilationOptions()
    elaborating.paramOverrides = [f"{name}={value}" for name, value in sources.parameters.items()]
    if sources.top is not None:
        elaborating.topModules = {sources.top}
    compilation = pyslang.ast.Compilation(pyslang.Bag([elaborating]))
    compilation.addSyntaxTree(tree)
    tops = {top.name: top.body for top in compilation.getRoot().topInstances}
    if len(tops) != 1:
        if _has_errors(tree):
            return None
        modules = sorted(each.name for each in compilation.getDefinitions() if each.kind.name == "Definition")
        raise InputError(_no_top(sources.top, sorted(tops), modules))
    ((name, body),) = tops.items()
    settable = {each.name: each for each in body.parameters if not each.isLocalParam}
    for given in sources.parameters:
        if given not in settable:
            advice = did_you_mean(given, settable) or f"; it has {', '.join(settable) or 'none'}"
            raise InputError(f"-P {given}: `{name}` has no such parameter{advice}")
    numbers = {given: number for given, each in settable.items() if (number := _number(each)) is not None}
    arrays = (port for port in body.portList if port.kind.name == "Port" and port.type.isArray)
    return Header(name, numbers, {port.name: _indices(port.type.fixedRange) for port in arrays}, plain_verilog)


def _parsed(sources: Sources, plain_verilog: bool) -> Any:
    reading = pyslang.parsing.PreprocessorOptions()
    reading.predefines = [*sources.defines, "SYNTHESIS=1"]
    reading.additionalIncludePaths = [str(folder) for folder in sources.include_dirs]
    manager, buffers = pyslang.SourceManager(), []
    for path in sources.files:
        text = [manager.readSource(str(path))]
        if plain_verilog and path.suffix == ".v":
            text = [manager.assignText('`begin_keywords "1364-2005"\n'), *text, manager.assignText("`end_keywords\n")]
        buffers += text
    return pyslang.syntax.SyntaxTree.fromBuffers(buffers, manager, pyslang.Bag([reading]))


def _has_errors(tree: Any) -> bool:
    return any(diagnostic.isError() for diagnostic in tree.diagnostics)


def _no_top(wanted: str | None, tops: Sequence[str], modules: Sequence[str]) -> str:
    if not modules:
        return "the Verilog declares no module"
    if tops:
        return f"the Verilog has {len(tops)} top modules; choose one with --top: {', '.join(tops)}"
    if wanted is None or wanted in modules:
        return "no module can be the top: name one with --top, and set its parameters that have no default with -P"
    return f"--top {wanted}: there is no such module{did_you_mean(wanted, modules) or f' among {_few(modules)}'}"


def _few(names: Sequence[str], most: int = 8) -> str:
    return ", ".join([*names[:most], *["..."] * (len(names) > most)])


def _number(parameter: Any) -> int | None:
    if parameter.kind.name != "Parameter" or not parameter.type.isIntegral:
        return None
    value = parameter.value.value
    return int(value) if isinstance(value, pyslang.SVInt) and not parameter.value.hasUnknown() else None


def _indices(bounds: Any) -> range:
    step = 1 if bounds.left >= bounds.right else -1
    return range(bounds.right, bounds.left + step, step)
