"""How much each stage of the search may do. Ring synthesis is undecidable, so every stage has an end."""

from __future__ import annotations

from dataclasses import dataclass

from ....runtime.deadline import Deadline


@dataclass(frozen=True)
class Effort:
    seconds: float  # of work, without --timeout
    share: float  # of the time that --timeout leaves

    def deadline(self, overall: Deadline) -> Deadline:
        return overall.allowing(self.seconds) if overall.timeout is None else overall.share(self.share)


HUB_BY_GAME = Effort(90, 0.85)
HUB_BY_SEARCH = Effort(900, 0.95)
RELAXED_HUB = Effort(10, 0.15)
RINGS_WITH_PROOF = Effort(10, 0.25)
RINGS = Effort(25, 0.6)
LARGE_RING_CHECK = Effort(5, 0.1)
REFUTATION = Effort(20, 0.5)

SPENT = "the default effort was spent; give a --timeout to search for longer"
