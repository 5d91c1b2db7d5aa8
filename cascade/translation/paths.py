"""The beam search of forced decoding: English from left to right, Chinese in any order.

Most real pairs have no path made of known phrases alone, so a path may also back off: produce an
English word from nothing, or leave a Chinese unit untranslated, each at a cost.
"""

from typing import NamedTuple

import numpy as np

from cascade.text.kernels import Array, inline, kernel
from cascade.text.keys import EMPTY, extend
from cascade.translation.extraction import APART, MONOTONE, SWAP

#: Log-scale costs: of a word from nothing, of a unit left out, of each unit jumped over.
INSERTION, OMISSION, DISTORTION = -3.0, -3.0, -0.03
#: A hypothesis: its last phrase's units, the units and the words in phrases, a hash of the units
#: covered, and then a bit for each of those, _BITS to a column.
_START, _STOP, _UNITS, _WORDS, _HASH, _COVERAGE = range(6)
_BITS = 32
_NO_PHRASE = -1


class Options(NamedTuple):
    """The phrase pairs that fit a sentence pair, in order of their last English word."""

    #: Start and end of the words, start and end of the units, and the source phrase's number.
    spans: Array
    #: In each orientation.
    scores: Array


@inline
def _bits(start: int, stop: int, block: int) -> int:
    """The bits of units ``start`` to ``stop`` in one column of a coverage."""
    low, high = start - _BITS * block, stop - _BITS * block
    return (1 << min(max(high, 0), _BITS)) - (1 << min(max(low, 0), _BITS))


@inline
def _offer(best: Array, ways: Array, score: float, way: tuple[int, int, int]) -> None:
    """Keep ``best`` sorted. A way is its future, the rank that it extends, and its option."""
    at = len(best) - 1
    for other in range(at):
        at = other if ways[other, 0] == way[0] else at
    if score > best[at]:
        while at and score > best[at - 1]:
            best[at] = best[at - 1]
            ways[at, 0], ways[at, 1], ways[at, 2] = (
                ways[at - 1, 0],
                ways[at - 1, 1],
                ways[at - 1, 2],
            )
            at -= 1
        best[at] = score
        ways[at, 0], ways[at, 1], ways[at, 2] = way


@kernel
def best_paths(
    options: Options, has: Array, units: int, words: int, beam: int
) -> tuple[Array, Array]:
    """For each cut, the best path's score and whether it needed no back-off.

    ``has[phrase, cut]`` says which options a cut may use. A cut's search starts at the first word
    where those differ from the options of the cut before it.
    """
    (spans, gains), cuts, blocks = options, has.shape[1], units // _BITS + 1
    results, complete = np.empty(cuts, np.float32), np.empty(cuts, np.bool_)
    scores = np.full((words + 1, beam), -np.inf)
    states = np.zeros((words + 1, beam, _COVERAGE + blocks), np.int64)
    best, ways = np.empty(beam), np.empty((beam, 3), np.int64)
    firsts, marks = np.zeros(words + 2, np.int64), np.zeros(units + 1, np.int64)
    usable = np.empty(len(spans) + 1, np.uint32)
    for unit in range(units):
        marks[unit + 1] = extend(marks[unit], EMPTY)  # differences of these hash a range
    for option in range(len(spans)):
        firsts[spans[option, 1] + 1] += 1
    firsts, scores[0, 0] = np.cumsum(firsts), OMISSION * units
    for cut in range(cuts):
        same = 0
        while (
            cut and same < len(spans) and has[spans[same, 4], cut] == has[spans[same, 4], cut - 1]
        ):
            same += 1
        resume = 1 if not cut else spans[same, 1] if same < len(spans) else words + 1
        for end in range(resume, words + 1):
            for rank in range(beam):
                best[rank] = scores[end - 1, rank] + INSERTION
                last = states[end - 1, rank, _START] << 16 | states[end - 1, rank, _STOP]
                ways[rank, 0] = states[end - 1, rank, _HASH] + last
                ways[rank, 1], ways[rank, 2] = rank, _NO_PHRASE
            count = 0
            for option in range(firsts[end], firsts[end + 1]):
                usable[count] = option
                count += has[spans[option, 4], cut]
            for n in range(count):
                option = usable[n]
                word, start, stop = spans[option, 0], spans[option, 2], spans[option, 3]
                saved = -OMISSION * (stop - start)
                most = max(gains[option, 0], gains[option, 1], gains[option, 2]) + saved
                for rank in range(beam):
                    if scores[word, rank] + most <= best[beam - 1]:
                        break
                    before, after = states[word, rank, _START], states[word, rank, _STOP]
                    turn = MONOTONE if start == after else SWAP if stop == before else APART
                    gain = gains[option, turn] + DISTORTION * abs(start - after) + saved
                    clash = 0
                    for block in range(start // _BITS, (stop - 1) // _BITS + 1):
                        clash |= states[word, rank, _COVERAGE + block] & _bits(start, stop, block)
                    if not clash and scores[word, rank] + gain > best[beam - 1]:
                        covered = states[word, rank, _HASH] + marks[stop] - marks[start]
                        way = (covered + (start << 16 | stop), rank, np.int64(option))
                        _offer(best, ways, scores[word, rank] + gain, way)  # type: ignore[arg-type]
            for rank in range(beam):
                origin, chosen, scores[end, rank] = ways[rank, 1], ways[rank, 2], best[rank]
                word = end - 1 if chosen == _NO_PHRASE else spans[chosen, 0]
                for column in range(_COVERAGE + blocks):
                    states[end, rank, column] = states[word, origin, column]
                if chosen != _NO_PHRASE:
                    start, stop = spans[chosen, 2], spans[chosen, 3]
                    states[end, rank, _START], states[end, rank, _STOP] = start, stop
                    states[end, rank, _UNITS] += stop - start
                    states[end, rank, _WORDS] += end - word
                    states[end, rank, _HASH] += marks[stop] - marks[start]
                    for block in range(blocks):
                        states[end, rank, _COVERAGE + block] |= _bits(start, stop, block)
        results[cut] = scores[words, 0]
        complete[cut] = states[words, 0, _UNITS] == units and states[words, 0, _WORDS] == words
    return results, complete
