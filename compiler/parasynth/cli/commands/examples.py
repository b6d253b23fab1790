"""`parasynth examples`."""

from __future__ import annotations

import argparse

from ...pipeline.storage.examples import copy_examples
from ..answer import Answer
from ..exit_codes import Exit


def run(arguments: argparse.Namespace) -> Answer:
    copies = copy_examples(arguments.folder)
    lines = [f"{'wrote' if written else 'kept'} {path}" for path, written in copies.items()]
    return Answer(Exit.YES, "\n".join(lines), {"files": list(map(str, copies))})
