"""Splits an AIGER file into its sections. Work and memory are bounded by the file's length, not its header."""

from __future__ import annotations

import re
from dataclasses import dataclass, field
from typing import NamedTuple

from ..errors import InputError, Position
from ..text import decode_text

# Inputs take no room in a binary file. Past this many, the file must be long enough to name them.
_UNLISTED_INPUTS = 1 << 16
_MAX_DIGITS = 18
_SYMBOL = re.compile(r"([ilobcjf])([0-9]{1,18})[ \t]+(.+)")
_PROBE = re.compile(r"probe ([0-9]{1,18}) (.+)")
SECTION_NAMES = {
    "i": "input",
    "l": "latch",
    "o": "output",
    "b": "bad-state property",
    "c": "constraint",
    "j": "justice property",
    "f": "fairness constraint",
}


class Row(NamedTuple):
    line: int
    literals: list[int]


@dataclass
class AigerFile:
    """`sections` and `symbols` go by the letters of the symbol table."""

    sections: dict[str, list[Row]] = field(default_factory=dict)
    gates: list[Row] = field(default_factory=list)
    symbols: dict[tuple[str, int], tuple[str, int]] = field(default_factory=dict)  # -> (name, line)
    probes: dict[str, Row] = field(default_factory=dict)


class _Scanner:
    def __init__(self, data: bytes, file: str) -> None:
        self.data, self.file = data, file
        self.offset = self.line = 0
        self.largest = 0  # the largest literal that the header allows

    def error(self, cause: str) -> InputError:
        return InputError(cause, Position(self.file, max(self.line, 1), 1))

    def next_line(self) -> bytes | None:
        """The next line that is not blank."""
        while self.offset < len(self.data):
            end = self.data.find(b"\n", self.offset)
            end = len(self.data) if end < 0 else end
            text = self.data[self.offset : end].strip()
            self.offset, self.line = end + 1, self.line + 1
            if text:
                return text
        return None

    def numbers(self, what: str, least: int = 1, most: int = 1) -> list[int]:
        text = self.next_line()
        if text is None:
            raise self.error(f"the file ends where the header promises one more {what}")
        words = text.split()
        if not least <= len(words) <= most or not _are_numbers(words):
            count = "1 number" if most == 1 else f"{least} numbers" if least == most else f"{least} or {most} numbers"
            raise self.error(f"expected {count} for the next {what}, found {_quoted(text)}")
        return list(map(int, words))

    def rows(self, count: int, what: str, least: int = 1, most: int = 1) -> list[Row]:
        rows = []
        for _ in range(count):
            literals = self.numbers(what, least, most)
            if max(literals) > self.largest:
                raise self.error(f"literal {max(literals)} is above {self.largest}, the largest that the header allows")
            rows.append(Row(self.line, literals))
        return rows

    def delta(self) -> int:
        value = 0
        for shift in range(0, 64, 7):
            if self.offset >= len(self.data):
                raise self.error("the file ends inside its binary AND gates")
            byte = self.data[self.offset]
            self.offset += 1
            value |= (byte & 0x7F) << shift
            if byte < 0x80:
                return value
        raise self.error("a binary AND gate holds a number of more than 64 bits")


def parse(data: bytes, file: str) -> AigerFile:
    scanner = _Scanner(_plain_bytes(data, file), file)
    binary, (variables, inputs, latches, outputs, gates, bad, constraints, justice, fairness) = _header(scanner)
    scanner.largest = 2 * variables + 1
    parsed = AigerFile()
    if binary:
        parsed.sections["i"] = [Row(1, [2 * variable]) for variable in range(1, inputs + 1)]
        rows = enumerate(scanner.rows(latches, "latch", 1, 2), inputs + 1)
        parsed.sections["l"] = [Row(line, [2 * variable, *literals]) for variable, (line, literals) in rows]
    else:
        parsed.sections["i"] = scanner.rows(inputs, "input")
        parsed.sections["l"] = scanner.rows(latches, "latch", 2, 3)
    for letter, count in (("o", outputs), ("b", bad), ("c", constraints)):
        parsed.sections[letter] = scanner.rows(count, SECTION_NAMES[letter])
    parsed.sections["j"] = _justice(scanner, justice)
    parsed.sections["f"] = scanner.rows(fairness, SECTION_NAMES["f"])
    parsed.gates = _binary_gates(scanner, gates, inputs + latches) if binary else scanner.rows(gates, "AND gate", 3, 3)
    _read_symbols(scanner, parsed)
    while (text := scanner.next_line()) is not None:
        if probe := _PROBE.fullmatch(_decoded(text)):
            parsed.probes[probe[2]] = Row(scanner.line, [int(probe[1])])
    return parsed


def _plain_bytes(data: bytes, file: str) -> bytes:
    """Undo what editors and shells do to an ASCII file: byte-order marks, UTF-16, odd line ends and spaces."""
    if re.match(rb"(\s*REALIZABLE)?\s*aig\s", data):
        return data
    return decode_text(data, file).replace("\N{NO-BREAK SPACE}", " ").encode()


def _header(scanner: _Scanner) -> tuple[bool, list[int]]:
    text = scanner.next_line()
    if text == b"REALIZABLE":  # what synthesis tools print before the circuit
        text = scanner.next_line()
    if text is None:
        raise scanner.error("the file holds no circuit")
    magic, *words = text.split()
    if magic not in (b"aag", b"aig"):
        raise scanner.error(f"an AIGER file starts with `aag` or `aig`, and this one with {_quoted(text)}")
    if not 5 <= len(words) <= 9 or not _are_numbers(words):
        raise scanner.error(f"an AIGER header has 5 to 9 counts, `M I L O A B C J F`, found {_quoted(text)}")
    counts = [*map(int, words), 0, 0, 0, 0][:9]
    variables, inputs, latches, _, gates = counts[:5]
    if variables < inputs + latches + gates:
        raise scanner.error(f"the header has {variables} variables, fewer than its inputs, latches and AND gates")
    if inputs > max(_UNLISTED_INPUTS, len(scanner.data)):
        raise scanner.error(f"the header promises {inputs} inputs in a file of {len(scanner.data)} bytes")
    return magic == b"aig", counts


def _justice(scanner: _Scanner, count: int) -> list[Row]:
    sizes = [scanner.numbers("justice property's size")[0] for _ in range(count)]
    return [Row(scanner.line + 1, [row.literals[0] for row in scanner.rows(size, "justice literal")]) for size in sizes]


def _binary_gates(scanner: _Scanner, count: int, before: int) -> list[Row]:
    start, line = scanner.offset, scanner.line + 1
    scanner.line = line
    rows = []
    for variable in range(before + 1, before + count + 1):
        a = 2 * variable - scanner.delta()
        b = a - scanner.delta()
        if b < 0 or a == 2 * variable:
            raise scanner.error(f"the binary AND gate {2 * variable} is damaged: its operands do not come before it")
        rows.append(Row(line, [2 * variable, a, b]))
    scanner.line += scanner.data.count(b"\n", start, scanner.offset) - 1
    return rows


def _read_symbols(scanner: _Scanner, parsed: AigerFile) -> None:
    while (text := scanner.next_line()) is not None:
        symbol = _SYMBOL.fullmatch(_decoded(text))
        if symbol is None:
            # ABC puts binary data right after the `c`, and some tools put text there.
            if text.startswith(b"c") and not text[1:2].isdigit():
                return
            raise scanner.error(f"expected a symbol such as `i0 req`, or `c` before comments, found {_quoted(text)}")
        letter, position = symbol[1], int(symbol[2])
        if position >= len(parsed.sections[letter]):
            raise scanner.error(f"the symbol names {SECTION_NAMES[letter]} {position}, which the file does not have")
        if (letter, position) in parsed.symbols:
            raise scanner.error(f"{SECTION_NAMES[letter]} {position} has a second symbol")
        parsed.symbols[letter, position] = symbol[3], scanner.line


def _are_numbers(words: list[bytes]) -> bool:
    return b"".join(words).isdigit() and max(map(len, words)) <= _MAX_DIGITS


def _decoded(text: bytes) -> str:
    try:
        return text.decode()
    except UnicodeDecodeError:
        return text.decode("latin-1")


def _quoted(text: bytes) -> str:
    return repr(_decoded(text[:40])) + ("..." if len(text) > 40 else "")
