"""The result of `synth` and `build`."""

from __future__ import annotations

from dataclasses import dataclass

from parasynth_hdl.model.design import Design

from ..analysis.conflict import Conflict
from ..verdict import Verdict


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

    @property
    def states(self) -> list[int] | None:
        """One count per template, or None for a symbolic result."""
        counts = [template.controller.states for template in self.design.templates] if self.design else [None]
        return None if None in counts else [count for count in counts if count is not None]
