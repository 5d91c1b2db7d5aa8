"""Running a stage's jobs on this machine's threads and processes."""

import os
import signal
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import BrokenExecutor, Executor, ThreadPoolExecutor, as_completed
from typing import Any, Protocol

from cascade.errors import CascadeError
from cascade.pipeline.lifeline import die_with

Call = Callable[[], Any]


class Workers(Protocol):
    """Somewhere to run jobs."""

    def run(self, calls: Sequence[Call], *, holds_gil: bool) -> Iterator[tuple[int, Any]]:
        """Yield each call's position and result as it ends."""

    def rest(self) -> None:
        """Stop any job still running, and give back what the stage's jobs held."""


def worker_count(setting: int) -> int:
    """The value of ``run.workers``, where 0 means the cores that this process may use."""
    from joblib import cpu_count

    return setting or int(cpu_count())


class LocalWorkers:
    """Threads for compiled code and processes for Python code, started when first needed."""

    def __init__(self, setting: int) -> None:
        self._setting = setting
        self._processes: Any = None

    def run(self, calls: Sequence[Call], *, holds_gil: bool) -> Iterator[tuple[int, Any]]:
        """Yield each call's position and result as it ends."""
        count = worker_count(self._setting)
        if count == 1 or len(calls) <= 1:
            yield from enumerate(call() for call in calls)
        elif holds_gil:
            yield from _gather(self._process_pool(count), calls)
        else:
            threads = ThreadPoolExecutor(count, thread_name_prefix="shard")
            try:
                yield from _gather(threads, calls)
            finally:
                threads.shutdown(wait=False, cancel_futures=True)

    def rest(self) -> None:
        """End the worker processes."""
        if self._processes is not None:
            self._processes.shutdown(kill_workers=True)
            self._processes = None

    def _process_pool(self, count: int) -> Any:
        from joblib.externals.loky import ProcessPoolExecutor

        if self._processes is None:
            self._processes = ProcessPoolExecutor(
                count, initializer=_start_worker, initargs=(os.getpid(),)
            )
        return self._processes


def _start_worker(parent: int) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    die_with(parent)


def _gather(executor: Executor, calls: Sequence[Call]) -> Iterator[tuple[int, Any]]:
    try:
        positions = {executor.submit(call): position for position, call in enumerate(calls)}
        for future in as_completed(positions):
            yield positions[future], future.result()
    except BrokenExecutor as error:
        raise CascadeError(
            "A worker process died, most often for want of memory. "
            "Lower run.workers and run again; finished stages are kept."
        ) from error
