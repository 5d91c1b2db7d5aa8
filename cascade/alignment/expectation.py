"""The aligner's pass over one shard: posteriors in both directions, then counts or links.

The directions share one table, counted from the product of their posteriors: a link counts as far
as both agree on it (Liang et al. 2006). Counts are whole multiples of ``1 / UNIT``, so their sum
does not depend on the order of the shards.
"""

from typing import NamedTuple

import numpy as np

from cascade.alignment.bitext import Bitext
from cascade.alignment.hmm import (
    MAX_FERTILITY,
    MAX_JUMP,
    forward_backward,
    jump_matrix,
    model_one,
    with_fertility,
)
from cascade.alignment.lexicon import UNIT, Lexicon, counted, look_up
from cascade.alignment.symmetrise import grow_diag_final_and, likely_links, picks
from cascade.kernels.jit import Array, kernel
from cascade.kernels.simd import LANES, geometric_mean, least, load, padded, store, total, zeros

MODEL_ONE, HMM, FERTILITY = range(3)
#: Columns of a token's statistics: how it backs off, then its fertility distribution.
FREQUENCY, PER_LINK, BACK_OFF, NULL, FERTILITIES = range(5)
#: Smaller posteriors are counted as this much, that often: the sums stay true, the table sparse.
_SMALLEST_COUNT = 0.125
_JUMP_SAMPLE = 8
#: An English word can pick only one character, so picking a neighbour is partly agreement too.
_NEIGHBOUR = 0.3


class Tables(NamedTuple):
    """The model as one shard sees it. The shard's tokens are numbers of its types."""

    lexicon: Lexicon
    #: Statistics for each source type and each target type.
    source: Array
    target: Array
    #: For source picking target, and for target picking source.
    jumps: Array
    level: int


@kernel
def _transposed(matrix: Array, columns: int, margin: int) -> Array:
    """The first columns as padded rows, between ``margin`` copies of the first and the last."""
    result = np.zeros((columns + 2 * margin, padded(len(matrix) + 1)), np.float32)
    inner = result[margin:]
    for row in range(len(matrix)):
        for column in range(columns):
            inner[column, row] = matrix[row, column]
    for row in range(len(matrix) * margin):
        result[0, row], result[columns + 1, row] = matrix[row, 0], matrix[row, columns - 1]
    return result


@kernel
def _posterior(
    counts: Array, pickers: Array, hosts: Array, jumps: Array, level: int, jump_counts: Array
) -> Array:
    """``counts`` become the emissions."""
    width, nulls = counts.shape[1], pickers[:, NULL].copy()
    factors = np.zeros((2, width), np.float32)
    for i in range(len(hosts)):
        factors[0, i], factors[1, i] = hosts[i, PER_LINK], hosts[i, BACK_OFF]
    for j in range(len(pickers)):
        for i in range(0, width, LANES):
            seen = load(counts, j, i) * load(factors, 0, i)
            store(counts, j, i, seen + load(factors, 1, i) * pickers[j, FREQUENCY])
    if level == MODEL_ONE:
        return model_one(counts, nulls, len(hosts), 4.0)
    moves = jump_matrix(jumps, len(hosts))
    if level == FERTILITY:
        first = forward_backward(counts, nulls, moves, jump_counts[:0])
        counts = with_fertility(counts, first, hosts[:, FERTILITIES:])
    return forward_backward(counts, nulls, moves, jump_counts)


@kernel
def _rows(table: Array, tokens: Array) -> Array:
    rows = np.empty((len(tokens), table.shape[1]), np.float32)
    for at in range(len(tokens)):
        for column in range(table.shape[1]):
            rows[at, column] = table[tokens[at], column]
    return rows


@kernel
def _posteriors(
    tables: Tables, bitext: Bitext, pair: int, cells: Array, jump_counts: Array
) -> tuple[Array, Array, Array]:
    """Of source picking target, and of target picking source; and the cells after the pair's."""
    (s, s_end), (t, t_end) = bitext.source_bounds[pair], bitext.target_bounds[pair]
    source = _rows(tables.source, bitext.source[s:s_end])
    target = _rows(tables.target, bitext.target[t:t_end])
    width, level = padded(len(target) + 1), tables.level
    counts = cells[: len(source) * width].reshape(len(source), width)
    turned = _transposed(counts, len(target), 0)
    jumps = jump_counts.shape[1] if pair % _JUMP_SAMPLE == 0 else 0
    return (
        _posterior(counts, source, target, tables.jumps[0], level, jump_counts[0][:jumps]),
        _posterior(turned, target, source, tables.jumps[1], level, jump_counts[1][:jumps]),
        cells[counts.size :],
    )


@kernel
def _add_fertilities(posterior: Array, fertilities: Array) -> None:
    sums = np.empty(posterior.shape[1], np.float32)
    for i in range(0, len(sums), LANES):
        mass = zeros()
        for j in range(len(posterior)):
            mass += load(posterior, j, i)
        store(sums, 0, i, mass)
    for host in range(len(fertilities)):
        fertilities[host] = min(np.rint(sums[host]), MAX_FERTILITY)


@kernel
def _add_counts(forward: Array, backward: Array, found: Array) -> int:
    """Write one pair's counts by position, and return how many there are."""
    sources, targets = len(forward), len(backward)
    support, size = _transposed(backward, sources, 1), 0
    counts = np.empty(LANES, np.float32)
    for j in range(sources):
        owed = np.random.random() * _SMALLEST_COUNT
        for first in range(0, targets, LANES):
            beside = (load(support, j, first) + load(support, j + 2, first)) * _NEIGHBOUR
            agreed = least(load(support, j + 1, first) + beside, 1)
            agreed = geometric_mean(load(forward, j, first), agreed)
            if owed + total(agreed) < _SMALLEST_COUNT:
                owed += total(agreed)
                continue
            store(counts, 0, 0, agreed)
            for lane in range(min(LANES, targets - first, len(found) - size)):
                count = counts[lane]
                owed += count * (count < _SMALLEST_COUNT)
                is_due = owed >= _SMALLEST_COUNT
                owed -= is_due * _SMALLEST_COUNT
                at = np.uint64(size)
                found[at, 0], found[at, 1] = j, first + lane
                found[at, 2] = min(max(count, _SMALLEST_COUNT), 1.0) * UNIT
                size += is_due | (count >= _SMALLEST_COUNT)
    return size


@kernel
def expect(
    tables: Tables, bitext: Bitext, room: Array, seed: int
) -> tuple[Array, Array, Array, Array]:
    """Counts as ``counted`` packs them; each side's links and fertility by token; jump counts."""
    np.random.seed(seed)
    most = int((len(bitext.source) + len(bitext.target)) / _SMALLEST_COUNT) + 64
    found, size, cells = np.empty(most, np.int64), 0, np.empty(0, np.float32)
    source = np.zeros((2, len(bitext.source)), np.int32)
    target = np.zeros((2, len(bitext.target)), np.int32)
    jump_counts = np.zeros((2, 2 * MAX_JUMP + 1))
    for pair in range(len(bitext.source_bounds)):
        (s, s_end), (t, t_end) = bitext.source_bounds[pair], bitext.target_bounds[pair]
        cells = cells if len(cells) else look_up(tables.lexicon, bitext, pair, room)
        forward, backward, cells = _posteriors(tables, bitext, pair, cells, jump_counts)
        _add_fertilities(forward, target[1, t:t_end])
        _add_fertilities(backward, source[1, s:s_end])
        rows = np.empty((min(len(forward) * len(backward), most - size), 3), np.int32)
        for row in range(_add_counts(forward, backward, rows)):
            j, i, amount = s + rows[row, 0], t + rows[row, 1], rows[row, 2]
            found[size], size = counted(bitext.source[j], bitext.target[i], amount), size + 1
            source[0, j] += amount
            target[0, i] += amount
    return found[:size], source, target, jump_counts


@kernel
def decide(tables: Tables, bitext: Bitext, room: Array, threshold: float) -> tuple[Array, Array]:
    """Offsets and cells of Links: by mean posterior, or grow-diag-final-and if no threshold."""
    pairs, cells = len(bitext.source_bounds), np.empty(0, np.float32)
    offsets, size = np.zeros(pairs + 1, np.int64), 0
    most = int((len(bitext.source) + len(bitext.target)) / min(threshold or 1.0, 0.5)) + 1
    found = np.empty((most, 2), np.int16)
    for pair in range(pairs):
        cells = cells if len(cells) else look_up(tables.lexicon, bitext, pair, room)
        forward, backward, cells = _posteriors(tables, bitext, pair, cells, np.zeros((2, 0)))
        if threshold:
            links = likely_links(forward, backward, threshold)
        else:
            chosen = picks(forward[:, : len(backward)]), picks(backward[:, : len(forward)])
            links = grow_diag_final_and(chosen[0], chosen[1].T.copy())
        for j in range(links.shape[0]):
            for i in range(links.shape[1]):
                if links[j, i] and size < most:
                    found[size, 0], found[size, 1] = j, i
                    size += 1
        offsets[pair + 1] = size
    return offsets, found[:size].copy()
