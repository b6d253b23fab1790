"""Reads AIGER as any tool writes it: gates in any order, any reset values, with or without symbols."""

from __future__ import annotations

from collections.abc import Iterator

from ..errors import InputError, Position
from ..model.aig import HIGH, LOW, Aig
from .syntax import SECTION_NAMES, AigerFile, Row, parse


def read_aiger(data: bytes, file: str = "<circuit>") -> Aig:
    """What has no symbol is named by its place: `i0`, `l3`, `o1`."""
    return _Linker(parse(data, file), file).link()


class _Linker:
    def __init__(self, parsed: AigerFile, file: str) -> None:
        self.parsed, self.file = parsed, file
        self.aig = Aig()
        self.ours = {LOW: LOW, HIGH: HIGH}  # the file's literals -> ours
        self.definitions: dict[int, Row] = {}

    def link(self) -> Aig:
        aig, sections = self.aig, self.parsed.sections
        for row in (*sections["i"], *sections["l"], *self.parsed.gates):
            self._declare(row)
        for name, row in self._named("i"):
            self._define(row, aig.add_input(name))
        for name, row in self._named("l"):
            self._define(row, aig.add_latch(name, self._reset(row)).literal)
        for row in self.parsed.gates:
            self._add_gate(row)
        for latch, row in zip(aig.latches, sections["l"], strict=True):
            latch.next = self._use(row.literals[1], row)
        for letter, section in (("o", aig.outputs), ("b", aig.bad), ("c", aig.constraints), ("f", aig.fairness)):
            section.update((name, self._use(row.literals[0], row)) for name, row in self._named(letter))
        aig.justice = {name: [self._use(each, row) for each in row.literals] for name, row in self._named("j")}
        aig.probes = {name: self._use(row.literals[0], row) for name, row in self.parsed.probes.items()}
        return aig

    def _error(self, cause: str, line: int) -> InputError:
        return InputError(cause, Position(self.file, line, 1))

    def _named(self, letter: str) -> Iterator[tuple[str, Row]]:
        taken: set[str] = set()
        for position, row in enumerate(self.parsed.sections[letter]):
            name, line = self.parsed.symbols.get((letter, position), (f"{letter}{position}", row.line))
            if name in taken and letter in "io":
                raise self._error(f"a second {SECTION_NAMES[letter]} is named {name!r}", line)
            while name in taken:
                name += f"#{position}"
            taken.add(name)
            yield name, row

    def _declare(self, row: Row) -> None:
        literal = row.literals[0]
        if literal <= HIGH or literal & 1:
            raise self._error(f"literal {literal} cannot be defined: it is a constant or a negation", row.line)
        first = self.definitions.setdefault(literal, row)
        if first is not row:
            raise self._error(f"literal {literal} is already defined on line {first.line}", row.line)

    def _define(self, row: Row, literal: int) -> None:
        self.ours[row.literals[0]], self.ours[row.literals[0] + 1] = literal, literal ^ 1

    def _use(self, literal: int, row: Row) -> int:
        if literal not in self.ours:
            raise self._undefined(literal, row)
        return self.ours[literal]

    def _undefined(self, literal: int, row: Row) -> InputError:
        return self._error(f"literal {literal} is used, but no input, latch or AND gate defines it", row.line)

    def _reset(self, row: Row) -> bool | None:
        own, _, reset = [*row.literals, LOW][:3]
        if reset not in (LOW, HIGH, own):
            raise self._error(f"a latch resets to 0, to 1 or to its own literal {own}, not to {reset}", row.line)
        return None if reset == own else reset == HIGH

    def _add_gate(self, start: Row) -> None:
        """Add a gate, after those of its operands that come later in the file."""
        ours = self.ours
        path, entered = [start], set()
        while path:
            row = path[-1]
            gate, a, b = row.literals
            if a in ours and b in ours:
                self._define(path.pop(), self.aig.and_(ours[a], ours[b]))
                continue
            entered.add(gate)
            operand = b if a in ours else a
            if operand & ~1 in entered:
                raise self._error(f"the AND gate {gate} depends on itself", row.line)
            if operand & ~1 not in self.definitions:
                raise self._undefined(operand, row)
            path.append(self.definitions[operand & ~1])
