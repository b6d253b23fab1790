"""Guesses, from random runs, which pairs of latch values never meet. A wrong guess costs time, never truth.

An optimized circuit computes anything at all in the states that it never reaches, and there its BDDs are largest.
"""

from __future__ import annotations

import itertools
import random

from parasynth_hdl.model.aig import Aig

_RUNS = 2048  # side by side, one in each bit of a number
_CYCLES = 100


def exclusive_pairs(aig: Aig) -> list[tuple[int, int]]:
    """Literals of latches that were never high together. One that was never high is paired with itself."""
    seen = _histories(aig)
    never = [(literal, literal) for literal, history in seen.items() if not history]
    varying = [literal for literal in seen if seen[literal] and seen[literal ^ 1]]
    return never + [(a, b) for a, b in itertools.combinations(varying, 2) if a != b ^ 1 and not seen[a] & seen[b]]


def _histories(aig: Aig) -> dict[int, int]:
    """For each literal of a latch, a bit for each cycle of each run."""
    rng, ones = random.Random(0), (1 << _RUNS) - 1
    values = [0, ones] * (aig.variables + 1)

    def noise() -> int:
        return rng.getrandbits(_RUNS)

    def assign(literal: int, value: int) -> None:
        values[literal], values[literal ^ 1] = value, value ^ ones

    # In half of the runs each input is mostly low or mostly high, as rare states need.
    biased, mostly_high = noise(), noise()
    leanings = {literal: mostly_high & (noise() | noise()) for literal in aig.inputs.values()}
    state = [noise() if latch.reset is None else ones * latch.reset for latch in aig.latches]
    seen: dict[int, list[bytes]] = {latch.literal ^ sign: [] for latch in aig.latches for sign in (0, 1)}
    for _ in range(_CYCLES):
        for literal, leaning in leanings.items():
            assign(literal, noise() & (noise() & noise() | biased ^ ones) ^ leaning)
        for latch, value in zip(aig.latches, state, strict=True):
            assign(latch.literal, value)
        for (a, b), literal in aig.gates.items():
            values[literal] = value = values[a] & values[b]
            values[literal ^ 1] = value ^ ones
        for literal, history in seen.items():
            history.append(values[literal].to_bytes(_RUNS // 8 + 1))
        state = [values[latch.next] for latch in aig.latches]
    return {literal: int.from_bytes(b"".join(history)) for literal, history in seen.items()}
