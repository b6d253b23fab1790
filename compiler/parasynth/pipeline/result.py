"""The result of `synth` and `build`."""

from __future__ import annotations

import os
from dataclasses import dataclass
from pathlib import Path

from parasynth_hdl.design_file import dumps
from parasynth_hdl.model.design import Design

from ..analysis.explanation import Conflict
from ..verdict import Verdict
from .storage.files import write_files


@dataclass(frozen=True)
class Result:
    verdict: Verdict
    design: Design | None  # present exactly when the verdict is realizable
    engine: str
    seconds: float
    minimal: bool = False
    reason: str = ""  # the proof of unrealizable; or what ended the search
    steps: tuple[str, ...] = ()  # the path that won
    warnings: tuple[str, ...] = ()
    conflict: Conflict | None = None  # why it is unrealizable
    not_reproducible: tuple[str, ...] = ()  # why another run may give another design; empty if none can

    @property
    def states(self) -> list[int] | None:
        """One count per template, or None for a symbolic result."""
        if self.design is not None and self.design.guarded is not None:
            return [len(template.states) for template in self.design.guarded.each]
        counts = [template.controller.states for template in self.design.templates] if self.design else [None]
        return None if None in counts else [count for count in counts if count is not None]

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the design file, for `parasynth emit` and `parasynth_hdl.load`."""
        if self.design is None:
            raise ValueError(f"there is no design to save: the verdict is {self.verdict}")
        write_files({Path(path): dumps(self.design).encode()})
