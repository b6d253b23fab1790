"""The three answers of synthesis."""

from enum import StrEnum


class Verdict(StrEnum):
    REALIZABLE = "realizable"  # with a circuit
    UNREALIZABLE = "unrealizable"  # with a proof
    UNKNOWN = "unknown"


TIME_LIMIT_REASON = "the time limit ended the search; raise --timeout"
EFFORT_REASON = "the default effort was spent; give a --timeout to search for longer"
