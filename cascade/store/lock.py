"""One writer at a time in a workdir. The system frees the lock when its holder dies."""

import os
import socket
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from filelock import FileLock, Timeout

from cascade.errors import CascadeError

_LOCK = "store/lock"
_HOLDER = "store/holder.txt"


@contextmanager
def locked(workdir: Path, on_wait: Callable[[str], None] | None = None) -> Iterator[None]:
    """Hold the workdir. If it is taken: refuse, or tell ``on_wait`` and wait for it."""
    (workdir / _LOCK).parent.mkdir(parents=True, exist_ok=True)
    lock = FileLock(workdir / _LOCK)
    try:
        lock.acquire(timeout=0)
    except Timeout:
        taken = f"{workdir} is in use by another run ({_holder_name(workdir)})"
        if on_wait is None:
            raise CascadeError(f"{taken}. Wait for it to end, or stop it.") from None
        on_wait(f"{taken}; waiting for it to end")
        lock.acquire(poll_interval=0.5)
    try:
        # On a full disk the holder goes unnamed, and can still clear away old drafts.
        with suppress(OSError):
            (workdir / _HOLDER).write_text(f"process {os.getpid()} on {socket.gethostname()}")
        yield
    finally:
        lock.release()


def holder(workdir: Path) -> str | None:
    """The process that holds the workdir now, if any."""
    try:
        if (workdir / _LOCK).exists():
            with FileLock(workdir / _LOCK, timeout=0):
                pass
    except Timeout:
        return _holder_name(workdir)
    except OSError:
        pass
    return None


def _holder_name(workdir: Path) -> str:
    with suppress(OSError):
        return (workdir / _HOLDER).read_text(errors="replace")
    return "just started"
