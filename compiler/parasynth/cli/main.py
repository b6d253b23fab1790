"""The entry point. It loads nothing that `--version` does not need, not even `typing`."""

from __future__ import annotations

import gc
import sys

from parasynth_hdl.imports import deferred

from ..version import VERSION

with deferred():
    from .running import run_command
    from .start_up import start_quickly


def main(words: list[str] | None = None) -> int:
    words = sys.argv[1:] if words is None else words
    if words == ["--version"]:
        print(f"parasynth {VERSION}")
        return 0
    start_quickly()
    code = run_command(words)
    gc.freeze()  # spares the collections at exit
    return code
