"""The search policy: which methods run, in what order, and with what shares and effort.

`Policy()` is the default, and `policy_for` derives all others from a user's flags. A method that is None does not run.
Seconds are seconds of work, which every machine counts alike, unless a comment says time.
"""

from __future__ import annotations

import functools
import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

from . import switches
from .runtime.deadline import Deadline
from .runtime.jobs import Job, Standing


@dataclass(frozen=True)
class Slot:
    """A method's place in a race: its share of the cores, and the head start that it gives the others."""

    weight: float = 1.0
    delay: float = 0.0
    # For a problem of some size, the delay grows by `(size / scale) ** power`, up to `longest`.
    scale: float = math.inf
    power: int = 1
    longest: float = math.inf
    standing: Standing = Standing.METERED

    def delay_at(self, size: int) -> float:
        return min(self.longest, self.delay + (size / self.scale) ** self.power)

    def job(self, name: str, function: Callable[..., Any], *args: Any, size: int = 0) -> Job:
        return Job(name, function, args, self.weight, self.delay_at(size), self.standing)


@dataclass(frozen=True)
class Effort:
    """The end of a step that may be given up."""

    seconds: float = math.inf
    share: float = 1.0  # of what is left
    stretches: bool = False  # under --timeout, the share alone holds

    def deadline(self, overall: Deadline) -> Deadline:
        if not self.stretches:
            return overall.share(self.share).allowing(self.seconds)
        return overall.allowing(self.seconds) if overall.timeout is None else overall.share(self.share)


def _refutation(weight: float, delay: float) -> Slot:
    return Slot(weight, delay, standing=Standing.AT_ONCE)


@dataclass(frozen=True)
class Games:
    """The game engine, for one LTL machine."""

    # Where another engine wins at all, it mostly does so at once.
    symbolic: Slot = Slot(5.0)
    # One automaton for a long formula is seldom affordable. The size is that of the formula.
    parity: Slot | None = Slot(1.5, 1.5, scale=200, power=2, longest=20.0, standing=Standing.LAST)
    clustering: bool = True
    clients: bool = True
    one_hot: bool = True
    goal_by_goal: bool = True
    counter_strategy_seconds: float = 1.0  # of CPU time, since it decides no verdict and no file
    cooperation: Effort | None = Effort(1.5, 0.5)


@dataclass(frozen=True)
class Bounded:
    """Bounded synthesis."""

    solver: str = "sat"
    # Most hardware specs fall to the symbolic game at once. Spot counts no work while it translates a formula, so that
    # is charged in advance, by the number of temporal operators. None starts it with the games.
    after_games: Slot | None = Slot(1.5, 1.5, scale=10, longest=60.0)
    fallback: Slot = Slot(0.5)  # a search that matters only where a cheaper one fails
    # Under a bound on states, a game alone seldom gives an answer, and a large machine is out of reach of a full query.
    shrunk_game: Slot | None = None
    local_search: bool = True
    minimality: Slot = Slot(0.4)  # a smaller machine is worth more than the proof that there is none


@dataclass(frozen=True)
class Timers:
    """Counters in place of long counts, beside a search with the counts written out."""

    rounds: tuple[float, ...] = (2.0, 20.0)  # for each attempt
    written_out: Slot = Slot(delay=1.0)
    long_written_out: Slot = Slot(delay=20.0)


@dataclass(frozen=True)
class Lift:
    """A symmetric machine as a token ring, which is far smaller than what the other engines find."""

    one_machine: Slot = Slot(delay=2.0)
    # In CPU time. Finding that no ring works takes far longer than losing a small game.
    glance_seconds: float = 0.2
    # The larger the spec, the less the other engines can do with the time.
    seconds: float = 5.0
    seconds_per_process: float = 1.0
    share: float = 0.25


@dataclass(frozen=True)
class Branching:
    """CTL* and networks. Small machines fall to SAT at once and make the better circuits, so the rest waits."""

    through_ltl: Slot = Slot(delay=0.5)
    shared_witness: bool = True  # it costs states, and only a game is sure to tell soon that it is not enough
    size_probes: Slot | None = Slot(delay=0.1)  # by then, the complete search has found a lone machine of a few states
    next_witness: Slot = Slot(delay=1.0)  # of a network's search with one witness more
    refutation: Slot = _refutation(0.5, 0.5)
    refutation_under_bound: Effort = Effort(10.0)  # with --max-states the search ends, and then this should too
    free_registers: Effort = Effort(10.0, 0.3)


@dataclass(frozen=True)
class Rings:
    """Ring synthesis is undecidable, so every stage has an end."""

    games_choose_guarantees: bool = False  # bounded synthesis is slow to say no
    hub: Effort = Effort(90.0, 0.85, stretches=True)
    relaxed_hub: Effort = Effort(10.0, 0.15, stretches=True)
    wishes: Effort = Effort(share=0.7)
    # A game usually answers long before it could, and plain SAT either soon or never.
    decomposition: Slot | None = Slot(0.5, 15.0)
    growth: bool = True  # of the first step of a decomposition, in place of the later steps
    polishing: Effort | None = Effort(2.5, 0.5)
    small_with_proof: Effort = Effort(10.0, 0.25, stretches=True)
    small: Effort = Effort(25.0, 0.6, stretches=True)
    large_check: Effort = Effort(5.0, 0.1, stretches=True)
    refutation: Effort = Effort(20.0, 0.5, stretches=True)
    refutation_beside_hub: Slot = _refutation(0.3, 8.0)
    refutation_beside_small: Slot = _refutation(0.3, 1.0)


@dataclass(frozen=True)
class Selectors:
    first: bool = True  # unless flags tune the search for a token ring
    search: Effort = Effort(60.0, 0.8, stretches=True)
    blame: Effort = Effort(15.0, 0.8, stretches=True)


@dataclass(frozen=True)
class Guarded:
    # Most specs have small templates, which are found before the refutation would have loaded its solvers.
    refutation: Slot = _refutation(0.5, 1.5)
    refutation_per_size: Effort = Effort(5.0)
    tidying: Effort = Effort(20.0, 0.25)


@dataclass(frozen=True)
class Fallbacks:
    """When nothing is found for every n, or the routing of data is not kept."""

    every_size: Effort = Effort(share=0.7)  # where one machine may follow
    one_machine: Effort | None = Effort(120.0)
    advice: Effort = Effort(20.0)
    with_data: Effort = Effort(20.0)


@dataclass(frozen=True)
class Policy:
    games: Games | None = Games()
    bounded: Bounded | None = Bounded()
    # Each of the next four gives a circuit with no count of states, so it goes where the user asks for one.
    splitting: bool = True
    known_state: Effort | None = Effort(20.0, 0.3)
    timers: Timers | None = Timers()
    lift: Lift | None = Lift()
    branching: Branching = Branching()
    rings: Rings = Rings()
    selectors: Selectors | None = Selectors()
    guarded: Guarded = Guarded()
    fallbacks: Fallbacks = Fallbacks()


@dataclass(frozen=True)
class CheckingInvariants:
    """The race on the monitors of a user's assertions."""

    induction: Slot = Slot(weight=2.0)
    slices: Slot = Slot(weight=4.0, delay=0.2)
    abc: Slot = Slot(weight=2.0, delay=0.1)
    deep_counters: Slot = Slot(weight=0.5, delay=2.0)  # BDDs and loop acceleration, for what the others do not finish


@dataclass(frozen=True)
class Checking:
    """The model checker's race. Its methods agree, so it follows no flag, and its seconds are CPU time."""

    favourite: Slot = Slot(2.0)
    other: Slot = Slot(1.0, 0.3)
    other_beside_acceleration: Slot = Slot(1.0, 6.0)
    # Where the tableaux are not quick, the stepwise check is usually far quicker, or soon gives up.
    leading_stepwise: Slot = Slot(12.0, 0.1)


@functools.cache
def policy_for(engine: str, minimal: bool, bounds_states: bool, without: frozenset[str]) -> Policy:
    policy = _without(_of_engine(engine), without)
    if minimal or bounds_states:
        policy = _counting_states(policy)
    if bounds_states and policy.games and policy.bounded:
        policy = replace(policy, bounded=replace(policy.bounded, after_games=None, shrunk_game=Slot(6.0)))
    return policy


def _of_engine(engine: str) -> Policy:
    """A named engine is about the one machine that the spec describes, so it has no lift."""
    if engine == "auto":
        return Policy()
    if engine == "game":
        return Policy(bounded=None, lift=None, rings=Rings(decomposition=None, polishing=None))
    is_sat = engine == "sat"
    rings = Rings(
        games_choose_guarantees=True,
        hub=Effort(900.0, 0.95, stretches=True),
        decomposition=Slot(6.0, 0.5) if is_sat else Slot(0.5),
        growth=is_sat,
        polishing=None,
        refutation_beside_hub=_refutation(0.3, 120.0),
    )
    # SMT stays the plain encoding.
    bounded = Bounded(engine, after_games=None, local_search=is_sat)
    branching = Branching() if is_sat else Branching(size_probes=None)
    return _counting_states(Policy(games=None, bounded=bounded, branching=branching, rings=rings, selectors=None))


def _counting_states(policy: Policy) -> Policy:
    return replace(
        _tuning_rings(policy),
        games=policy.games and replace(policy.games, cooperation=None),
        splitting=False,
        known_state=None,
        timers=None,
        lift=None,
        branching=replace(policy.branching, shared_witness=False),
    )


def _tuning_rings(policy: Policy) -> Policy:
    """A flag about the search for a token ring asks for that ring before all else."""
    return replace(policy, selectors=policy.selectors and replace(policy.selectors, first=False))


# For each name of --without that is a method here: its part of the policy, its field there, and the value for "off".
_SWITCHES: dict[str, tuple[str | None, str, bool | None]] = {
    switches.LIFT: (None, "lift", None),
    switches.SELECTOR: (None, "selectors", None),
    switches.SPLITTING: (None, "splitting", False),
    switches.KNOWN_STATE: (None, "known_state", None),
    switches.PARITY_GAME: ("games", "parity", None),
    switches.ONE_HOT: ("games", "one_hot", False),
    switches.CLUSTERING: ("games", "clustering", False),
    switches.CLIENTS: ("games", "clients", False),
    switches.GOAL_BY_GOAL: ("games", "goal_by_goal", False),
    switches.LOCAL_SEARCH: ("bounded", "local_search", False),
    switches.SIZE_PROBES: ("branching", "size_probes", None),
    switches.SHARED_WITNESS: ("branching", "shared_witness", False),
    switches.DECOMPOSITION: ("rings", "decomposition", None),
    switches.POLISHING: ("rings", "polishing", None),
    switches.FIXED_SIZE: ("fallbacks", "one_machine", None),
}


def _without(policy: Policy, names: frozenset[str]) -> Policy:
    for part, field, off in (_SWITCHES[name] for name in sorted(names) if name in _SWITCHES):
        change: dict[str, Any] = {field: off}
        if part is not None:
            change = {part: (own := getattr(policy, part)) and replace(own, **change)}
        policy = replace(policy, **change)
    return _tuning_rings(policy) if names.intersection(switches.RING_SWITCHES) else policy
