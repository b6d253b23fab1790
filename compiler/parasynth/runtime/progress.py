"""Progress lines. They go to the `parasynth` logger, which the command prints on stderr."""

import logging

LOGGER = logging.getLogger("parasynth")


def progress(message: str) -> None:
    LOGGER.info("%s", message)


def warn(message: str) -> None:
    LOGGER.warning("%s", message)
