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
from cascade.alignment.symmetrise import grow_diag_final_and, likely_links, picks
from cascade.text.kernels import Array, kernel
from cascade.text.keys import expect_key, extend, slot_of

UNIT = 256
MODEL_ONE, HMM, FERTILITY = range(3)
#: Columns of a token's statistics: how it backs off, then its fertility distribution.
FREQUENCY, PER_LINK, BACK_OFF, NULL, FERTILITIES = range(5)
#: Smaller posteriors are counted as this much, that often: the sums stay true, the table sparse.
_SMALLEST_COUNT = 0.125
_JUMP_SAMPLE = 8
#: An English word can pick only one character, so picking a neighbour is partly agreement too.
_NEIGHBOUR = 0.3


class Tables(NamedTuple):
    """The model as one shard sees it."""

    #: A hash table from pair key to discounted count.
    lexicon: Array
    #: Statistics for each source token and each target token of the shard.
    source: Array
    target: Array
    #: For source picking target, and for target picking source.
    jumps: Array
    level: int


@kernel
def _emissions(tables: Tables, bitext: Bitext, pair: int) -> tuple[Array, Array]:
    (s, s_end), (t, t_end) = bitext.source_bounds[pair], bitext.target_bounds[pair]
    source, target = tables.source[s:s_end], tables.target[t:t_end]
    source_keys, target_keys, lexicon = (
        bitext.source[s:s_end],
        bitext.target[t:t_end],
        tables.lexicon,
    )
    forward = np.empty((len(source), len(target)), np.float32)
    backward = np.empty((len(target), len(source)), np.float32)
    for j in range(len(source)):
        following = source_keys[min(j + 1, len(source) - 1)]
        for i in range(len(target)):
            expect_key(lexicon, extend(following, target_keys[i]))
            count = lexicon[slot_of(lexicon, extend(source_keys[j], target_keys[i])), 1] / UNIT
            count += (
                source_keys[j] == target_keys[i]
            )  # numbers and Latin words stand for themselves
            forward[j, i] = count * target[i, PER_LINK] + target[i, BACK_OFF] * source[j, FREQUENCY]
            backward[i, j] = (
                count * source[j, PER_LINK] + source[j, BACK_OFF] * target[i, FREQUENCY]
            )
    return forward, backward


@kernel
def _posterior(
    emissions: Array, pickers: Array, hosts: Array, jumps: Array, level: int, jump_counts: Array
) -> Array:
    nulls = pickers[:, NULL].copy()
    if level == MODEL_ONE:
        return model_one(emissions, nulls, 4.0)
    moves = jump_matrix(jumps, len(hosts))
    if level == FERTILITY:
        first = forward_backward(emissions, nulls, moves, jump_counts[:0])
        emissions = with_fertility(emissions, first, hosts[:, FERTILITIES:])
    return forward_backward(emissions, nulls, moves, jump_counts)


@kernel
def posteriors(
    tables: Tables, bitext: Bitext, pair: int, jump_counts: Array
) -> tuple[Array, Array]:
    """Of source picking target, and of target picking source."""
    (s, s_end), (t, t_end) = bitext.source_bounds[pair], bitext.target_bounds[pair]
    source, target = tables.source[s:s_end], tables.target[t:t_end]
    forward, backward = _emissions(tables, bitext, pair)
    counted = jump_counts.shape[1] if pair % _JUMP_SAMPLE == 0 else 0
    return (
        _posterior(
            forward, source, target, tables.jumps[0], tables.level, jump_counts[0][:counted]
        ),
        _posterior(
            backward, target, source, tables.jumps[1], tables.level, jump_counts[1][:counted]
        ),
    )


@kernel
def _add_fertilities(posterior: Array, fertilities: Array) -> None:
    for host in range(posterior.shape[1]):
        fertilities[host] = min(round(posterior[:, host].sum()), MAX_FERTILITY)


@kernel
def expect(tables: Tables, bitext: Bitext, seed: int) -> tuple[Array, Array, Array, Array]:
    """Rows of source token, target token and count; each token's fertility; the jump counts."""
    np.random.seed(seed)
    most = int((len(bitext.source) + len(bitext.target)) / _SMALLEST_COUNT) + 64
    rows, size = np.empty((most, 3), np.int32), 0
    source_fertility = np.zeros(len(bitext.source), np.int8)
    target_fertility = np.zeros(len(bitext.target), np.int8)
    jump_counts = np.zeros((2, 2 * MAX_JUMP + 1))
    for pair in range(len(bitext.source_bounds)):
        s, t = bitext.source_bounds[pair, 0], bitext.target_bounds[pair, 0]
        forward, backward = posteriors(tables, bitext, pair, jump_counts)
        _add_fertilities(forward, target_fertility[t:])
        _add_fertilities(backward, source_fertility[s:])
        for j in range(forward.shape[0]):
            left, right = max(j - 1, 0), min(j + 1, forward.shape[0] - 1)
            owed = np.random.random() * _SMALLEST_COUNT
            for i in range(forward.shape[1]):
                support = backward[i, j] + _NEIGHBOUR * (backward[i, left] + backward[i, right])
                count = np.sqrt(forward[j, i] * min(support, 1.0))
                if count < _SMALLEST_COUNT:
                    owed += count
                    if owed < _SMALLEST_COUNT:
                        continue
                    owed, count = owed - _SMALLEST_COUNT, _SMALLEST_COUNT
                if size < most:
                    rows[size, 0], rows[size, 1], rows[size, 2] = s + j, t + i, count * UNIT
                    size += 1
    return rows[:size], source_fertility, target_fertility, jump_counts


@kernel
def decide(tables: Tables, bitext: Bitext, threshold: float) -> tuple[Array, Array]:
    """Offsets and cells of Links: by mean posterior, or grow-diag-final-and if no threshold."""
    pairs = len(bitext.source_bounds)
    offsets, size = np.zeros(pairs + 1, np.int64), 0
    most = int((len(bitext.source) + len(bitext.target)) / min(threshold or 1.0, 0.5)) + 1
    cells = np.empty((most, 2), np.int16)
    for pair in range(pairs):
        forward, backward = posteriors(tables, bitext, pair, np.zeros((2, 0)))
        if threshold:
            links = likely_links(forward, backward, threshold)
        else:
            links = grow_diag_final_and(picks(forward), picks(backward).T.copy())
        for j in range(links.shape[0]):
            for i in range(links.shape[1]):
                if links[j, i] and size < most:
                    cells[size, 0], cells[size, 1] = j, i
                    size += 1
        offsets[pair + 1] = size
    return offsets, cells[:size].copy()
