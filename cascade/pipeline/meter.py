"""Wall time and memory: what a stage took, and what the run may take."""

import os
import sys
import threading
import time
from collections.abc import Collection
from contextlib import suppress
from itertools import count
from pathlib import Path
from typing import Self

import psutil

_SAMPLE_SECONDS = 0.25
#: Finding the descendants reads a file for each process of the machine, so it is done less often.
_SAMPLES_PER_SEARCH = 8
#: Where a container finds its limit, under cgroups 2 and 1.
_LIMIT_FILES = ("/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes")


def child_processes() -> set[int]:
    """The ids of this process's descendants."""
    return {child.pid for child in psutil.Process().children(recursive=True)}


def held_bytes(ignored: Collection[int]) -> int:
    """The resident memory of this process and its descendants, except ``ignored``."""
    return _resident(_family(ignored))


def _family(ignored: Collection[int]) -> set[int]:
    return {os.getpid(), *child_processes()}.difference(ignored)


def _resident(processes: Collection[int]) -> int:
    total = 0
    for pid in processes:
        with suppress(psutil.Error):
            total += psutil.Process(pid).memory_info().rss
    return total


def memory_budget(gigabytes: float, held: int) -> int:
    """``run.memory_gb`` in bytes, where 0 means what the run holds and what is free besides."""
    if gigabytes:
        return int(gigabytes * 1e9)
    limits = [held + int(psutil.virtual_memory().available)]
    for name in _LIMIT_FILES:
        with suppress(OSError, ValueError):  # no such file, or "max"
            limits.append(int(Path(name).read_text()))
    return min(limits)


class Meter:
    """Samples the resident memory of this process and its descendants, except ``ignored``."""

    def __init__(self, ignored: Collection[int] = ()) -> None:
        self.seconds = 0.0
        self.peak_bytes = 0
        self._ignored = set(ignored)
        self._stop = threading.Event()
        self._thread = threading.Thread(target=self._watch, name="meter", daemon=True)

    def __enter__(self) -> Self:
        self._start = time.perf_counter()
        self._record_before = _own_record()
        self._thread.start()
        return self

    def __exit__(self, *_: object) -> None:
        self.seconds = time.perf_counter() - self._start
        self._stop.set()
        self._thread.join()
        self._note(held_bytes(self._ignored))
        # Code that holds the GIL keeps the sampler out, but the system sees a new record.
        if (record := _own_record()) > self._record_before:
            self._note(record)

    def _watch(self) -> None:
        for sample in count():
            if self._stop.wait(_SAMPLE_SECONDS):
                return
            if sample % _SAMPLES_PER_SEARCH == 0:
                processes = _family(self._ignored)
            self._note(_resident(processes))

    def _note(self, held: int) -> None:
        self.peak_bytes = max(self.peak_bytes, held)


def _own_record() -> int:
    """The most memory that this process has ever held, in bytes."""
    if sys.platform == "win32":
        return int(psutil.Process().memory_info().peak_wset)
    import resource

    unit = 1 if sys.platform == "darwin" else 1024
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * unit
