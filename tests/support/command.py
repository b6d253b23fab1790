"""Runs the `parasynth` command as a user does."""

import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
SPECS = ROOT / "specs"
COMMAND = [sys.executable, "-m", "parasynth"]

# Realizable, but only by a machine with 2^24 states, which no bounded search reaches.
ENDLESS = "machine endless; input a; output b; guarantee G (a <-> X[24] b);"


def parasynth(*words, cwd=None, **settings):
    done = subprocess.run([*COMMAND, *map(str, words)], cwd=cwd, capture_output=True, text=True, **settings)
    assert "Traceback" not in done.stderr, done.stderr
    return done


def write_spec(folder, text, name="case.spec"):
    (folder / name).write_text(text)
    return folder / name
