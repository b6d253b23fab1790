"""The same race on a Dask cluster. Each job still runs in a child process, so that a loser can be ended.

When a worker dies, Dask runs its jobs again on another, so a job may repeat a report.
"""

from __future__ import annotations

import contextlib
import logging
import pickle
import select
import uuid
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

from distributed import Client, Queue, get_client, get_worker, secede

from parasynth_hdl.errors import InputError

from .child import Child, Message
from .jobs import Job, Report
from .progress import LOGGER
from .runners import keep_jobs_local
from .suspension import now

_CONNECT_SECONDS = 10
_POLL_SECONDS = 0.2
_WORKERLESS_SECONDS = 30  # how long a cluster may stay empty, as while its workers restart


class ClusterRunner:
    has_spare_cores = True

    def __init__(self, address: str) -> None:
        self._client = _connect(address)
        self._address = address
        self._queue = Queue(f"parasynth-{uuid.uuid4()}", self._client)
        self._futures: dict[str, Any] = {}
        self._last_worker = now()

    def run(self, wanted: Sequence[tuple[Job, int]], seconds: float) -> list[Message]:
        for job, work in wanted:
            if job.name not in self._futures:
                key = f"parasynth-{uuid.uuid4()}"
                task = (_serve, pickle.dumps(job), work, self._queue.name, key)
                self._futures[job.name] = self._client.submit(*task, key=key)
        try:
            messages = self._next_messages()
            if messages or self._client.nthreads():
                self._last_worker = now()
        except OSError as error:
            raise InputError(f"--cluster: lost the scheduler at {self._address}") from error
        if now() - self._last_worker > _WORKERLESS_SECONDS:
            raise InputError(f"--cluster: {self._address} has no worker; start one with `dask worker`")
        return [*messages, *self._failures()]

    def stop(self, name: str) -> None:
        if name in self._futures:
            self._futures.pop(name).cancel()

    def close(self) -> None:
        # The scheduler cancels the jobs of a client that leaves, however it leaves.
        with contextlib.suppress(OSError):
            self._queue.close()
            self._client.close()

    def _next_messages(self) -> list[Message]:
        with contextlib.suppress(TimeoutError):
            return pickle.loads(self._queue.get(timeout=_POLL_SECONDS))
        return []

    def _failures(self) -> Iterator[Message]:
        for name, future in self._futures.items():
            if future.status in ("error", "cancelled"):
                cause = future.exception() if future.status == "error" else "cancelled"
                failure = f"{name} failed on the cluster: {cause}"
                yield Message(name, 0, chance=failure)
                yield Message(name, 0, Report(name, ended=True, failure=failure))


def _connect(address: str) -> Any:
    logging.getLogger("distributed").setLevel(logging.CRITICAL)
    try:
        return Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, TypeError) as error:
        raise InputError(f"--cluster: cannot reach a Dask scheduler at {address}: {error}") from None


def _serve(pickled_job: bytes, work: int, queue_name: str, key: str) -> None:
    """On a worker: run the job and relay its messages until it ends or is cancelled."""
    job = pickle.loads(pickled_job)
    queue, task = Queue(queue_name, get_client()), get_worker().state.tasks[key]
    # Give the worker's thread back, or a job that never ends would starve those behind it.
    secede()
    child = Child(replace(job, function=_run_inside_job, args=(job,)), work)
    try:
        while not child.ended and task.state != "cancelled":
            select.select([child], [], [], _POLL_SECONDS)
            queue.put(pickle.dumps(child.read()))
    finally:
        child.close()
        queue.close()


def _run_inside_job(job: Job) -> Any:
    keep_jobs_local()
    # At the fork, another thread of the worker may have held the lock of its log's stream.
    LOGGER.handlers, LOGGER.propagate = [logging.StreamHandler(open(2, "w", closefd=False))], False  # noqa: SIM115
    return job.function(*job.args)
