"""Run a job's batches on any `Executor`, and give the results in order."""

import multiprocessing
import os
import signal
import threading
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import BrokenExecutor, Executor, Future, ProcessPoolExecutor, wait
from contextlib import contextmanager, suppress
from multiprocessing.process import BaseProcess
from typing import Any, NamedTuple

from hmmtag.errors import HmmtagError
from hmmtag.pipeline.job import Job, Output, Task

# In a worker: the jobs that it was sent, once each, by key.
JOBS: dict[str, Job] = {}


class Workers(NamedTuple):
    executor: Executor
    key: str  # under which each worker holds the job
    size: int
    check: Callable[[], None]  # raises if waiting longer is pointless


def run_task(key: str, task: Task) -> Output:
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
        workers.check()
        while pending and (len(pending) > 2 * workers.size or task.blocks[-1].idle):
            yield oldest()
    while pending:
        yield oldest()


@contextmanager
def processes(job: Job, count: int) -> Iterator[Workers]:
    executor = ProcessPoolExecutor(count, initializer=_start_worker, initargs=(job,))
    _widen_pipes(executor)
    started: set[BaseProcess] = set()

    def check() -> None:
        # The pool itself waits for ever for a worker that died halfway through sending a result.
        started.update(multiprocessing.active_children())
        if not all(worker.is_alive() for worker in started):
            raise BrokenExecutor

    try:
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


def _widen_pipes(executor: Any) -> None:
    """If Linux allows. Through 64 KiB, a worker waits for the parent dozens of times a batch."""
    with suppress(ImportError, AttributeError, OSError):
        import fcntl

        for queue in (executor._call_queue, executor._result_queue):
            fcntl.fcntl(queue._writer.fileno(), fcntl.F_SETPIPE_SZ, 1 << 20)


def _start_worker(job: Job) -> None:
    JOBS[""] = job
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent answers Ctrl-C for all
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    threading.Thread(target=_leave_with_parent, daemon=True).start()


def _leave_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)
