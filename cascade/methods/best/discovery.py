"""Telling new words from frequent phrases.

A classifier learns which strings are words from the gold text's own unknown words: each part of
the gold text plays the target domain in turn, knowing only the words of the other parts. Its
*local* statistics are counted on a stretch of gold text about as long as the raw text, and raw
text longer than the gold text is counted in pieces, so that they mean the same in both.
"""

from collections.abc import Callable, Collection, Iterator, Mapping
from typing import NamedTuple

import numpy as np

from cascade.evidence.columns import Strings, join_strings, words_of
from cascade.evidence.held_out import PARTS
from cascade.evidence.ngrams import Grams, count_grams
from cascade.kernels.jit import Array
from cascade.methods.best.profiles import GoldCounts, GoldIndex, Profile, gram_profile
from cascade.text.counts import tally
from cascade.text.encoded import Cut, even_slices
from cascade.text.keys import build_index, find_all

#: The name of the source that local statistics make.
RAW = "raw"
LONGEST_WORD = 8
#: How many stretches the gold text may be cut into for local statistics. Each nests with PARTS.
_STRETCHES = np.array([1, 2, 5, 10, 20, 40])
_FEWEST_EXAMPLES, _NON_WORDS_EACH, _BATCH = 20, 8, 300_000

#: From a block of features for the gold text and for each source, to probabilities.
Classifier = Callable[[Mapping[str, Array]], Array]


class Guesses(NamedTuple):
    """Distinct strings that are not known words, and the probability that each is a word."""

    strings: Strings
    probabilities: Array


class Cell(NamedTuple):
    """A piece of the gold text, with the unknown strings in it that some source has seen."""

    at: slice
    #: The part around it, whose words are hidden, and the n-grams of the stretch around it.
    part: slice
    local: Grams
    strings: Strings
    features: dict[str, Array]
    seen_by: dict[str, Array]
    #: Whether each string is a word in most of its occurrences here.
    labels: Array

    def seen(self, sources: Collection[str]) -> Array:
        """Whether any of these sources has seen each string."""
        return np.any([self.labels & False, *(self.seen_by[name] for name in sources)], axis=0)

    def guess(self, classifier: Classifier, sources: Collection[str]) -> Guesses:
        """The classifier's verdicts on the strings that the sources have seen."""
        seen = self.seen(sources)
        rows = {name: block[seen] for name, block in self.features.items()}
        return Guesses(self.strings.where(seen), classifier(rows))


def _plausible(strings: Strings) -> Strings:
    """The strings of two to LONGEST_WORD Han characters."""
    sizes = strings.sizes
    return strings.where(strings.are_han() & (sizes > 1) & (sizes <= LONGEST_WORD))


def substrings(symbols: Array) -> Strings:
    """Every occurrence of a string that could be a new word."""
    starts = np.concatenate(
        [np.arange(len(symbols) - size + 1) for size in range(2, LONGEST_WORD + 1)]
    )
    sizes = np.arange(2, LONGEST_WORD + 1)
    ends = starts + np.repeat(sizes, np.maximum(len(symbols) - sizes + 1, 0))
    return _plausible(Strings(symbols, starts, ends))


def _describe(
    strings: Strings, known: GoldCounts, profiles: Mapping[str, Profile]
) -> dict[str, Array]:
    return {"": known.describe(strings)} | {
        n: each.describe(strings) for n, each in profiles.items()
    }


def _stretch_count(gold_size: int, raw_size: int) -> int:
    """Into how many stretches to cut the gold text, for each to be about as long as ``raw``."""
    if not raw_size:
        return 1
    ratios = gold_size / _STRETCHES / raw_size
    return int(_STRETCHES[abs(np.log(ratios)).argmin()])


def _slice_holding(position: int, slices: list[slice]) -> slice:
    return next(each for each in slices if position < each.stop)


def _candidates(
    text: Cut, known: GoldCounts, profiles: Mapping[str, Profile]
) -> tuple[Strings, dict[str, Array], Array]:
    """The unknown strings that a source has seen, which sources have, and which are words."""
    strings, occurrences = substrings(text.symbols).distinct()
    keys = strings.keys()
    seen_by = {name: profile.has(keys) for name, profile in profiles.items()}
    kept = np.any(list(seen_by.values()), axis=0) & ~known.is_word(keys)
    times_a_word = tally(words_of(text).keys()).of(keys[kept])[:, 0]
    is_word = 2 * times_a_word > occurrences[kept]
    return strings.where(kept), {name: seen[kept] for name, seen in seen_by.items()}, is_word


class Discovery:
    """The examples of a gold text, from which classifiers for any choice of sources are made."""

    def __init__(self, gold: Cut, profiles: Mapping[str, Profile], raw: Array) -> None:
        self._profiles, index = profiles, GoldIndex(gold)
        self.cells = list(self._make_cells(gold, index, len(raw)))
        self._known = index.without()
        pieces = even_slices(raw, round(len(raw) / len(gold.symbols)))
        #: The n-grams of each piece of the raw text.
        self.raw = [count_grams(raw[piece]) for piece in pieces]
        self._in_raw = [gram_profile(grams) for grams in self.raw]

    def _make_cells(self, gold: Cut, index: GoldIndex, raw_size: int) -> Iterator[Cell]:
        """Cut the gold text so finely that each cell lies within one part and one stretch."""
        stretch_count = _stretch_count(len(gold.symbols), raw_size)
        parts = even_slices(gold.symbols, PARTS)
        stretches = even_slices(gold.symbols, stretch_count)
        part = stretch = slice(0, 0)
        for at in even_slices(gold.symbols, max(PARTS, stretch_count)):
            if at.start >= part.stop:
                part = _slice_holding(at.start, parts)
                known = index.without(part)
            if at.start >= stretch.stop:
                stretch = _slice_holding(at.start, stretches)
                # With no raw text there will be no local statistics, so none are learned from.
                local = count_grams(gold.symbols[stretch] if raw_size else gold.symbols[:0])
                profiles = {**self._profiles, RAW: gram_profile(local)}
            text = Cut(gold.symbols[at], gold.ends[at])
            strings, seen_by, labels = _candidates(text, known, profiles)
            features = _describe(strings, known, profiles)
            yield Cell(at, part, local, strings, features, seen_by, labels)

    def train(self, sources: Collection[str], seed: int) -> Classifier:
        """Boosted trees over what the gold text and these sources say."""
        from sklearn.ensemble import HistGradientBoostingClassifier
        from threadpoolctl import threadpool_limits

        names, random = ["", *sources], np.random.default_rng(seed)
        seen = [cell.seen(sources) for cell in self.cells]
        words = sum(int(cell.labels[at].sum()) for cell, at in zip(self.cells, seen, strict=True))
        others = sum(int(at.sum()) for at in seen) - words
        if min(words, others) < _FEWEST_EXAMPLES:
            return lambda blocks: np.zeros(len(blocks[""]))
        # Most strings are not words. A weighted sample of those teaches as much.
        share, rows, labels = min(1.0, _NON_WORDS_EACH * words / others), [], []
        for cell, at in zip(self.cells, seen, strict=True):
            drawn = at & (cell.labels | (random.random(len(at)) < share))
            rows.append(np.hstack([cell.features[name][drawn] for name in names]))
            labels.append(cell.labels[drawn])
        is_word = np.concatenate(labels)
        trees = HistGradientBoostingClassifier(
            max_iter=60,
            learning_rate=0.2,
            max_bins=63,
            min_samples_leaf=40,
            l2_regularization=20.0,
            early_stopping=False,
            random_state=seed,
        )
        with threadpool_limits(1, "openmp"):
            trees.fit(np.concatenate(rows), is_word)

        def classify(blocks: Mapping[str, Array]) -> Array:
            if not len(blocks[""]):
                return np.zeros(0)
            with threadpool_limits(1, "openmp"):
                odds = (
                    np.exp(trees.decision_function(np.hstack([blocks[n] for n in names]))) * share
                )
            return np.asarray(odds / (1 + odds))

        return classify

    def guess(
        self, classifier: Classifier, sources: Collection[str], within: Array | None = None
    ) -> Guesses:
        """Verdicts on all that the sources have seen, or only on the strings of some text."""
        wanted = None if within is None else build_index(np.unique(substrings(within).keys()))
        listed = {name: each for name, each in self._profiles.items() if name in sources}

        def judge(strings: Strings, local: Profile, done: Array) -> Guesses:
            if wanted is not None:
                strings = strings.where(find_all(wanted, strings.keys()) >= 0)
            strings = _plausible(strings)
            keys = strings.keys()
            strings = strings.where(~self._known.is_word(keys) & ~np.isin(keys, done))
            batches = (slice(at, at + _BATCH) for at in range(0, len(strings.starts) + 1, _BATCH))
            blocks = (
                _describe(strings.where(at), self._known, {**listed, RAW: local}) for at in batches
            )
            return Guesses(strings, np.concatenate([classifier(each) for each in blocks]))

        done, nowhere = np.zeros(0, np.int64), gram_profile(count_grams(np.zeros(0, np.uint16)))
        found = [judge(each.strings, each, done) for each in self._in_raw if RAW in sources]
        for profile in (nowhere, *listed.values()):
            done = np.concatenate([done[:0], *(each.strings.keys() for each in found)])
            found.append(judge(profile.strings, nowhere, done))
        strings = join_strings([each.strings for each in found])
        sums = tally(strings.keys(), np.concatenate([each.probabilities for each in found])).sums
        strings, counts = strings.distinct()
        return Guesses(strings, sums[:, 0] / counts)
