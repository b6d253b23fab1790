"""What only a spec's text shows, and warnings about it. No design file keeps the text."""

from __future__ import annotations

from dataclasses import dataclass

from ..errors import Position


@dataclass(frozen=True)
class SpecText:
    format: str  # the extension of the reader that took it, such as ".spec"; empty for a lone formula
    text: str


@dataclass(frozen=True)
class SpecStatement:
    """An `assert`, `assume` or `cover` of a spec in SystemVerilog."""

    kind: str
    label: str
    position: Position
    fate: str = ""  # what became of it, unless it is a guarantee with this label


@dataclass(frozen=True)
class SpecWarning:
    cause: str
    position: Position | None = None
    label: str = ""  # the property that it affects, which `cause` names; such a warning stands in file headers

    def __str__(self) -> str:
        return f"{self.position}: {self.cause}" if self.position else self.cause
