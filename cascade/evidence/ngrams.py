"""Counting n-grams and their neighbours over shards.

An n-gram of up to four symbols is *packed* into one integer, its first symbol lowest. N-grams hold
no punctuation or white space; those count as neighbours.
"""

from collections.abc import Sequence
from functools import partial
from pathlib import Path
from typing import NamedTuple, Self

import numpy as np

from cascade.corpus.merging import merge_files
from cascade.corpus.shards import load_symbols
from cascade.kernels.jit import Array
from cascade.text.alphabet import EDGE, PUNCTUATION, standard_alphabet
from cascade.text.counts import Counts, Mapper, shared_array, tally
from cascade.text.keys import build_index, find_all

LONGEST = 4
#: A rarer n-gram has no statistics worth their bytes.
FEWEST = 3
LEFT, RIGHT = range(2)

# Multiplying by an odd number spreads keys evenly, as merging needs, and can be undone.
_SPREAD = 0x5851F42D4C957F2D
_GATHER = np.uint64(pow(_SPREAD, -1, 2**64)).astype(np.int64)


def spread(keys: Array) -> Array:
    """Small or packed numbers as evenly spread keys."""
    return keys * _SPREAD


def gathered(keys: Array) -> Array:
    """The inverse of ``spread``."""
    return np.asarray(keys * _GATHER)


def unpacked(packed: Array) -> Array:
    """A row of four symbols for each packed n-gram, padded with zeros."""
    return packed.astype("<i8").view("<u2").reshape(-1, LONGEST)


class Grams(NamedTuple):
    """N-grams and how often each occurs; then, on its LEFT and RIGHT, three kinds of count."""

    packed: Array
    counts: Array
    #: Distinct neighbours.
    variety: Array
    #: Occurrences beside punctuation or the edge of a run.
    stops: Array
    #: Occurrences beside the commonest other neighbour.
    commonest: Array

    @property
    def sizes(self) -> Array:
        """The length of each n-gram."""
        return np.asarray(np.count_nonzero(unpacked(self.packed), axis=1))

    def where(self, kept: Array) -> "Grams":
        """Some of the n-grams."""
        return Grams(*(field[kept] for field in self))

    def save(self, path: Path) -> None:
        """Write an ``.npz`` file."""
        np.savez(path, *self)

    @classmethod
    def load(cls, path: Path) -> Self:
        """Read the file of ``save``."""
        with np.load(path) as file:
            return cls(*file.values())


def is_stop(symbols: Array) -> Array:
    """Whether each unit is punctuation or white space."""
    classes = standard_alphabet()[symbols] >> 24
    return np.asarray((classes == EDGE) | (classes == PUNCTUATION))


def occurrences(symbols: Array, size: int) -> tuple[Array, Array]:
    """Where each n-gram of one size starts, and its packed form."""
    count, stops = max(len(symbols) - size + 1, 0), is_stop(symbols)
    packed, is_broken = np.zeros(count, np.int64), np.zeros(count, bool)
    for offset in range(size):
        packed |= symbols[offset : offset + count].astype(np.int64) << 16 * offset
        is_broken |= stops[offset : offset + count]
    starts = np.flatnonzero(~is_broken)
    return starts, packed[starts]


def count_grams(symbols: Array, minimum: int = 2) -> Grams:
    """The n-grams that a text in memory holds ``minimum`` times or more."""
    found = []
    for size in range(1, LONGEST + 1):
        keys, counts = _count(size, symbols)
        frequent = Counts(*(field[counts[:, 0] >= minimum] for field in (keys, counts)))
        found.append(_described(frequent, _neighbours(size, build_index(frequent.keys), symbols)))
    return Grams(*map(np.concatenate, zip(*found, strict=True)))


def count_shard_grams(shards: Sequence[Path], minimum: int, scratch: Path, run: Mapper) -> Grams:
    """The same for a corpus. Each shard's counts wait in ``scratch``."""
    jobs = [(path, scratch / f"grams-{number}") for number, path in enumerate(shards)]
    found, total = [], scratch / "grams"
    for size in range(1, LONGEST + 1):
        parts = run(partial(_count_shard, size), jobs, f"Counting {size}-grams")
        frequent = merge_files(parts, total, run, minimum).load()
        np.save(index := scratch / f"index-{size}.npy", build_index(frequent.keys))
        label = f"Counting neighbours of {size}-grams"
        parts = run(partial(_neighbours_in_shard, size, index), jobs, label)
        found.append(_described(frequent, merge_files(parts, total, run).load()))
    return Grams(*map(np.concatenate, zip(*found, strict=True)))


def _count_shard(size: int, job: tuple[Path, Path]) -> Path:
    return _count(size, load_symbols(job[0])).save(job[1])


def _neighbours_in_shard(size: int, index: Path, job: tuple[Path, Path]) -> Path:
    return _neighbours(size, shared_array(index), load_symbols(job[0])).save(job[1])


def _count(size: int, symbols: Array) -> Counts:
    return tally(spread(occurrences(symbols, size)[1]))


def _neighbours(size: int, index: Array, symbols: Array) -> Counts:
    """Counts of ``(2 * row + side + 1) << 16 | neighbour``."""
    symbols = np.pad(symbols, 1)
    starts, packed = occurrences(symbols, size)
    rows = find_all(index, spread(packed))
    starts, cells = starts[rows >= 0], 2 * rows[rows >= 0].astype(np.int64) + 1
    keys = [cells << 16 | symbols[starts - 1], cells + 1 << 16 | symbols[starts + size]]
    return tally(spread(np.concatenate(keys)))


def _described(grams: Counts, neighbours: Counts) -> Grams:
    return Grams(gathered(grams.keys), grams.sums[:, 0], *_by_side(neighbours, len(grams.keys)))


def _by_side(neighbours: Counts, rows: int) -> list[Array]:
    keys = gathered(neighbours.keys)
    cells, stopped = (keys >> 16) - 1, neighbours.sums[:, 0] * is_stop(keys & 0xFFFF)
    variety, stops = (np.bincount(cells, each, 2 * rows) for each in (None, stopped))
    commonest = np.zeros(2 * rows, np.int32)
    np.maximum.at(commonest, cells, neighbours.sums[:, 0] - stopped)
    return [each.astype(np.int32).reshape(-1, 2) for each in (variety, stops, commonest)]
