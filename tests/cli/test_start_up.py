"""What the command does to start quickly must not show in the libraries that it runs."""

import subprocess
import sys

import pytest


def run_after_start(script):
    start = "import sys; from parasynth.cli.start_up import start_quickly; start_quickly(needs_bdds=True)\n"
    done = subprocess.run([sys.executable, "-c", start + script], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return done.stdout.strip()


def test_no_stand_in_is_left_for_a_later_import():
    script = """
from parasynth.cli.lean_imports import _LoadedOnFirstUse
print([name for name, module in sys.modules.items() if isinstance(module, _LoadedOnFirstUse)], "dd.bdd" in sys.modules)
"""
    assert run_after_start(script) == "[] False"


@pytest.mark.parametrize(
    ("script", "expected"),
    [
        ("import dataclasses; print(dataclasses.make_dataclass('P', [('x', int)]).__doc__)", "P(x: int)"),
        (
            "import logging; print(logging.Formatter().formatException((KeyError, KeyError(1), None)))",
            "KeyError: 1",
        ),
        (
            "from dd import cudd; b = cudd.BDD(); b.declare('x', 'y'); print(*b.pick_iter(b.add_expr('x')))",
            "{'x': True}",
        ),
    ],
)
def test_a_library_loads_what_was_left_out_when_it_needs_it(script, expected):
    assert run_after_start(script) == expected
