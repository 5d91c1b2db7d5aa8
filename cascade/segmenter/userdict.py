"""The user's words, and what they do to a model's cut.

Entries match whole units, with width and script folded.
"""

import threading
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from cascade.text.alphabet import PAD, code_points, fold_codes, folded
from cascade.text.kernels import Array, inline, kernel
from cascade.text.keys import ABSENT, EMPTY, extend, find, slot_of, span_keys

#: What an entry asks: nothing any more; to be a word; to be favoured; never to be a word.
REMOVED, ORDER, HINT, BAN = range(4)
#: A hint's pull on each gap inside it, as a share of the model's typical confidence.
HINT_STRENGTH = 0.25


class Scanned(NamedTuple):
    """A text's code points, and its units' offsets and symbols."""

    alphabet: Array
    codes: Array
    starts: Array
    symbols: Array


class Entries(NamedTuple):
    """An index from spelling key to role, and the longest entry by first character."""

    roles: Array
    longest: Array


@inline
def _extend_by_unit(key: int, text: Scanned, unit: int) -> int:
    for position in range(text.starts[unit], text.starts[unit + 1]):
        key = extend(key, folded(text.alphabet, text.codes[position]))
    return key


@kernel
def spelling(text: Scanned, start: int, end: int) -> int:
    """The spelling key of some units."""
    key = EMPTY
    for unit in range(start, end):
        key = _extend_by_unit(key, text, unit)
    return key


@kernel
def _store(roles: Array, keys: Array, role: int) -> int:
    added = 0
    for key in keys:
        slot = slot_of(roles, key)
        added += roles[slot, 0] == 0
        if role != HINT or roles[slot, 1] - 1 <= REMOVED:
            roles[slot, 1] = role + 1
            roles[slot, 0] = key
    return added


@kernel
def _grown(roles: Array, capacity: int) -> Array:
    larger = np.zeros((2 * capacity + 8, 2), np.int64)
    for slot in range(len(roles)):
        if roles[slot, 0]:
            larger[slot_of(larger, roles[slot, 0])] = roles[slot]
    return larger


@kernel
def find_entries(entries: Entries, text: Scanned, role: int) -> list[tuple[int, int, int]]:
    """Length in characters (negated), first unit and end of each match, in order of position."""
    found = []
    starts, count = text.starts, len(text.symbols)
    for start in range(count):
        first = folded(text.alphabet, text.codes[starts[start]])
        key, limit = EMPTY, starts[start] + entries.longest[first & 0xFFFF]
        for end in range(start + 1, count + 1):
            if starts[end] > limit:
                break
            key = _extend_by_unit(key, text, end - 1)
            if find(entries.roles, key) == role:
                found.append((starts[start] - starts[end], start, end))
    return found


@kernel
def hint_nudges(entries: Entries, known: Array, text: Scanned, strength: float) -> Array:
    """Scores against cutting inside hints. The model needs no hint about a word that it knows."""
    nudges = np.zeros(len(text.symbols), np.float32)
    for _, start, end in find_entries(entries, text, HINT):
        if find(known, spelling(text, start, end)) == ABSENT:
            nudges[start : end - 1] = -strength
    return nudges


@kernel
def _shields(entries: Entries, known: Array, text: Scanned, ends: Array) -> Array:
    """For the gap after each unit, the length of the model's word across it, if it is known."""
    shields = np.zeros(len(ends) + 1, np.int64)
    start = 0
    for end in range(1, len(ends) + 1):
        if ends[end - 1]:
            if end - start > 1:
                key = spelling(text, start, end)
                is_known = find(known, key) != ABSENT and find(entries.roles, key) != BAN
                # An entry of one character breaks up no word at all.
                shields[start : end - 1] = text.starts[end] - text.starts[start] if is_known else 2
            start = end
    return shields


@kernel
def apply_orders(entries: Entries, known: Array, text: Scanned, ends: Array) -> None:
    """Make matches words: the longest first, then the leftmost, none overlapping one made."""
    found = find_entries(entries, text, ORDER)
    if not found:
        return
    shields, taken = _shields(entries, known, text, ends), np.zeros(len(ends), np.bool_)
    lengths = np.array([match[0] for match in found])
    for choice in np.argsort(lengths, kind="mergesort"):
        length, start, end = found[choice]
        if taken[start:end].any() or max(shields[start - 1], shields[end - 1]) > -length:
            continue
        taken[start:end] = True
        ends[start : end - 1] = False
        ends[start - 1] = ends[end - 1] = True


@kernel
def apply_bans(entries: Entries, known: Array, text: Scanned, ends: Array) -> None:
    """Break each banned word into the longest known words, from the left."""
    start = 0
    for end in range(1, len(ends) + 1):
        if not ends[end - 1]:
            continue
        is_banned = text.symbols[start] != PAD and (
            find(entries.roles, spelling(text, start, end)) == BAN
        )
        while is_banned and start < end:
            stop = end
            while stop > start + 1:
                key = spelling(text, start, stop)
                if find(known, key) != ABSENT and find(entries.roles, key) != BAN:
                    break
                stop -= 1
            ends[stop - 1], start = True, stop
        start = end


class UserDictionary:
    """Entries that may change while other threads read them."""

    def __init__(self, entries: Entries | None = None) -> None:
        self.entries = entries or Entries(np.zeros((8, 2), np.int64), np.zeros(1 << 16, np.int32))
        self.roles_in_use = frozenset((np.unique(self.entries.roles[:, 1]) - 1).tolist()) - {ABSENT}
        self._count = int(np.count_nonzero(self.entries.roles[:, 0]))
        self._lock = threading.Lock()

    def set(self, alphabet: Array, words: Sequence[str], role: int) -> None:
        """Give non-empty words a role. A hint does not replace an order or a ban."""
        if not words:
            return
        lengths = np.fromiter(map(len, words), np.int32, len(words))
        ends = np.cumsum(lengths, dtype=np.int64)
        codes = fold_codes(alphabet, code_points("".join(words)))
        keys = span_keys(codes, ends - lengths, ends)
        with self._lock:
            roles, longest = self.entries
            if 2 * (self._count + len(keys)) > len(roles):
                roles = _grown(roles, 2 * self._count + len(keys))
            np.maximum.at(longest, codes[ends - lengths] & 0xFFFF, lengths)
            self._count += _store(roles, keys, role)
            self.entries = Entries(roles, longest)
            self.roles_in_use |= {role}
