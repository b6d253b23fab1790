"""What a command has to say on stdout."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from .exit_codes import Exit


@dataclass(frozen=True)
class Answer:
    code: Exit
    text: str
    json: dict[str, Any]
