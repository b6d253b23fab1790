"""Jobs for the race tests. They are importable, so that a cluster worker can run them."""

import os
import time
from pathlib import Path

import psutil


def spin(pid_file=None):
    if pid_file:
        Path(pid_file).write_text(str(os.getpid()))
    while True:
        pass


def count_to(last):
    yield from range(1, last + 1)


def stall_the_first_time(marker):
    """Tells its worker's pid and hangs; when it is run again, it answers."""
    if Path(marker).exists():
        yield "answer"
    else:
        Path(marker).write_text(str(os.getpid()))
        yield os.getppid()
        time.sleep(600)


def wait_for(condition, seconds=120):
    limit = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < limit, "waited in vain"
        time.sleep(0.05)
    return value


def pid_in(path):
    return int(wait_for(lambda: Path(path).exists() and Path(path).read_text()))


def is_gone(pid):
    try:
        return psutil.Process(pid).status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True
