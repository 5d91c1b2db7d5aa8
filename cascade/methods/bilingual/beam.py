"""The inner log-linear model and its beam search (Chen and Xu, Eq. 14).

A cut scores the CRF's score of its tags, plus for each word: ``word_bonus``, the scores of the
one-to-many span that it is, and the best many-to-many span that ends with it and begins where one
of the cut's words does.
"""

from typing import NamedTuple

import numpy as np

from cascade.kernels.jit import Array, inline, kernel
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


class _Beams(NamedTuple):
    """Hypotheses by ``[units covered, last tag, rank]``. The last tag is 0 for E and 1 for S."""

    scores: Array
    #: A bit for each of the last units that begins a word, the last unit lowest.
    begins: Array
    #: Where the last word starts, and the hypothesis there as ``last tag * beam + rank``.
    starts: Array
    origins: Array


@inline
def _with_word(begins: int, size: int, width: int) -> int:
    """The bits of a hypothesis after one more word: a one, then a zero for each further unit."""
    return (begins << 1 | 1) << min(size - 1, width) & 0xFFFF


@inline
def _best_phrase(phrases: Array, last: int, size: int, begins: int) -> float:
    """Of the spans that end with a word of ``size`` units, the best that begins with a word."""
    best = 0.0
    for length in range(size, phrases.shape[1]):
        begins_a_word = begins >> length - 1 & 1
        best = max(best, phrases[last, length] * begins_a_word)
    return best


@inline
def _make_room(beams: _Beams, end: int, tag: int, score: float) -> int:
    """The rank that a score earns, freed by moving the worse ones down; past the beam if none."""
    scores, begins, starts, origins = beams
    rank = beam = scores.shape[2]
    while rank and score > scores[end, tag, rank - 1]:
        rank -= 1
    for lower in range(beam - 1, rank, -1):
        scores[end, tag, lower] = scores[end, tag, lower - 1]
        begins[end, tag, lower] = begins[end, tag, lower - 1]
        starts[end, tag, lower] = starts[end, tag, lower - 1]
        origins[end, tag, lower] = origins[end, tag, lower - 1]
    return int(rank)


@kernel
def best_cuts(inner: Inner, first: int, stop: int, beam: int, reach: float) -> tuple[Array, Array]:
    """Up to ``beam`` cuts of units ``first`` to ``stop``, best first, and their scores.

    A hypothesis that falls more than ``reach`` behind the best at its place may be dropped.
    """
    crf, transitions, own_lengths, words, phrases, word_bonus = inner
    count, width = stop - first, words.shape[1] - 1
    shape = (count + 1, 2, beam)
    scores, begins = np.full(shape, -np.inf), np.zeros(shape, np.int64)
    starts, origins = np.zeros(shape, np.int32), np.zeros(shape, np.int32)
    beams = _Beams(scores, begins, starts, origins)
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
                    floor = max(scores[end, single, beam - 1], scores[end, single, 0] - reach)
                    if score + most_phrase <= floor:
                        break  # the lower ranks cannot enter the beam either
                    bits = _with_word(begins[start, before, rank], size, width)
                    score += _best_phrase(phrases, last, size, bits)
                    at = _make_room(beams, end, single, score)
                    if at < beam:
                        scores[end, single, at] = score
                        begins[end, single, at] = bits
                        starts[end, single, at] = start
                        origins[end, single, at] = before * beam + rank
    return _trace(beams)


@kernel
def _trace(beams: _Beams) -> tuple[Array, Array]:
    """Follow the best whole hypotheses back to the first unit."""
    count, beam = len(beams.scores) - 1, beams.scores.shape[2]
    finals = beams.scores[count].ravel()
    order = np.argsort(-finals)[: min(beam, np.isfinite(finals).sum())]
    cuts = np.zeros((len(order), count), np.bool_)
    for number, which in enumerate(order):
        end = count
        while end:
            cuts[number, end - 1] = True
            tag, rank = divmod(which, beam)
            end, which = beams.starts[end, tag, rank], beams.origins[end, tag, rank]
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
