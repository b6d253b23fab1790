"""`$readmemh` and `$readmemb`."""

from __future__ import annotations

import os
import re

from parasynth_hdl.errors import InputError, Position
from parasynth_hdl.model.formula import TRUE
from parasynth_hdl.text import read_text

from ..source import quoted
from ..verilog import layout
from ..verilog.expressions import NAMES
from ..verilog.operators import Bits, number, resized
from ..verilog.syntax import Node, kind
from .processes import Processes

_WORD = re.compile(r"//[^\n]*|/\*.*?\*/|([^\s/]+|/)", re.DOTALL)


def load_memory(reader: Processes, call: Node) -> None:
    name, target, *ends = (each.left if kind(each) == "Assignment" else each for each in call.arguments)
    file, of = reader.evaluated(name), target.type.canonicalType
    if not file or kind(target) not in NAMES or not of.arrayElementType.isIntegral or reader.state.path is not TRUE:
        raise reader.error(f"{call.subroutineName} needs a constant file name and a whole array of words", call)
    path = str(file.convertToStr().value)
    beside = os.path.join(os.path.dirname(reader.parsed.position(call).file), path)
    path = path if os.path.exists(path) or not os.path.exists(beside) else beside
    text, span, size = read_text(path), of.fixedRange, int(of.arrayElementType.bitWidth)
    first, last = [reader.integer(each, "an address") for each in ends] + [span.lower, span.upper][len(ends) :]
    address, step, digit_bits = first, 1 if first <= last else -1, 4 if call.subroutineName.endswith("h") else 1
    bits = list(reader.read(target.symbol, target))
    written = list(reader.state.now_written.get(target.symbol) or number(0, len(bits)))
    for found in (each for each in _WORD.finditer(text) if each[1]):
        word, place = found[1].lower().replace("_", ""), Position(path, text.count("\n", 0, found.start()) + 1)
        if re.fullmatch(r"@[\da-f]+", word):
            address = int(word[1:], 16)
            continue
        if not re.fullmatch(r"[\da-fxz]+" if digit_bits == 4 else r"[01xz]+", word):
            raise InputError(f"{quoted(found[1])} is no word for {call.subroutineName}", place)
        if not max(span.lower, min(first, last)) <= address <= min(span.upper, max(first, last)):
            raise InputError(f"this word has the address {address}, which is out of range", place)
        value: Bits = ()
        for digit in word:
            is_x = digit in "xz"
            value = (reader.xs(digit_bits, "a file", call) if is_x else number(int(digit, 16), digit_bits)) + value
        start = layout.element_start(of, size, address)
        bits[start : start + size], written[start : start + size] = resized(value, size), (TRUE,) * size
        address += step
    reader.state.now[target.symbol], reader.state.now_written[target.symbol] = tuple(bits), tuple(written)
