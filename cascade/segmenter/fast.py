"""Decoding with packed weights."""

import numpy as np

from cascade.segmenter.evidence import (
    AFTER,
    BEFORE,
    FIRST,
    INNER,
    LAST,
    LONGEST_GRAM,
    MOST_LEXICONS,
    SECOND,
    skip_key,
)
from cascade.segmenter.features import CLASSES, REPEATS, WORDS, mark_word, repeats, word_lengths
from cascade.segmenter.model import Model
from cascade.segmenter.packed import CLASS, EXTENDS, FLAGS, LEXICONS, MOVES, lanes, pack
from cascade.segmenter.writing import write_words
from cascade.text.alphabet import PAD
from cascade.text.kernels import Array, inline, kernel
from cascade.text.keys import EMPTY, expect_key, extend, slot_of
from cascade.text.tags import B, E, M, S
from cascade.text.units import scan_into

#: A run is copied between this many PADs on either side.
MARGIN = 2
_EDGE = 4
_NEVER = -(1 << 60)


@inline
def _add_window(units: Array, shapes: Array, run: Array, length: int, scores: Array) -> None:
    a, b, c, d = run[0], run[1], run[2], run[3]
    classes = units[c, CLASS] << 3 | units[d, CLASS]
    for position in range(MARGIN, MARGIN + length):
        e = run[position + 2]
        classes = classes << 3 | units[e, CLASS]
        total = units[a, 0] + units[b, 1] + units[c, 2] + units[d, 3] + units[e, 4]
        total += shapes[0, classes >> 6 & 511] + shapes[1, classes >> 3 & 511]
        total += shapes[2, classes & 511] + shapes[REPEATS - CLASSES, repeats(a, b, c, d, e)]
        scores[position] = total
        a, b, c, d = b, c, d, e


@inline
def _ask_for_pairs(grams: Array, skips: Array, run: Array, length: int, keys: Array) -> None:
    """Work out the keys of the bigram and the skip pair at each unit, and prefetch their rows."""
    for start in range(MARGIN + length + 1):
        keys[start, 0] = extend(extend(EMPTY, run[start]), run[start + 1])
        keys[start, 1] = skip_key(run[start], run[start + 2])
        expect_key(grams, keys[start, 0])
        expect_key(skips, keys[start, 1])


@inline
def _add_pairs(grams: Array, skips: Array, keys: Array, length: int, scores: Array) -> None:
    """Leaves each bigram's flags in place of the skip pair's key."""
    before = first = last = 0
    for start in range(MARGIN + length + 1):
        slot = slot_of(grams, keys[start, 0])
        scores[start - 1] += before + grams[slot, 1 + BEFORE]
        before, first, last = (
            first + grams[slot, 1 + FIRST],
            last + grams[slot, 1 + LAST] + skips[slot_of(skips, keys[start, 1]), 1],
            grams[slot, 1 + AFTER],
        )
        keys[start, 1] = grams[slot, FLAGS]


@inline
def _add_longer(
    grams: Array, run: Array, length: int, keys: Array, scores: Array, longest: Array
) -> None:
    """Size by size, so that the rows of all the n-grams still in the running load at once."""
    live = 0
    for start in range(MARGIN, MARGIN + length - 1):
        key, flags = keys[start, 0], keys[start, 1]
        _mark_words(longest, flags, start, 2)
        keys[live, 0], keys[live, 1] = extend(key, run[start + 2]), start
        live += flags & EXTENDS
    for size in range(3, LONGEST_GRAM + 1):
        for candidate in range(live):
            expect_key(grams, keys[candidate, 0])
        count, live = live, 0
        for candidate in range(count):
            key, start = keys[candidate, 0], keys[candidate, 1]
            slot, last = slot_of(grams, key), start + size - 1
            if grams[slot, 0] == 0 or last >= MARGIN + length:
                continue
            scores[start - 1] += grams[slot, 1 + BEFORE]
            scores[start] += grams[slot, 1 + FIRST]
            scores[start + 1] += grams[slot, 1 + SECOND]
            for position in range(start + 2, last):
                scores[position] += grams[slot, 1 + INNER]
            scores[last] += grams[slot, 1 + LAST]
            scores[last + 1] += grams[slot, 1 + AFTER]
            _mark_words(longest, grams[slot, FLAGS], start, size)
            keys[live, 0], keys[live, 1] = extend(key, run[last + 1]), start
            live += grams[slot, FLAGS] & EXTENDS


@inline
def _mark_words(longest: Array, flags: int, start: int, size: int) -> None:
    for lexicon in range(MOST_LEXICONS):
        if flags >> 1 + lexicon & 1:
            mark_word(longest, lexicon, start, size)


@inline
def _viterbi(moves: Array, scores: Array, nudges: Array, start: int, end: int, ends: Array) -> None:
    """B and S follow E or S; M and E follow B or M. A bit a tag records which of the two."""
    b, m, e, s = moves[5 * _EDGE + B], _NEVER, _NEVER, moves[5 * _EDGE + S]
    for position in range(start, end):
        if position > start:
            eb, sb = e + moves[5 * E + B], s + moves[5 * S + B]
            bm, mm = b + moves[5 * B + M], m + moves[5 * M + M]
            be, me = b + moves[5 * B + E], m + moves[5 * M + E]
            es, ss = e + moves[5 * E + S], s + moves[5 * S + S]
            ends[position] = (sb > eb) << B | (mm > bm) << M | (me > be) << E | (ss > es) << S
            b, m, e, s = max(eb, sb), max(bm, mm), max(be, me), max(es, ss)
        for_b, for_m, for_e = lanes(scores[MARGIN + position - start])
        nudge = nudges[position] if len(nudges) else 0
        b, m, e, s = b + for_b, m + for_m, e + for_e + nudge, s + nudge
    tag = S if s + moves[5 * S + _EDGE] > e + moves[5 * E + _EDGE] else E
    for position in range(end - 1, start - 1, -1):
        second = ends[position] >> tag & 1
        ends[position] = tag >= E
        tag = (E if tag == B or tag == S else B) + second  # noqa: SIM109


@kernel
def decode(
    units: Array, grams: Array, skips: Array, shapes: Array, symbols: Array, nudges: Array
) -> Array:
    """Whether a word ends after each unit."""
    count, moves = len(symbols), shapes[MOVES]
    lexicons, has_evidence = moves[LEXICONS], moves[LEXICONS + 1]
    ends = np.ones(count, np.uint8)
    run, scores = np.zeros(count + 3 * MARGIN, np.uint16), np.empty(count + 3 * MARGIN, np.int64)
    keys = np.empty((count + 2 * MARGIN, 2), np.int64)
    longest = np.empty((count + MARGIN if lexicons else 0, 6), np.uint8)
    start = 0
    while start < count:
        length = 0
        while start + length < count and symbols[start + length] != PAD:
            run[MARGIN + length] = symbols[start + length]
            length += 1
        if length > 1:
            run[MARGIN + length] = run[MARGIN + length + 1] = PAD
            _ask_for_pairs(grams, skips, run, length, keys)
            _add_window(units, shapes, run, length, scores)
            _add_pairs(grams, skips, keys, length, scores)
            if lexicons:
                longest[: MARGIN + length] = 0
            if has_evidence:
                _add_longer(grams, run, length, keys, scores, longest)
            for lexicon in range(lexicons):
                for position in range(MARGIN, MARGIN + length):
                    lengths = word_lengths(longest, lexicon, position)
                    scores[position] += shapes[WORDS - CLASSES + lexicon, lengths]
            _viterbi(moves, scores, nudges, start, start + length, ends)
        start += length + 1
    return ends.view(np.bool_)


@kernel
def cut_text(
    text: bytes,
    lines: bool,
    alphabet: Array,
    units: Array,
    grams: Array,
    skips: Array,
    shapes: Array,
) -> Array:
    """From UTF-32 to ``write_words`` in one call and with no tuples, so short lines are cheap."""
    codes = np.frombuffer(text, np.uint32)[1:]  # after the byte-order mark
    starts, symbols = np.empty(len(codes) + 1, np.int64), np.empty(len(codes), np.uint16)
    count = scan_into(alphabet, codes, starts, symbols)
    ends = decode(units, grams, skips, shapes, symbols[:count], starts[:0])
    return write_words(alphabet, codes, starts, ends, lines)


class Fast:
    """The packed decoder."""

    def __init__(self, model: Model) -> None:
        packed = pack(model)
        self.tables = (packed.units, packed.grams, packed.skips, packed.shapes)
        self._scale = packed.scale

    def ends(self, symbols: Array, nudges: Array | None = None) -> Array:
        """Whether a word ends after each unit. ``nudges`` are added to the score for ending."""
        scaled = np.zeros(0) if nudges is None else nudges * self._scale
        return decode(*self.tables, symbols, scaled.astype(np.int64))
