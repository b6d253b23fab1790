"""The three answers of synthesis."""

from enum import Enum, StrEnum, auto

from .runtime.deadline import Deadline


class Verdict(StrEnum):
    REALIZABLE = "realizable"  # with a circuit
    UNREALIZABLE = "unrealizable"  # with a proof
    UNKNOWN = "unknown"


class Obstacle(Enum):
    """What stood in the way of a verdict, where a caller acts on it. The reason says it in words."""

    STATE_BOUND = auto()
    SKIPPING_TOKEN = auto()  # a token that is passed would do


TIME_LIMIT_REASON = "the time limit ended the search; raise --timeout"
_EFFORT_REASON = "the default effort was spent; give a --timeout to search for longer"


def limit_reason(deadline: Deadline) -> str:
    """For a search that this deadline has ended."""
    return _EFFORT_REASON if deadline.timeout is None else TIME_LIMIT_REASON
