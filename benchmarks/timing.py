"""Timing functions and processes, and naming what they ran on."""

import gc
import os
import platform
import re
import statistics
import subprocess
import sys
import time
from collections.abc import Callable, Mapping
from importlib.metadata import version
from pathlib import Path

import psutil

# A process that is small itself, because a child's peak memory starts from its parent's.
_PEAK = """
import resource, subprocess, sys
subprocess.run([sys.executable, *sys.argv[1:]], stdout=subprocess.DEVNULL, check=True)
print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)
"""


def machine() -> str:
    """The processor, the memory and Python."""
    info = Path("/proc/cpuinfo")
    found = re.search(r"model name\s*: (.*)", info.read_text()) if info.exists() else None
    name = found[1] if found else platform.processor() or platform.machine()
    memory = psutil.virtual_memory().total / 2**30
    return f"{name}, {os.cpu_count()} cores, {memory:.0f} GiB; Python {platform.python_version()}"


def versioned(package: str) -> str:
    """A package's name and installed version."""
    return f"{package} {version(package)}"


def medians(jobs: Mapping[str, Callable[[], object]], rounds: int = 5) -> dict[str, float]:
    """Median seconds of each job. The jobs take turns, so that a busy moment is shared."""
    seconds: dict[str, list[float]] = {name: [] for name in jobs}
    for _ in range(rounds):
        for name, job in jobs.items():
            gc.collect()  # or one job would pay for a full collection that all of them caused
            start = time.perf_counter()
            result = job()
            seconds[name].append(time.perf_counter() - start)
            del result  # freeing it is no part of the job
    return {name: statistics.median(times) for name, times in seconds.items()}


def python(*arguments: str | Path, output: str | Path = os.devnull, **environment: str) -> None:
    """Run Python, and show what it said only if it fails."""
    with open(output, "wb") as file:
        streams = {"stdin": subprocess.DEVNULL, "stdout": file, "stderr": subprocess.PIPE}
        done = subprocess.run([sys.executable, *arguments], env=os.environ | environment, **streams)
    if done.returncode:
        raise SystemExit(done.stderr.decode(errors="replace"))


def peak_megabytes(*arguments: str | Path) -> int:
    """The most memory that a run of Python held."""
    return int(subprocess.check_output([sys.executable, "-c", _PEAK, *arguments])) // 1000
