"""Counts by key, as one shard makes them."""

import threading
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any, NamedTuple, Self
from weakref import WeakValueDictionary

import numpy as np

from cascade.kernels.jit import Array, kernel
from cascade.text.keys import build_index, find_all

_IN_USE: WeakValueDictionary[Path, Array] = WeakValueDictionary()
_LOADING = threading.Lock()

#: Applies a function to jobs under a label, perhaps elsewhere, and returns the results in order.
Mapper = Callable[[Callable[[Any], Any], Sequence[Any], str], list[Any]]


def serial(function: Callable[[Any], Any], jobs: Sequence[Any], label: str) -> list[Any]:
    """The Mapper that does the jobs here, one by one."""
    return [function(job) for job in jobs]


class Counts(NamedTuple):
    """Sorted distinct keys, and a row of sums for each."""

    keys: Array
    sums: Array

    def save(self, stem: Path) -> Path:
        """Write two files that start with ``stem``."""
        np.save(f"{stem}.keys.npy", self.keys)
        np.save(f"{stem}.sums.npy", self.sums)
        return stem

    @classmethod
    def load(cls, stem: Path) -> Self:
        """Map the files of ``save`` into memory."""
        return cls(*(np.load(f"{stem}.{field}.npy", mmap_mode="r") for field in cls._fields))

    def of(self, keys: Array) -> Array:
        """The row of each key; zeros where it was never counted."""
        rows = find_all(build_index(self.keys), keys)
        return np.concatenate([self.sums, np.zeros((1, self.sums.shape[1]), self.sums.dtype)])[rows]


def shared_array(path: Path) -> Array:
    """A stored array that never changes. The threads that hold it at one time share one copy."""
    with _LOADING:
        array = _IN_USE.get(path)
        if array is None:
            array = _IN_USE[path] = np.load(path)
        return array


@kernel
def _sum_runs(keys: Array, values: Array, order: Array) -> tuple[Array, Array]:
    distinct = np.empty(len(keys), np.int64)
    sums = np.zeros(values.shape, values.dtype)
    count = 0
    for row in order:
        if count == 0 or distinct[count - 1] != keys[row]:
            distinct[count] = keys[row]
            count += 1
        for column in range(values.shape[1]):
            sums[count - 1, column] += values[row, column]
    return distinct[:count].copy(), sums[:count].copy()


def tally(keys: Array, values: Array | None = None) -> Counts:
    """Sum whole-number ``values`` (a row a key) by key, or count the keys."""
    if values is None:
        distinct, counts = np.unique(keys, return_counts=True)
        return Counts(distinct, counts.astype(np.int32)[:, None].copy())
    rows = np.ascontiguousarray(values if values.ndim == 2 else values[:, None])
    return Counts(*_sum_runs(keys, rows, np.argsort(keys)))
