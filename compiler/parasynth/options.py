"""What a user may ask of a synthesis run."""

from __future__ import annotations

import os
from dataclasses import dataclass, field

from parasynth_hdl.model.design import TokenMode

from .policy import Policy, policy_for

ENGINES = ("auto", "game", "sat", "smt")
CTL_METHODS = ("direct", "aht", "ltl")
FAIRNESS = ("strong", "unconditional", "none")


def available_cores() -> int:
    return len(os.sched_getaffinity(0))


@dataclass(frozen=True)
class Options:
    engine: str = "auto"
    minimal: bool = False
    max_states: int | None = None
    ctl: str | None = None
    token: TokenMode = TokenMode.PASS
    jobs: int = field(default_factory=available_cores)
    cluster: str | None = None
    without: frozenset[str] = frozenset()  # optimisations that are switched off, for measuring
    token_chosen: bool = False  # the user asked for a token ring; if not, the compiler picks the interconnect
    strict: bool = False  # a warning about the spec is an error

    @property
    def policy(self) -> Policy:
        return policy_for(self.engine, self.minimal, self.max_states is not None, self.without)
