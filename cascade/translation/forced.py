"""Forced decoding: the best way to translate a cut into its own English sentence (Eq. 15).

Most real pairs have no path made of known phrases alone, so a path may also back off: produce an
English word from nothing, or leave a Chinese unit untranslated, each at a cost. The table was
counted from the CRF's cut of these very pairs, so a pair's own counts are left out.
"""

from typing import NamedTuple

import numpy as np

from cascade.text.kernels import Array, inline, kernel
from cascade.text.keys import EMPTY, expect_key, extend, slot_of, span_key
from cascade.translation.extraction import APART, MONOTONE, SWAP
from cascade.translation.table import PhraseCounts, count_of, log_share

LONGEST_PHRASE = 3
#: Log-scale costs: of a word from nothing, of a unit left out, of each unit jumped over.
INSERTION, OMISSION, DISTORTION = -3.0, -3.0, -0.03
_TRANSLATION_WEIGHT, _REORDERING_WEIGHT = 0.5, 0.3
_USUAL_TURNS = (0.45, 0.05, 0.5)


class Own(NamedTuple):
    """A pair's own phrase pairs: the three keys of each, and its orientation."""

    pairs: Array
    sources: Array
    targets: Array
    turns: Array


class Option(NamedTuple):
    """A phrase pair that fits the sentence, with its score in each orientation."""

    target: int
    target_end: int
    source: int
    source_end: int
    scores: tuple[float, float, float]


@inline
def _times(keys: Array, key: int) -> int:
    count = 0
    for other in keys:
        count += other == key
    return count


@kernel
def target_phrases(
    table: PhraseCounts, own: Own, english: Array
) -> list[tuple[int, int, int, int]]:
    """Start, end, key and count elsewhere of each English phrase that the table knows."""
    phrases = []
    for start in range(len(english)):
        key = EMPTY
        for end in range(start + 1, min(start + LONGEST_PHRASE, len(english)) + 1):
            key = extend(key, english[end - 1])
            count = count_of(table.targets, key)
            if count and count > _times(own.targets, key):
                phrases.append((start, end, key, count - _times(own.targets, key)))
    return phrases


@kernel
def source_options(
    table: PhraseCounts,
    own: Own,
    targets: list[tuple[int, int, int, int]],
    source: tuple[int, int, int],
) -> list[Option]:
    """The options of one source phrase, given as its key, first unit and end."""
    key, start, end = source
    options = [Option(0, 0, 0, 0, (0.0, 0.0, 0.0)) for _ in range(0)]
    total, pairs = count_of(table.sources, key) - _times(own.sources, key), table.pairs
    if total <= 0:
        return options
    for _, _, target_key, _ in targets:
        expect_key(pairs, extend(key, target_key))
    for target, target_end, target_key, target_total in targets:
        pair = extend(key, target_key)
        slot = slot_of(pairs, pair)
        count, monotone, swapped = pairs[slot, 1], pairs[slot, 2], pairs[slot, 3]
        for mine in range(len(own.pairs) if count else 0):
            if own.pairs[mine] == pair:
                count -= 1
                monotone -= own.turns[mine] == MONOTONE
                swapped -= own.turns[mine] == SWAP
        if count > 0:
            score = _TRANSLATION_WEIGHT * (log_share(count, total) + log_share(count, target_total))
            scores = (
                score + _reordering(monotone, count, MONOTONE),
                score + _reordering(swapped, count, SWAP),
                score + _reordering(count - monotone - swapped, count, APART),
            )
            options.append(Option(target, target_end, start, end, scores))
    return options


@inline
def _reordering(seen: int, count: int, turn: int) -> float:
    return _REORDERING_WEIGHT * np.log((seen + _USUAL_TURNS[turn]) / (count + 1))


@inline
def _bits(start: int, end: int, block: int) -> int:
    """The bits of units ``start`` to ``end`` that lie in one 60-unit block of a coverage."""
    low, high = min(max(start - 60 * block, 0), 60), min(max(end - 60 * block, 0), 60)
    return (1 << high) - (1 << low)


@kernel
def best_path(options: list[Option], units: int, words: int, beam: int) -> tuple[float, bool]:
    """The best path's score, and whether it needed no back-off. Options are sorted by target.

    A state is the last phrase's source range, the units and words in phrases, and the coverage.
    """
    blocks = units // 60 + 1
    scores = np.full((words + 1, beam), -np.inf)
    states = np.zeros((words + 1, beam, 4 + blocks), np.int64)
    worst, state = np.zeros(words + 1, np.int64), np.zeros(4 + blocks, np.int64)
    scores[0, 0], first = OMISSION * units, 0
    for position in range(words):
        last = first
        while last < len(options) and options[last].target == position:
            last += 1
        for number in range(first - 1, last):
            is_phrase = number >= first
            option = (
                options[number] if is_phrase else Option(0, position + 1, 0, 0, (0.0, 0.0, 0.0))
            )
            _, end, start, stop, by_turn = option
            for rank in range(beam):
                score, before, after = (
                    scores[position, rank],
                    states[position, rank, 0],
                    states[position, rank, 1],
                )
                if is_phrase:
                    turn = MONOTONE if start == after else SWAP if stop == before else APART
                    score += (
                        by_turn[turn] + DISTORTION * abs(start - after) - OMISSION * (stop - start)
                    )
                    before, after = start, stop
                else:
                    score += INSERTION
                if score <= scores[end, worst[end]]:
                    continue
                clash = 0
                for block in range(blocks):
                    clash |= states[position, rank, 4 + block] & _bits(start, stop, block)
                    state[4 + block] = states[position, rank, 4 + block] | _bits(start, stop, block)
                if not clash:
                    state[0], state[1] = before, after
                    state[2] = states[position, rank, 2] + stop - start
                    state[3] = states[position, rank, 3] + (end - position) * is_phrase
                    _keep(scores, states, worst, end, score, state)
        first = last
    best = scores[words].argmax()
    return scores[words, best], states[words, best, 2] == units and states[words, best, 3] == words


@inline
def _keep(scores: Array, states: Array, worst: Array, end: int, score: float, state: Array) -> None:
    """Put a hypothesis in place of one with the same future, or else of the worst."""
    rank = worst[end]
    for other in range(scores.shape[1]):
        is_same = states[end, other, 0] == state[0] and states[end, other, 1] == state[1]
        for column in range(4, len(state) if is_same else 0):
            is_same &= states[end, other, column] == state[column]
        if is_same:
            rank = other
            break
    if score > scores[end, rank]:
        scores[end, rank] = score
        for column in range(len(state)):
            states[end, rank, column] = state[column]
        for other in range(scores.shape[1]):
            if scores[end, other] < scores[end, worst[end]]:
                worst[end] = other


@kernel
def score_cuts(
    table: PhraseCounts, own: Own, units: Array, english: Array, cuts: Array, beam: int
) -> tuple[Array, Array]:
    """For each row of ``cuts`` (word ends), the best path's score and whether it is complete."""
    targets = target_phrases(table, own, english)
    scores, complete = np.empty(len(cuts), np.float32), np.empty(len(cuts), np.bool_)
    pool = [Option(0, 0, 0, 0, (0.0, 0.0, 0.0)) for _ in range(0)]
    looked_up = {(0, 0): (0, 0)}  # the cuts have most of their phrases in common
    for number, cut in enumerate(cuts):
        ends = np.flatnonzero(cut) + 1
        chosen = [0 for _ in range(0)]
        for word in range(len(ends)):
            key, start = EMPTY, ends[word - 1] if word else 0
            begin = start
            for end in ends[word : word + LONGEST_PHRASE]:
                key, begin = extend(key, span_key(units, begin, end)), end
                if (key, start) not in looked_up:
                    size = len(pool)
                    pool.extend(source_options(table, own, targets, (key, start, end)))
                    looked_up[key, start] = (size, len(pool))
                low, high = looked_up[key, start]
                chosen.extend(range(low, high))
        options = _by_target(pool, chosen, len(english))
        scores[number], complete[number] = best_path(options, len(units), len(english), beam)
    return scores, complete


@kernel
def _by_target(pool: list[Option], chosen: list[int], words: int) -> list[Option]:
    cursors = np.zeros(words + 1, np.int64)
    for number in chosen:
        cursors[pool[number].target + 1] += 1
    cursors = np.cumsum(cursors)
    options = [pool[number] for number in chosen]
    for number in chosen:
        options[cursors[pool[number].target]] = pool[number]
        cursors[pool[number].target] += 1
    return options
