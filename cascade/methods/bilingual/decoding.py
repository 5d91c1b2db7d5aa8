"""The cascade over one shard: N best cuts under the inner model, re-ranked by the outer.

Chen and Xu's Eq. 14 and 16, multiplied through by the CRF's deviation so that its scores stay as
they are. Centring a feature costs each word the same amount, which is kept apart as the word bonus.
"""

from collections.abc import Mapping
from functools import cached_property
from typing import NamedTuple

import numpy as np

from cascade.alignment.bitext import Links, bitext_of
from cascade.corpus.shards import Shard
from cascade.kernels.jit import Array, kernel
from cascade.methods.bilingual.beam import Inner, best_cuts, word_scores
from cascade.methods.bilingual.features import LINKS, MANY_TO_MANY
from cascade.methods.bilingual.links_feature import Precedents, gap_scores
from cascade.methods.bilingual.own_cut import unit_scores
from cascade.methods.bilingual.sentence_feature import all_needed_keys, force_all, own_phrases
from cascade.segmenter.chain import Chain, best_cut
from cascade.text.alphabet import PAD
from cascade.text.tags import E, tags_of
from cascade.translation.forced import Own
from cascade.translation.spans import LONGEST, Scored
from cascade.translation.stored_table import PhraseTable

#: Deviations of the sentence score that a cut is allowed to make up. Twice as many would change
#: the cut of one pair in 250, and take a third longer.
_REACH = 2


class Weights(NamedTuple):
    """The cascade's weights, and what its features are normalised by."""

    lambda1: float
    lambda2: float
    crf_deviation: float
    sentence_deviation: float
    #: Each inner feature in use, and its weight beside the others.
    features: dict[str, float]
    #: The mean and deviation over words of each phrase feature in use.
    moments: dict[str, tuple[float, float]]
    beam: int

    def of(self, feature: str) -> float:
        """What an inner feature's raw score is multiplied by."""
        deviation = self.moments[feature][1] if feature in self.moments else 1.0
        return self.lambda1 * self.features.get(feature, 0.0) * self.crf_deviation / deviation

    @property
    def word_bonus(self) -> float:
        """What centring the phrase features adds for each word."""
        return -sum(self.of(name) * mean for name, (mean, _) in self.moments.items())

    @property
    def of_sentence(self) -> float:
        """What the forced decoder's score is multiplied by."""
        return self.lambda2 * self.crf_deviation / self.sentence_deviation

    @property
    def reach(self) -> float:
        """A cut this far behind under the inner model is not worth forcing."""
        return _REACH * self.lambda2 * self.crf_deviation


class Candidates(NamedTuple):
    """``cuts[n]`` is the n-th best cut of every pair; the rest are by pair and n."""

    cuts: Array
    #: Minus infinity where a pair has fewer cuts.
    inner: Array
    sentence: Array
    complete: Array


@kernel
def _n_best(inner: Inner, bounds: Array, beam: int, reach: float) -> tuple[Array, Array]:
    cuts, scores = np.ones((beam, len(inner.crf)), np.bool_), np.full((len(bounds), beam), -np.inf)
    for pair, (start, end) in enumerate(bounds):
        found, totals = best_cuts(inner, start, end, beam, reach)
        for rank in range(len(found)):
            scores[pair, rank] = totals[rank]
            for unit in range(start, end):
                cuts[rank, unit] = found[rank, unit - start]
    return cuts, scores


class Cascade:
    """Everything known about one shard's pairs."""

    def __init__(
        self,
        shard: Shard,
        links: Links,
        crf: Chain,
        features: Mapping[str, Scored],
        precedents: Precedents,
    ) -> None:
        self.shard, self.links, self.features = shard, links, features
        self.symbols, self.bitext = shard.symbols, bitext_of(shard)
        self._transitions = crf.model.transitions
        self._scores = unit_scores(crf, shard)
        self._gaps = gap_scores(self.symbols, self.bitext, links, precedents)
        #: The CRF's own cut.
        self.own = best_cut(self.symbols, self._scores, self._transitions)

    def crf_scores(self, ends: Array) -> Array:
        """Eq. 1 at each unit under a cut. A line end holds the transition out of its sentence."""
        is_unit = self.symbols != PAD
        tags = np.where(is_unit, tags_of(ends), 4)
        emitted = np.take_along_axis(self._scores, (tags % 4)[:, None], axis=1)[:, 0] * is_unit
        return np.asarray(emitted + self._transitions[np.roll(tags, 1), tags])

    def phrase_scores(self, feature: str, ends: Array) -> Array:
        """A phrase feature's raw score for each word of a cut, and 0 for each line end."""
        table = self._table({feature: 1.0})
        return word_scores(table, table, ends)[feature == MANY_TO_MANY]

    def _table(self, weights: Mapping[str, float]) -> Array:
        table = np.zeros((len(self.symbols), LONGEST[0] + 1), np.float32)
        for name, weight in weights.items():
            starts, ends, scores = self.features[name]
            table[ends - 1, ends - starts] += np.float32(weight) * scores
        return table

    def inner(self, weights: Weights) -> Inner:
        """The inner model's tables."""
        stops = np.flatnonzero(self.own)
        lengths = np.zeros(len(self.own), np.int32)
        lengths[stops] = np.diff(stops, prepend=-1)
        words = {name: weights.of(name) for name in weights.moments}
        phrases = {MANY_TO_MANY: words.pop(MANY_TO_MANY)} if MANY_TO_MANY in words else {}
        tables = self._table(words), self._table(phrases)
        scores = self._scores.copy()
        scores[:, E:] += np.float32(weights.of(LINKS)) * self._gaps[:, None]
        return Inner(scores, self._transitions, lengths, *tables, weights.word_bonus)

    @cached_property
    def _own_phrases(self) -> tuple[Own, Array]:
        return own_phrases(self.bitext, self.links, self.own)

    def force(self, table: PhraseTable, cuts: Array, counts: Array) -> tuple[Array, Array]:
        """Eq. 15 for the first ``counts[pair]`` cuts of each pair, and whether none backed off."""
        part = table.part(*all_needed_keys(self.bitext, cuts, counts))
        return force_all(part, *self._own_phrases, self.bitext, cuts, counts)

    def cut(self, weights: Weights, table: PhraseTable | None) -> tuple[Array, Array]:
        """The cascade's cut, and for each pair its rank under the inner model."""
        forces = weights.lambda2 and table is not None
        found = (
            self.candidates(weights, table, weights.reach) if forces else self.candidates(weights)
        )
        return choose(self.symbols, found, weights)

    def candidates(
        self, weights: Weights, table: PhraseTable | None = None, reach: float = np.inf
    ) -> Candidates:
        """The inner model's N best within ``reach`` of its best, and their sentence scores."""
        cuts, inner = _n_best(self.inner(weights), self.bitext.source_bounds, weights.beam, reach)
        if table is None:
            return Candidates(cuts, inner, np.zeros(inner.shape), np.zeros(inner.shape, bool))
        inner[inner < inner[:, :1] - reach] = -np.inf
        counts = np.isfinite(inner).sum(axis=1)
        if np.isfinite(reach):
            counts[counts == 1] = 0  # nothing to choose
        return Candidates(cuts, inner, *self.force(table, cuts, counts))


def choose(symbols: Array, candidates: Candidates, weights: Weights) -> tuple[Array, Array]:
    """The outer model's cut, and its rank under the inner model for each pair."""
    ranks = np.argmax(candidates.inner + weights.of_sentence * candidates.sentence, axis=1)
    pair_of = np.cumsum(symbols == PAD) - (symbols == PAD)
    return candidates.cuts[ranks[pair_of], np.arange(len(symbols))], ranks
