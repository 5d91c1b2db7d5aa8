"""The inner log-linear model and its beam search (Chen and Xu, Eq. 14).

A cut scores the CRF's score of its tags, plus for each word: ``word_bonus``, the scores of the
one-to-many span that it is, and the best many-to-many span that ends with it and begins where one
of the cut's words does.
"""

from typing import NamedTuple

import numpy as np

from cascade.text.kernels import Array, inline, kernel
from cascade.text.tags import B, E, M, S

_EDGE = 4
#: Words are tried up to this length, and beyond it where the CRF's own cut has them.
LONGEST_WORD = 8


class Inner(NamedTuple):
    """The weighted scores of a shard. ``[end, n]`` speaks of the n units that end with ``end``."""

    crf: Array
    transitions: Array
    #: The length of the word of the CRF's own cut that ends at each unit.
    own_lengths: Array
    words: Array
    phrases: Array
    word_bonus: float


@inline
def _crf_score(crf: Array, transitions: Array, start: int, end: int) -> float:
    """The CRF's score of one word, but for the transition into it."""
    if end - start == 1:
        return np.float64(crf[start, S])
    total, tag = np.float64(crf[start, B]) + crf[end - 1, E], B
    for position in range(start + 1, end - 1):
        total, tag = total + transitions[tag, M] + crf[position, M], M
    return total + transitions[tag, E]


@kernel
def best_cuts(inner: Inner, first: int, stop: int, beam: int) -> tuple[Array, Array]:
    """Up to ``beam`` cuts of units ``first`` to ``stop``, best first, and their scores.

    A hypothesis holds a bit for each of its last units that begins a word, the last unit lowest.
    """
    crf, transitions, own_lengths, words, phrases, word_bonus = inner
    count, width = stop - first, words.shape[1] - 1
    scores = np.full((count + 1, 2, beam), -np.inf)  # apart by last tag, E or S
    begins, origins = (
        np.zeros((count + 1, 2, beam), np.int64),
        np.zeros((count + 1, 2, beam, 2), np.int32),
    )
    scores[0, 0, 0] = 0.0
    for end in range(1, count + 1):
        last = first + end - 1
        most_phrase = phrases[last].max()
        for size in range(1, min(end, max(LONGEST_WORD, own_lengths[last])) + 1):
            start, single = end - size, int(size == 1)
            gain = _crf_score(crf, transitions, first + start, first + end) + word_bonus
            gain += words[last, size] if size <= width else 0.0
            gain += transitions[E + single, _EDGE] if end == count else 0.0
            for before in range(2):
                move = transitions[E + before if start else _EDGE, S if single else B]
                for rank in range(beam):
                    score = scores[start, before, rank] + move + gain
                    if score + most_phrase <= scores[end, single, beam - 1]:
                        break
                    bits = (begins[start, before, rank] << 1 | 1) << min(size - 1, width) & 0xFFFF
                    phrase = 0.0
                    for length in range(size, width + 1):
                        phrase = max(phrase, phrases[last, length] * (bits >> length - 1 & 1))
                    at, score = beam, score + phrase
                    while at and score > scores[end, single, at - 1]:
                        at -= 1
                    for lower in range(beam - 1, at, -1):
                        scores[end, single, lower] = scores[end, single, lower - 1]
                        begins[end, single, lower] = begins[end, single, lower - 1]
                        origins[end, single, lower, 0] = origins[end, single, lower - 1, 0]
                        origins[end, single, lower, 1] = origins[end, single, lower - 1, 1]
                    if at < beam:
                        scores[end, single, at], begins[end, single, at] = score, bits
                        origins[end, single, at, 0] = start
                        origins[end, single, at, 1] = before * beam + rank
    return _trace(scores[count].ravel(), origins, beam)


@kernel
def _trace(finals: Array, origins: Array, beam: int) -> tuple[Array, Array]:
    order = np.argsort(-finals)[: min(beam, np.isfinite(finals).sum())]
    cuts = np.zeros((len(order), len(origins) - 1), np.bool_)
    for number, which in enumerate(order):
        end = len(origins) - 1
        while end:
            cuts[number, end - 1] = True
            end, which = origins[end, which // beam, which % beam]
    return cuts, finals[order]


@kernel
def word_scores(words: Array, phrases: Array, ends: Array) -> tuple[Array, Array]:
    """For each word of a cut, its entry in ``words`` and its best in ``phrases``."""
    stops = np.flatnonzero(ends)
    whole, best = np.zeros(len(stops), np.float32), np.zeros(len(stops), np.float32)
    for word, last in enumerate(stops):
        size = last - (stops[word - 1] if word else -1)
        for length in range(size, min(words.shape[1], last + 2)):
            if length == size:
                whole[word] = words[last, size]
            if length == last + 1 or ends[last - length]:
                best[word] = max(best[word], phrases[last, length])
    return whole, best
