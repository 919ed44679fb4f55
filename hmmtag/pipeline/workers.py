"""Run a job's batches on any `Executor`, and give the results in order."""

import multiprocessing
import os
import signal
import sys
import threading
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import BrokenExecutor, Executor, Future, ProcessPoolExecutor, wait
from contextlib import contextmanager
from multiprocessing.process import BaseProcess
from typing import NamedTuple

from hmmtag.errors import HmmtagError
from hmmtag.pipeline.job import Job, Output, Task

WINDOWS_LIMIT = 61  # processes that a pool can wait for there
# In a worker: the jobs that it was sent, once each, by key.
JOBS: dict[str, Job] = {}


class Workers(NamedTuple):
    executor: Executor
    key: str  # under which each worker holds the job
    size: int
    check: Callable[[], None]  # raises if waiting longer is pointless


def run_task(key: str, task: Task) -> Output:
    if key not in JOBS:
        raise HmmtagError("a worker with another hmmtag version has joined; install the same one")
    return JOBS[key].run(task)


def in_order(workers: Workers, tasks: Iterable[Task]) -> Iterator[Output]:
    """Keeps a few batches ahead of the output, and no more, so that memory stays flat."""
    pending: deque[Future[Output]] = deque()

    def oldest() -> Output:
        while not wait([pending[0]], timeout=0.5).done:
            workers.check()
        return pending.popleft().result()

    for task in tasks:
        pending.append(workers.executor.submit(run_task, workers.key, task))
        while pending and (len(pending) > 2 * workers.size or task.blocks[-1].idle):
            yield oldest()
    while pending:
        yield oldest()


@contextmanager
def processes(job: Job, count: int) -> Iterator[Workers]:
    count = min(count, WINDOWS_LIMIT) if sys.platform == "win32" else count
    executor = ProcessPoolExecutor(count, initializer=_start_worker, initargs=(job,))
    started: set[BaseProcess] = set()

    def check() -> None:
        # The pool itself waits for ever for a worker that died halfway through sending a result.
        started.update(multiprocessing.active_children())
        if not all(worker.is_alive() for worker in started):
            raise BrokenExecutor

    try:
        # A first task starts the workers, which must be noted while they are alive.
        for future in [executor.submit(int) for _ in range(count)]:
            future.result()
        check()
        yield Workers(executor, "", count, check)
    except BaseException as error:
        for worker in multiprocessing.active_children():  # rather than wait for their batches
            worker.kill()
        executor.shutdown(wait=False, cancel_futures=True)
        if isinstance(error, BrokenExecutor):
            raise HmmtagError(
                "a worker process died, perhaps for lack of memory; run again with fewer --jobs"
            ) from error
        raise
    executor.shutdown()


def _start_worker(job: Job) -> None:
    JOBS[""] = job
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent answers Ctrl-C for all
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    threading.Thread(target=_leave_with_parent, daemon=True).start()


def _leave_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)
