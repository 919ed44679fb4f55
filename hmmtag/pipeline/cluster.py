"""Workers on a Dask cluster. Needs the `cluster` extra, and hmmtag on every worker."""

import logging
import pickle
import uuid
from collections.abc import Iterator
from concurrent.futures import CancelledError
from contextlib import contextmanager, suppress

from distributed import Client, KilledWorker, WorkerPlugin

from hmmtag.errors import HmmtagError
from hmmtag.pipeline.job import Job
from hmmtag.pipeline.workers import JOBS, Workers

PATIENCE = 10  # seconds to wait for the scheduler, and for its first worker


class _Delivery(WorkerPlugin):  # type: ignore[misc]
    """Gives the job, with its model, once to each worker, even one that joins later."""

    def __init__(self, job: Job) -> None:
        self.name, self.job = f"hmmtag-{uuid.uuid4().hex}", pickle.dumps(job)

    def setup(self, worker: object) -> None:
        JOBS[self.name] = pickle.loads(self.job)

    def teardown(self, worker: object) -> None:
        JOBS.pop(self.name, None)


@contextmanager
def cluster(job: Job, address: str) -> Iterator[Workers]:
    logging.getLogger("distributed").setLevel(logging.CRITICAL + 1)  # its faults arrive as errors
    try:
        client = Client(address, timeout=PATIENCE, set_as_default=False)
    except (OSError, ValueError, TypeError) as error:
        raise HmmtagError(
            f"{address}: no Dask scheduler answers there; check the address, as in tcp://host:8786"
        ) from error

    def check() -> None:
        if client.status != "running" or not client.nthreads():
            raise OSError

    delivery = _Delivery(job)
    try:
        client.wait_for_workers(1, timeout=PATIENCE)
        client.register_plugin(delivery)
        executor = client.get_executor(pure=False)
        yield Workers(executor, delivery.name, sum(client.nthreads().values()), check)
    except BrokenPipeError:
        raise
    except (OSError, KilledWorker, CancelledError, ImportError) as error:
        raise HmmtagError(
            f"{address}: the cluster has no working workers; start some, with hmmtag installed"
        ) from error
    finally:
        with suppress(Exception):  # the cluster may be gone
            if client.status == "running":
                client.unregister_worker_plugin(delivery.name)
            client.close(timeout=2)
