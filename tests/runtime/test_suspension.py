import os
import signal
import subprocess
import sys

import psutil
import pytest

from parasynth.runtime import suspension
from tests.support.command import COMMAND, ENDLESS, write_spec
from tests.support.jobs import wait_for

LIBRARY = [sys.executable, "-c", "import parasynth, sys; parasynth.synthesize(sys.argv[1], engine='sat', jobs=1)"]


def running_below(process):
    return [each for each in process.children(recursive=True) if each.status() != psutil.STATUS_STOPPED]


@pytest.mark.parametrize("program", [[*COMMAND, "synth", "--engine", "sat", "--jobs", "1"], LIBRARY])
def test_ctrl_z_stops_every_solver_and_fg_continues_them(program, tmp_path):
    run = subprocess.Popen(
        [*program, write_spec(tmp_path, ENDLESS)],
        stderr=subprocess.DEVNULL,
        process_group=0,
        preexec_fn=lambda: signal.signal(signal.SIGTSTP, signal.SIG_DFL),
    )
    try:
        main = psutil.Process(run.pid)
        wait_for(lambda: len(main.children(recursive=True)) >= 3)
        for _ in range(2):
            os.killpg(run.pid, signal.SIGTSTP)
            wait_for(lambda: main.status() == psutil.STATUS_STOPPED and not running_below(main))
            os.killpg(run.pid, signal.SIGCONT)
            wait_for(lambda: len(running_below(main)) >= 2)
    finally:
        run.kill()
        run.wait()


def test_the_time_limit_stands_still_while_the_command_is_stopped(monkeypatch):
    clock = [100.0]
    monkeypatch.setattr(suspension.time, "time", lambda: clock[0])
    monkeypatch.setattr(suspension, "_suspended", [0.0])
    monkeypatch.setattr(suspension, "stop_descendants", lambda pid: [])
    monkeypatch.setattr(signal, "raise_signal", lambda number: clock.__setitem__(0, 700.0))
    before = signal.signal(signal.SIGTSTP, signal.SIG_DFL)
    try:
        with suspension.suspendable():
            signal.getsignal(signal.SIGTSTP)()
        assert (suspension.now(), signal.getsignal(signal.SIGTSTP)) == (100.0, signal.SIG_DFL)
    finally:
        signal.signal(signal.SIGTSTP, before)
