"""The cluster that ``run.dask`` asks for, through prefect-dask."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from cascade.errors import CascadeError
from cascade.pipeline.cluster import Cluster
from cascade.pipeline.config import Config
from cascade.pipeline.extras import require
from cascade.pipeline.workers import worker_count

#: Dask has its workers give freed memory back at once, and a job then pays to fetch it again.
_TRIM_THRESHOLD = "distributed.nanny.pre-spawn-environ.MALLOC_TRIM_THRESHOLD_"


@contextmanager
def cluster_for(config: Config) -> Iterator[Cluster | None]:
    """The cluster, if any. It is started or reached only once there is a job for it."""
    if not config.run.dask:
        yield None
        return
    require("dask", "run.dask", ["prefect_dask"])
    import dask.config
    import distributed  # noqa: F401  (its defaults must be in place before one is changed)
    from prefect_dask.task_runners import DaskTaskRunner

    logging.getLogger("distributed").setLevel(logging.WARNING)
    with DaskTaskRunner(**_cluster_options(config)) as runner:

        def connect() -> Any:
            try:
                with dask.config.set({_TRIM_THRESHOLD: None}):
                    return runner.client
            except OSError as error:
                raise CascadeError(
                    f"No Dask scheduler answers at {config.run.dask}. "
                    "Start one with `dask scheduler`, or correct run.dask."
                ) from error

        yield Cluster(connect, config.workdir)


def _cluster_options(config: Config) -> dict[str, Any]:
    if config.run.dask != "local":
        return {"address": config.run.dask}
    return {
        "cluster_kwargs": {
            "n_workers": worker_count(config.run.workers),
            "threads_per_worker": 1,
            "memory_limit": None,
            "silence_logs": logging.ERROR,
            # Ctrl-C is for the run, which then closes the cluster.
            "preload": ["import signal; signal.signal(signal.SIGINT, signal.SIG_IGN)"],
            # Left to itself, Dask listens on every interface.
            "host": "127.0.0.1",
            "dashboard_address": "127.0.0.1:0",
            "worker_dashboard_address": "127.0.0.1:0",
        }
    }
