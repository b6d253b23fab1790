"""What an architecture makes of a spec."""

from __future__ import annotations

from dataclasses import dataclass

from parasynth_hdl.model.design import Design
from parasynth_hdl.model.machine import Controller

from ..verdict import Verdict


@dataclass(frozen=True)
class Synthesis:
    verdict: Verdict
    engine: str
    design: Design | None = None
    minimal: bool = False
    reason: str = ""  # the proof of UNREALIZABLE; or what ended the search, and which flag to try
    steps: tuple[str, ...] = ()  # the path that won, for the report
    counter_strategy: Controller | None = None
    refuted_size: int | None = None  # the n at which a spec for every n is unrealizable
