"""Finding pairs that hold a dev or test sentence."""

import re
from collections.abc import Iterable, Sequence

import numpy as np

from cascade.text.alphabet import code_points, fold
from cascade.text.keys import ABSENT, build_index, find_all, span_keys

#: A shorter sentence is a stock phrase: it counts only where it is the whole of a pair.
SHORTEST = 10


def _bare(lines: Iterable[str]) -> str:
    """Lines without punctuation or spaces, width and script folded."""
    return re.sub(r"[^\w\n]+", "", fold("\n".join(lines)))


class HeldOut:
    """The sentences of dev and test text."""

    def __init__(self, lines: Sequence[str]) -> None:
        sentences = [part for line in lines for part in re.split("[。！？!?]", line)]
        self._whole = set(_bare([*lines, *sentences]).split("\n")) - {""}
        self._by_opening: dict[str, list[str]] = {}
        for sentence in self._whole:
            if len(sentence) >= SHORTEST:
                self._by_opening.setdefault(sentence[:SHORTEST], []).append(sentence)
        starts = np.arange(len(self._by_opening)) * SHORTEST
        openings = code_points("".join(self._by_opening))
        self._index = build_index(span_keys(openings, starts, starts + SHORTEST))

    def found_in(self, lines: Sequence[str]) -> list[bool]:
        """For each line, whether it is or contains one of the sentences."""
        text = _bare(lines)
        found = [line in self._whole for line in text.split("\n")]
        codes, starts = code_points(text), np.arange(len(text) - SHORTEST + 1)
        line_ends = np.flatnonzero(codes == ord("\n"))
        hits = find_all(self._index, span_keys(codes, starts, starts + SHORTEST)) != ABSENT
        for start in np.flatnonzero(hits).tolist():
            if text.startswith(tuple(self._by_opening[text[start : start + SHORTEST]]), start):
                found[np.searchsorted(line_ends, start)] = True
        return found[: len(lines)]
