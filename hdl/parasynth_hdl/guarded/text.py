"""States and moves as the spec language writes them."""

from __future__ import annotations

from ..model.formula import TRUE
from ..model.formula_text import formula_text
from ..model.guarded import GuardedState, Move
from ..model.spec import Guards

# A condition must read back whole, so it is cut only where no reader would take it.
_LONGEST_CONDITION = 1 << 24


def state_text(state: GuardedState) -> str:
    return f"state {state.name}" + (f": {', '.join(state.high)}" if state.high else "")


def move_text(move: Move, guards: Guards) -> str:
    return " ".join([f"move {move.source} -> {move.target}", *condition_texts(move, guards)])


def condition_texts(move: Move, guards: Guards) -> list[str]:
    """Its `when` part and its `if` part, where it has them."""
    parts = [] if move.when is TRUE else [f"when {formula_text(move.when, _LONGEST_CONDITION)}"]
    return [*parts, f"if {guard_text(move.guard, guards)}"] if move.guard else parts


def guard_text(states: tuple[str, ...], guards: Guards) -> str:
    return f"{'none' if guards is Guards.CONJUNCTIVE else 'some'} in {', '.join(states)}"
