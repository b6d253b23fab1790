"""The entry point. It loads nothing that `--version` does not need, not even `typing`."""

from __future__ import annotations

import gc
import sys

from parasynth_hdl.imports import deferred

from ..version import VERSION

with deferred():
    from .running import run_command

# Loading the modules makes many objects and no garbage.
_OBJECTS_BETWEEN_COLLECTIONS = 100_000


def main(words: list[str] | None = None) -> int:
    words = sys.argv[1:] if words is None else words
    if words == ["--version"]:
        print(f"parasynth {VERSION}")
        return 0
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    code = run_command(words)
    gc.freeze()  # spares the collections at exit
    return code
