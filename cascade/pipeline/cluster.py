"""Running a stage's jobs on a Dask cluster whose workers share the workdir."""

import uuid
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import CancelledError
from pathlib import Path
from queue import Empty, SimpleQueue
from typing import Any

from cascade import __version__
from cascade.errors import CascadeError
from cascade.pipeline.workers import Call

#: How long a run waits for a cluster that has no worker.
WORKER_WAIT_SECONDS = 120


class DaskWorkers:
    """Sends jobs to the client that ``connect`` gives. A dead worker's jobs start again."""

    def __init__(self, connect: Callable[[], Any], workdir: Path) -> None:
        self._connect = connect
        self._workdir = workdir
        self._client: Any = None
        self._futures: list[Any] = []

    def run(self, calls: Sequence[Call], *, holds_gil: bool) -> Iterator[tuple[int, Any]]:
        """Yield each call's position and result as it ends."""
        from distributed import KilledWorker

        if self._client is None:
            self._client = self._connect()
            self._check_workers()
        batch = uuid.uuid4().hex
        self._futures = [
            self._client.submit(_Opaque(call), key=f"shard-{batch}-{position}")
            for position, call in enumerate(calls)
        ]
        try:
            for position in self._ending():
                yield position, self._futures[position].result()
        except (KilledWorker, CancelledError) as error:
            raise CascadeError(
                f"Dask gave up on a job ({error}). Check the scheduler and its workers' memory, "
                "and run again; finished stages are kept."
            ) from error

    def rest(self) -> None:
        """Cancel any job still waiting, and let the cluster drop the results."""
        for future in self._futures:
            future.release()
        self._futures = []

    def _ending(self) -> Iterator[int]:
        ended: SimpleQueue[int] = SimpleQueue()
        for position, future in enumerate(self._futures):
            future.add_done_callback(lambda _, position=position: ended.put(position))
        pending = len(self._futures)
        while pending:
            try:
                yield ended.get(timeout=10)
                pending -= 1
            except Empty:
                self._wait_for_a_worker()

    def _wait_for_a_worker(self) -> None:
        try:
            self._client.wait_for_workers(1, timeout=WORKER_WAIT_SECONDS)
        except (TimeoutError, OSError) as error:
            raise CascadeError(
                f"The Dask cluster has had no worker for {WORKER_WAIT_SECONDS} s. "
                "Start one with `dask worker`, or remove run.dask."
            ) from error

    def _check_workers(self) -> None:
        self._wait_for_a_worker()
        cure = (
            f"Every Dask worker needs Cascade {__version__}, and the workdir and the data "
            "at the same paths as here."
        )
        try:
            answers = self._client.run(_survey, self._workdir)
        except Exception as error:
            raise CascadeError(f"A Dask worker cannot run Cascade ({error}). {cure}") from error
        for address, (version, sees_workdir) in answers.items():
            if version != __version__:
                raise CascadeError(f"The Dask worker {address} has Cascade {version}. {cure}")
            if not sees_workdir:
                raise CascadeError(f"The Dask worker {address} lacks {self._workdir}. {cure}")


class _Opaque:
    """A call that Dask passes on without looking for a task graph in its arguments."""

    def __init__(self, call: Call) -> None:
        self._call = call

    def __call__(self) -> Any:
        return self._call()


def _survey(workdir: Path) -> tuple[str, bool]:
    return __version__, (workdir / "store").is_dir()
