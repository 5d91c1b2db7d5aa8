import itertools
import random

import numpy as np
import pytest

from cascade.alignment.bitext import Bitext, Links
from cascade.methods.bilingual.beam import Inner, best_cuts, word_scores
from cascade.methods.bilingual.links_feature import Precedents
from cascade.methods.bilingual.own_cut import load_chain
from cascade.methods.bilingual.semantic_gap import Embedding, closeness, train_mapper
from cascade.methods.bilingual.submodels import SubModels, load_weights
from cascade.methods.bilingual.transliteration import Direction, english_letters, pinyin_letters
from cascade.text.counts import tally
from cascade.text.encoded import encode_gold
from cascade.text.keys import build_table
from cascade.text.tags import BMES, open_transitions, tags_of
from cascade.translation.extraction import phrase_keys
from cascade.translation.spans import LONGEST, find_spans, is_one_to_many, probabilities
from tests import tiny
from tests.models import results


@pytest.mark.parametrize("seed", range(20))
def test_spans_equal_the_papers_conditions(seed):
    rng = random.Random(seed)
    cells = {
        (n, min(5, max(0, n // 2 + rng.choice([0, 0, 0, 1, -2]))))
        for n in rng.choices(range(11), k=9)
    }
    chinese, english = {s for s, _ in cells}, {t for _, t in cells}
    expected = [
        (a, b + 1, c, d + 1)
        for a, b, c, d in itertools.product(chinese, chinese, english, english)
        if 0 <= b - a < LONGEST[0] and 0 <= d - c < LONGEST[1]
        if all((a <= s <= b) == (c <= t <= d) for s, t in cells)
    ]
    spans = find_spans(Bitext.of([([1] * 11, [1] * 6)]), Links.of([sorted(cells)]))
    assert sorted(map(tuple, spans[:, 1:].tolist())) == sorted(expected)


def test_a_span_is_scored_without_its_own_occurrence():
    bitext = Bitext.of([([1, 2], [9])] * 3 + [([3, 4], [9])])
    spans = find_spans(bitext, Links.of([[(0, 0), (1, 0)]] * 4))
    pairs, _, targets = (build_table(*tally(keys)) for keys in phrase_keys(bitext, spans))
    assert is_one_to_many(spans).all()
    assert probabilities(bitext, spans, pairs, targets).tolist() == [0.5, 0.5, 0.5, 0]


@pytest.mark.parametrize("with_phrases", [False, True])
@pytest.mark.parametrize("seed", range(8))
def test_the_beam_equals_brute_force(seed, with_phrases):
    rng, length = np.random.default_rng(seed), 1 + seed
    crf, words, phrases = (rng.random((length, width), np.float32) for width in (4, 9, 9))
    phrases *= (rng.random(phrases.shape) < 0.4) * with_phrases
    moves = open_transitions(BMES) + rng.random((5, 5), np.float32)

    def score(ends):
        tags, edges = tags_of(np.array(ends)), [0, *(np.flatnonzero(ends) + 1)]
        total = crf[range(length), tags].sum() + sum(
            moves[a, b] for a, b in itertools.pairwise([4, *tags, 4])
        )
        for start, end in itertools.pairwise(edges):
            best = max(phrases[end - 1, end - first] for first in edges if first <= start)
            total += words[end - 1, end - start] + best - 0.7
        return total

    ranked = sorted(
        ((*cut, True) for cut in itertools.product([False, True], repeat=length - 1)), key=score
    )
    # A many-to-many span looks back, so only a beam that holds every cut is sure to be exact.
    beam = 128 if with_phrases else 5
    inner = Inner(crf, moves, np.zeros(length, np.int32), words, phrases, -0.7)
    cuts, scores = best_cuts(inner, 0, length, beam, np.inf)
    if not with_phrases:
        near = cuts[scores > scores[0] - 2]
        assert np.array_equal(best_cuts(inner, 0, length, beam, 2.0)[0][: len(near)], near)
    assert list(map(tuple, cuts.tolist()))[:5] == ranked[::-1][:5]
    assert scores == pytest.approx([score(cut) for cut in cuts], abs=1e-4)
    whole, best = word_scores(words, phrases, cuts[0])
    words[:], phrases[:] = 0, 0
    assert whole.sum() + best.sum() == pytest.approx(scores[0] - score(cuts[0]), abs=1e-4)


def test_with_both_weights_zero_the_cut_is_the_crfs_own():
    stages = results("bilingual")
    folders = {name: stage.folder for name, stage in stages.items()}
    folders["corpus/pairs"] = folders["corpus"] / "pairs"
    inputs = SubModels(
        folders["baseline"] / "model.cascade",
        folders,
        Precedents.of(encode_gold(tiny.gold(300, 1))),
    )
    cascade = inputs.open(inputs.shards()[0], None, load_chain(inputs.crf))
    tuned = load_weights(folders["tune"])

    def cut(weight):
        return cascade.cut(tuned._replace(lambda1=weight, lambda2=weight), inputs.table())[0]

    assert np.array_equal(cut(0.0), cascade.own)
    assert not np.array_equal(cut(10.0), cascade.own)


def test_names_are_transliterated_both_ways():
    folder = results("bilingual")["transliterate"].folder
    forth, back = (Direction.load(folder / f"to-{name}.npz") for name in ("english", "pinyin"))
    assert forth.convert([pinyin_letters("托维罗")]) == [english_letters("Tovíro")]
    assert back.convert([english_letters("Toviro")]) == [english_letters("tuoweiluo")]


def test_the_mapper_carries_over_to_words_that_it_never_saw():
    rng, keys = np.random.default_rng(1), np.arange(1, 201)
    vectors = rng.normal(size=(200, 8)).astype(np.float32)
    vectors /= np.linalg.norm(vectors, axis=1, keepdims=True)
    turned = vectors @ np.linalg.qr(rng.normal(size=(8, 8)))[0].astype(np.float32)
    pairs = np.stack([np.arange(150)] * 2, axis=1)
    mapped = train_mapper(Embedding(keys, vectors), Embedding(keys, turned), pairs, np.ones(150), 1)
    unseen = keys[150:]
    assert (
        closeness(*mapped, unseen, unseen) > closeness(*mapped, unseen, np.roll(unseen, 1))
    ).all()
    assert closeness(*mapped, np.array([999]), np.array([1])).tolist() == [0]
