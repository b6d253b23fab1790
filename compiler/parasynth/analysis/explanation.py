"""Why a spec is unrealizable, as data that needs no solver."""

from __future__ import annotations

from dataclasses import dataclass

from parasynth_hdl.model.spec import Property
from parasynth_hdl.model.trace import Trace


@dataclass(frozen=True)
class Conflict:
    guarantees: tuple[Property, ...]
    minimal: bool = False  # without any one of them, the rest was shown realizable
    size: int | None = None  # the n at which a spec for every n fails
    realizable_as_mealy: bool = False
    play: Trace | None = None  # the environment's strategy against a circuit that keeps all but `broken`
    broken: str = ""
