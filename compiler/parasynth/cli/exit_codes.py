"""What the command's exit code says."""

from enum import IntEnum

from ..check.findings import Status
from ..verdict import Verdict


class Exit(IntEnum):
    YES = 0
    NO = 1
    BAD_INPUT = 2
    NO_ANSWER = 3


OF_VERDICT = {Verdict.REALIZABLE: Exit.YES, Verdict.UNREALIZABLE: Exit.NO, Verdict.UNKNOWN: Exit.NO_ANSWER}
OF_STATUS = {Status.HOLDS: Exit.YES, Status.FAILS: Exit.NO, Status.UNKNOWN: Exit.NO_ANSWER}
