"""Workers on a Dask cluster. Needs the `cluster` extra, and the same hmmtag on every worker."""

import logging
import pickle
import uuid
import warnings
from collections.abc import Iterator
from concurrent.futures import CancelledError
from contextlib import contextmanager, suppress
from typing import Any

import distributed
from distributed import Client, KilledWorker, WorkerPlugin
from distributed.comm import CommClosedError

import hmmtag
from hmmtag.errors import HmmtagError
from hmmtag.pipeline.job import Job
from hmmtag.pipeline.workers import JOBS, Workers

PATIENCE = 10  # seconds to wait for the scheduler, or for a worker to start or restart
# Run by `eval` on a worker, so that it needs nothing of a hmmtag that may be another, or absent.
VERSIONS = "[__import__(name).__version__ for name in ('hmmtag', 'distributed')]"


class _Delivery(WorkerPlugin):  # type: ignore[misc]
    """Gives the job, with its model, once to each worker, even one that joins later."""

    def __init__(self, job: Job) -> None:
        self.name, self.job = f"hmmtag-{uuid.uuid4().hex}", pickle.dumps(job)
        self.version = hmmtag.__version__

    def setup(self, worker: object) -> None:
        if self.version == hmmtag.__version__:
            JOBS[self.name] = pickle.loads(self.job)

    def teardown(self, worker: object) -> None:
        JOBS.pop(self.name, None)


@contextmanager
def cluster(job: Job, address: str) -> Iterator[Workers]:
    logging.getLogger("distributed").setLevel(logging.CRITICAL + 1)  # its faults arrive as errors
    warnings.filterwarnings("ignore", "Mismatched versions")  # `_check_versions` says it better
    try:
        client = Client(address, timeout=PATIENCE, set_as_default=False)
    except (OSError, ValueError, TypeError) as error:
        raise HmmtagError(
            f"{address}: no Dask scheduler answers there; check the address, as in tcp://host:8786"
        ) from error

    def check() -> None:
        try:
            client.wait_for_workers(1, timeout=PATIENCE)
        except Exception as error:  # Dask has many ways to say that the scheduler has gone
            raise HmmtagError(
                f"{address}: the cluster has no working workers; start some, with hmmtag installed"
            ) from error

    delivery = _Delivery(job)
    try:
        check()
        _check_versions(client, address)
        client.register_plugin(delivery)
        executor = client.get_executor(pure=False)
        yield Workers(executor, delivery.name, max(sum(client.nthreads().values()), 1), check)
    except (KilledWorker, CancelledError, CommClosedError) as error:
        raise HmmtagError(
            f"{address}: the cluster lost its workers or its scheduler midway; see their logs"
        ) from error
    finally:
        with suppress(Exception):  # the cluster may be gone
            if client.status == "running":
                client.unregister_worker_plugin(delivery.name)
            client.close(timeout=2)


def _check_versions(client: Any, address: str) -> None:
    """Another hmmtag could give other tags, and another Dask may not work at all."""
    ours = [hmmtag.__version__, distributed.__version__]
    for worker, theirs in client.run(eval, VERSIONS, on_error="return").items():
        if not isinstance(theirs, list):
            raise HmmtagError(
                f"{address}: the worker {worker} cannot import hmmtag; install it there"
            )
        for name, here, other in zip(("hmmtag", "Dask"), ours, theirs):
            if here != other:
                raise HmmtagError(
                    f"{address}: the worker {worker} has {name} version {other}, and this machine "
                    f"has {here}; install the same version on both"
                )
