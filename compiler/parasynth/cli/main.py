"""The entry point. It loads nothing that `--version` does not need."""

from __future__ import annotations

import os
import sys

from ..version import VERSION


def _fix_hash_seed(words: list[str]) -> None:
    """Start again with a fixed order of sets of names, so that no loop over one can change a design."""
    keeps_design = words[:1] in (["build"], ["synth"]) and not {"--aiger", "--realizability"}.intersection(words)
    is_our_process = sys.argv[0].endswith(("/parasynth", "/parasynth/__main__.py"))
    if keeps_design and is_our_process and os.environ.get("PYTHONHASHSEED") != "0":
        os.execve(sys.executable, [sys.executable, *sys.orig_argv[1:]], os.environ | {"PYTHONHASHSEED": "0"})


def main(words: list[str] | None = None) -> int:
    if words is None:
        words = sys.argv[1:]
        _fix_hash_seed(words)
    if words == ["--version"]:
        print(f"parasynth {VERSION}")
        return 0
    from .running import run_command  # noqa: PLC0415

    return run_command(words)
