"""Faults in what a user gave us, each with its place and cause."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field


@dataclass(frozen=True)
class Position:
    """A place in a file. Lines and columns count from 1; line 0 stands for the whole file."""

    file: str
    line: int = 0
    column: int = 0
    source_line: str = field(default="", compare=False, repr=False)

    def __str__(self) -> str:
        return f"{self.file}:{self.line}:{self.column}" if self.line else self.file


@dataclass(frozen=True)
class Diagnostic:
    cause: str
    position: Position | None = None

    def __str__(self) -> str:
        return f"{self.position}: {self.cause}" if self.position else self.cause


class InputError(ValueError):
    """Bad input or usage. It carries one diagnostic, or several that one run found."""

    def __init__(self, cause: str, position: Position | None = None, more: Sequence[Diagnostic] = ()) -> None:
        super().__init__(cause, position, tuple(more))
        self.diagnostics = (Diagnostic(cause, position), *more)

    def __str__(self) -> str:
        return "\n".join(map(str, self.diagnostics))
