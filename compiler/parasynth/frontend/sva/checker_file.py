"""Finds the module of properties in a file, which may need other files to compile."""

from __future__ import annotations

import os
import re
from collections.abc import Sequence

from parasynth_hdl.errors import InputError, Position
from parasynth_hdl.limits import MAX_SIZE, MAX_SPEC_BYTES
from parasynth_hdl.text import read_text

from ..source import did_you_mean, quoted
from ..verilog.parsing import Elaborated, Parsed, Texts, bound_module
from ..verilog.syntax import Node, descendants, kind, tokens
from .every_size.dependence import loop_header

Paths = Sequence[str | os.PathLike[str]]


def parsed_checker(
    text: str, file: str, libraries: Paths, include_dirs: Paths, defines: Sequence[str], top: str | None = None
) -> Parsed:
    others = {os.path.realpath(path): os.fspath(path) for path in libraries}
    others.pop(os.path.realpath(file), None)
    texts = {name: read_text(name, MAX_SPEC_BYTES) for name in others.values()} | {file: text}
    parsed = Parsed(Texts(texts, include_dirs, defines, replacing=True))
    return parsed.with_top(checker_in(parsed, file, top))


def checker_in(parsed: Parsed, file: str, wanted: str | None = None) -> str:
    modules = {name: each for name, each in parsed.modules.items() if parsed.file_of(each) == file}
    if not modules:
        for each in parsed.declarations:
            if kind(each) == "CheckerDeclaration" and parsed.file_of(each) == file:
                raise parsed.error("a 'checker' is not supported; declare it as a module", each)
        raise InputError("the file declares no module", Position(file))
    if wanted is not None and wanted not in modules:
        raise InputError(f"the file has no module {quoted(wanted)}{did_you_mean(wanted, modules)}", Position(file))
    if wanted is None:
        used = {name for each in modules.values() for name in parsed.instantiated_in(each)}
        tops = [name for name in modules if name not in used] or list(modules)
        wanted, *others = [name for name in tops if name in map(bound_module, parsed.binds)] or tops
        if others:
            cause = f"a second top module, after {quoted(wanted)}; keep the properties in a file of their own"
            raise parsed.error(cause, modules[others[0]])
    return wanted


def size_in(parsed: Parsed, elaborated: Elaborated, size: str) -> int:
    symbol = elaborated.body.find(size)
    if not symbol.type.isIntegral or symbol.value.hasUnknown() or not 1 <= int(symbol.value.value) <= MAX_SIZE:
        raise parsed.error(f"{size} must be 1 to {MAX_SIZE}, but it is {symbol.value}", symbol)
    return int(symbol.value.value)


def size_parameter(parsed: Parsed) -> str | None:
    """Of the parameters P with a `[P-1:0]`: N, or else the one that bounds loops, or else the one named like NumX."""
    text = " ".join(token.valueText for token in tokens(parsed.module))
    widths = [name for name in parsed.parameter_names() if f"[ {name} - 1 : 0 ]" in text]
    bounds = {name for each in descendants(parsed.module) if kind(each) == "LoopGenerate" for name in loop_header(each)}
    for found in (
        [name for name in widths if name in ("N", "n")],
        [name for name in widths if name in bounds],
        [name for name in widths if re.match(r"(?i)num|n_", name)],
    ):
        if len(found) == 1:
            return found[0]
    return None


def has_outputs(module: Node) -> bool:
    return any(kind(token) == "OutputKeyword" for token in tokens(module))
