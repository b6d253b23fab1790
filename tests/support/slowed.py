"""`python -m tests.support.slowed JOB WORDS...` runs the command with every job of that name held up."""

import sys
import time
from pathlib import Path

from parasynth.cli.main import main
from parasynth.runtime import child

name, *words = sys.argv[1:]
run_job = child.run_job


def held_up(job):
    for report in run_job(job):
        if job.name == name and not report.ended:
            Path("held up").touch()
            time.sleep(1.5)
        yield report


child.run_job = held_up
sys.exit(main(words))
