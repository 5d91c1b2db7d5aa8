"""The aligner's counts of source and target types, as a sparse matrix with a row for each source.

A pass needs the count of every source token with every target token of its pair. Hashing each
would wait for memory; here a row is spread out once, and serves all the tokens of its type.
"""

from typing import NamedTuple

import numpy as np

from cascade.alignment.bitext import Bitext
from cascade.corpus.stored_counts import StoredCounts, seek
from cascade.kernels.jit import Array, inline, kernel
from cascade.kernels.simd import LANES, padded
from cascade.text.counts import Counts
from cascade.text.keys import ABSENT, EMPTY, build_index, find, find_all, pair_keys

#: Counts are whole multiples of ``1 / UNIT``.
UNIT = 256
_AMOUNT_BITS, _TYPE_BITS = 9, 27
_HALF = 1 << 32
#: Cells looked up at a time.
_BLOCK = 1 << 23


class Types(NamedTuple):
    """Something for each source type and each target type of a shard."""

    source: Array
    target: Array


class Lexicon(NamedTuple):
    """The rows and columns of the matrix that are types of one shard."""

    starts: Array
    columns: Array
    counts: Array
    width: int
    #: For each source type, the target type that is spelled the same, or -1.
    twins: Array


def number_types(bitext: Bitext) -> tuple[Bitext, Types]:
    """The tokens as numbers, and the sorted key of each number.

    A key keeps the upper half of a hash, so that two make the key of a pair. Of 100,000 types, one
    couple is expected to share a key, and so their counts.
    """
    keys, tokens = [], []
    for side in bitext[:2]:
        hashes = pair_keys(np.full(len(side), EMPTY), side) & -_HALF
        distinct, numbers = np.unique(hashes, return_inverse=True)
        keys.append(distinct)
        tokens.append(numbers.astype(np.uint32))
    return bitext._replace(source=tokens[0], target=tokens[1]), Types(*keys)


@inline
def counted(source: int, target: int, amount: int) -> int:
    """Two types and up to UNIT as one number, so that a plain sort brings equal pairs together."""
    return (np.int64(source) << _TYPE_BITS | target) << _AMOUNT_BITS | amount  # type: ignore[return-value]


@kernel
def _add_up(found: Array, types: Types) -> tuple[Array, Array]:
    keys, sums = np.empty(len(found), np.int64), np.zeros(len(found), np.int64)
    size, last = 0, -1
    for item in found:
        pair, amount = item >> _AMOUNT_BITS, item & (1 << _AMOUNT_BITS) - 1
        source, target = pair >> _TYPE_BITS, pair & (1 << _TYPE_BITS) - 1
        size, last = size + (pair != last), pair
        keys[size - 1] = types.source[source] + (types.target[target] >> 32) + _HALF // 2
        sums[size - 1] += amount
    return keys[:size], sums[:size]


def sum_counts(found: Array, types: Types) -> Counts:
    """The sums of what ``counted`` packed, by pair."""
    found.sort()
    keys, sums = _add_up(found, types)
    return Counts(keys, sums[:, None])


@kernel
def _own_entries(window: Counts, sources: Array, targets: Array, sizes: Array) -> Array:
    """Column and sum of each entry whose two types the shard has; ``sizes`` counts them by row."""
    keys, sums = window
    entries, size, at = np.empty((len(keys), 2), np.int64), 0, 0
    for kind in range(len(sources)):
        at, before = seek(keys, at, sources[kind]), size
        while at < len(keys) and keys[at] & -_HALF == sources[kind]:
            column = find(targets, (keys[at] - _HALF // 2) << 32 | 1)
            entries[size, 0], entries[size, 1] = column, sums[at, 0]
            size, at = size + (column != ABSENT), at + 1
        sizes[kind] += size - before
    return entries[:size]


def read_lexicon(pairs: StoredCounts | None, types: Types) -> Lexicon:
    """A shard's part of the merged counts of ``sum_counts``. With none, a matrix without counts."""
    targets, sizes = build_index(types.target | 1), np.zeros(len(types.source) + 1, np.int64)
    columns, counts = [np.zeros(0, np.uint32)], [np.zeros(0, np.float32)]
    for window in pairs.windows() if pairs else ():
        found, sums = _own_entries(window, types.source, targets, sizes[1:]).T
        # A close fit to exp(digamma(count)): the sparse prior that stops rare words gaining links.
        discounted = np.where(sums < UNIT, sums * sums // (2 * UNIT), sums - UNIT // 2)
        columns.append(found.astype(np.uint32))
        counts.append((discounted / UNIT).astype(np.float32))
    matrix = np.cumsum(sizes), np.concatenate(columns), np.concatenate(counts)
    return Lexicon(*matrix, max(len(types.target), 1), find_all(targets, types.source | 1))


def room_for(bitext: Bitext) -> Array:
    """Memory for ``look_up``. numpy asks for huge pages, which a kernel's own arrays do not get."""
    sources, targets = (np.diff(bounds).max(initial=0) for bounds in bitext[2:])
    return np.empty(_BLOCK + int(sources) * (int(targets) + 1 + LANES), np.float32)


@kernel
def _by_type(bitext: Bitext, first: int, types: int) -> tuple[Array, Array, int]:
    """For a block of pairs: where each type's tokens end; each one's pair and cell; the cells."""
    ends, stop, size = np.zeros(types + 1, np.int64), first, 0
    while stop < len(bitext.source_bounds) and size < _BLOCK:
        (s, s_end), (t, t_end) = bitext.source_bounds[stop], bitext.target_bounds[stop]
        for token in range(s, s_end):
            ends[bitext.source[token] + 1] += 1
        stop, size = stop + 1, size + (s_end - s) * padded(t_end - t + 1)
    ends = np.cumsum(ends)
    tokens, size = np.empty((ends[-1], 3), np.uint32), 0
    for pair in range(first, stop):
        (s, s_end), (t, t_end) = bitext.source_bounds[pair], bitext.target_bounds[pair]
        for token in range(s, s_end):
            at = ends[bitext.source[token]]
            tokens[at, 0], tokens[at, 1], tokens[at, 2] = size, t, t_end - t
            ends[bitext.source[token]], size = at + 1, size + padded(t_end - t + 1)
    return ends, tokens, size


@kernel
def look_up(lexicon: Lexicon, bitext: Bitext, first: int, room: Array) -> Array:
    """For some pairs from ``first`` on, a padded row of counts for each source token."""
    starts, columns, counts, width, twins = lexicon
    ends, tokens, size = _by_type(bitext, first, len(twins))
    cells, spread = room[:size], np.zeros(width, np.float32)
    cells[:] = 0
    targets, done = bitext.target, 0
    for kind in range(len(twins)):
        if ends[kind] == done:
            continue
        row = slice(starts[kind], starts[kind + 1])
        known, seen = columns[row], counts[row]
        for entry in range(len(known)):
            spread[known[entry]] = seen[entry]
        twin = twins[kind]
        spread[twin] += twin >= 0  # numbers and Latin words stand for themselves
        for token in range(done, ends[kind]):
            cell, start, length = tokens[token, 0], tokens[token, 1], tokens[token, 2]
            for i in range(length):
                cells[cell + i] = spread[targets[start + i]]
        for entry in range(len(known)):
            spread[known[entry]] = 0
        spread[twin], done = 0, ends[kind]
    return cells
