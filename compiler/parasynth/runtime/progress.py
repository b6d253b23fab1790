"""Progress lines. They go to the `parasynth` logger, which the command prints on stderr."""

import logging

LOGGER = logging.getLogger("parasynth")

_stage = ""


def progress(message: str) -> None:
    global _stage
    _stage = message
    LOGGER.info("%s", message)


def stage() -> str:
    """The latest progress of this process, or of its parent before the fork."""
    return _stage


def warn(message: str) -> None:
    LOGGER.warning("%s", message)
