"""The entry point. It answers Ctrl-C before it loads the rest."""

from __future__ import annotations

import sys

from .interrupts import end_at_once_on_signals


def main(words: list[str] | None = None) -> int:
    words = sys.argv[1:] if words is None else words
    end_at_once_on_signals()
    from .running import run_command  # noqa: PLC0415

    return run_command(words)
