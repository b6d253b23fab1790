"""From DOT to SVG, by the Graphviz inside the pygraphviz wheel."""

from __future__ import annotations

import subprocess
import sys

from ..errors import InputError

_DRAW = """
import sys, pygraphviz
sys.stdout.buffer.write(pygraphviz.AGraph(string=sys.stdin.buffer.read().decode()).draw(format="svg", prog="dot"))
"""


def svg_bytes(dot: str) -> bytes:
    """Graphviz gets a process of its own, because its libraries write warnings about fonts to stderr."""
    done = subprocess.run([sys.executable, "-P", "-c", _DRAW], input=dot.encode(), capture_output=True)
    if done.returncode != 0:
        cause = done.stderr.decode(errors="replace").strip().rpartition("\n")[2] or f"exit code {done.returncode}"
        raise InputError(f"Graphviz could not draw the picture ({cause}); a .dot file needs no Graphviz")
    return done.stdout
