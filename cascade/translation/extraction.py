"""Phrase pairs that are consistent with a pair's links (Koehn et al. 2003)."""

import numpy as np

from cascade.alignment.bitext import Bitext, Links
from cascade.kernels.jit import Array, inline, kernel
from cascade.text.keys import extend, span_key

#: Columns of a phrase pair: its pair, its tokens' range on either side, and its orientation.
PAIR, SOURCE, SOURCE_END, TARGET, TARGET_END, ORIENTATION = range(6)
#: How a phrase's source lies to that of the phrase before it in the target.
MONOTONE, SWAP, APART = range(3)


@kernel
def reach(cells: Array, side: int, length: int) -> tuple[Array, Array]:
    """For each token of one side, its first and last link on the other; -1 last if it has none."""
    first, last = np.full(length, 1 << 14, np.int16), np.full(length, -1, np.int16)
    for cell in cells:
        first[cell[side]] = min(first[cell[side]], cell[1 - side])
        last[cell[side]] = max(last[cell[side]], cell[1 - side])
    return first, last


@kernel
def tight_spans(
    cells: Array, sources: int, targets: int, longest: tuple[int, int]
) -> list[tuple[int, int, int, int]]:
    """Ranges on both sides that have links at all four ends, and no link that leaves them."""
    first, last = reach(cells, 0, sources)
    back_first, back_last = reach(cells, 1, targets)
    spans = []
    for start in range(sources):
        low, high = targets, -1
        for end in range(start + 1, min(start + longest[0], sources) + 1):
            if last[start] < 0 or last[end - 1] < 0:
                continue
            low, high = min(low, first[end - 1]), max(high, last[end - 1])
            if high - low >= longest[1]:
                break
            is_closed = True
            for target in range(low, high + 1):
                is_closed &= back_first[target] >= start and back_last[target] < end
            if is_closed:
                spans.append((start, end, low, high + 1))
    return spans


@kernel
def extract_phrases(bitext: Bitext, links: Links, longest: int) -> Array:
    """Every consistent phrase pair, with and without the unlinked tokens at its edges."""
    rows, size, most = np.empty((len(bitext.source), 6), np.int32), 0, longest * (longest + 1) // 2
    sources, targets = np.empty((most, 2), np.int64), np.empty((most, 2), np.int64)
    for pair in range(len(bitext.source_bounds)):
        (s, s_end), (t, t_end) = bitext.source_bounds[pair], bitext.target_bounds[pair]
        cells = links.cells[links.offsets[pair] : links.offsets[pair + 1]]
        source_last, (first, last) = reach(cells, 0, s_end - s)[1], reach(cells, 1, t_end - t)
        spans = tight_spans(cells, s_end - s, t_end - t, (longest, longest))
        while len(rows) < size + len(spans) * most**2:
            rows = np.concatenate((rows, rows))
        for start, end, low, high in spans:
            target_count = _widen(last, low, high, longest, targets)
            for source in range(_widen(source_last, start, end, longest, sources)):
                a, b = sources[source, 0], sources[source, 1]
                for target in range(target_count):
                    c, d = targets[target, 0], targets[target, 1]
                    orientation = APART
                    if (a == 0 and c == 0) or (c > 0 and a > 0 and last[c - 1] == a - 1):
                        orientation = MONOTONE
                    elif c > 0 and first[c - 1] == b:
                        orientation = SWAP
                    rows[size, PAIR], rows[size, ORIENTATION] = pair, orientation
                    rows[size, SOURCE], rows[size, SOURCE_END] = s + a, s + b
                    rows[size, TARGET], rows[size, TARGET_END] = t + c, t + d
                    size += 1
    return rows[:size]


@inline
def _widen(last: Array, start: int, end: int, longest: int, ranges: Array) -> int:
    """Write a range and those that add unlinked tokens to it, and return how many there are."""
    count = 0
    for first in range(start, max(end - longest, 0) - 1, -1):
        if first < start and last[first] >= 0:
            break
        for stop in range(end, min(first + longest, len(last)) + 1):
            if stop > end and last[stop - 1] >= 0:
                break
            ranges[count, 0], ranges[count, 1] = first, stop
            count += 1
    return count


@kernel
def phrase_keys(bitext: Bitext, rows: Array) -> tuple[Array, Array, Array]:
    """The key of each phrase pair, of its source phrase and of its target phrase."""
    keys = np.empty((3, len(rows)), np.int64)
    for number, row in enumerate(rows):
        source = span_key(bitext.source, row[SOURCE], row[SOURCE_END])
        target = span_key(bitext.target, row[TARGET], row[TARGET_END])
        keys[0, number], keys[1, number], keys[2, number] = extend(source, target), source, target
    return keys[0], keys[1], keys[2]
