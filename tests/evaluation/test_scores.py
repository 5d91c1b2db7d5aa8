import numpy as np
import pytest

from cascade.errors import CascadeError
from cascade.evaluation.scores import count_entities, count_words, tagged_entities
from cascade.evaluation.significance import interval, paired_bootstrap


def cuts(*lines):
    return [line.split() for line in lines]


def test_scores_of_a_worked_example():
    gold = cuts("他 在 大学 教书", "中华人民共和国 很 大")
    predicted = cuts("他 在 大 学 教书", "中华人民共和国 很大")
    counts = count_words(gold, predicted, {"他", "在", "很", "大"})
    assert counts.sentences.tolist() == [[4, 5, 3], [3, 2, 1]]
    assert [counts.precision, counts.recall, counts.f] == pytest.approx(3 * [400 / 7])
    assert (counts.oov_recall, counts.iv_recall) == pytest.approx((200 / 3, 50))
    assert counts.oov_rate == pytest.approx(300 / 7)
    assert counts.recall_by_length == {1: 50, 2: 50, 5: 100}


def test_a_word_counts_only_in_its_own_place():
    assert count_words(cuts("大 大大"), cuts("大大 大")).f == 0


def test_widths_are_folded_and_white_space_is_no_word():
    counts = count_words([["12", "Ａ"]], [["12", " ", "Ａ"]], {"１２", "A"})
    assert (counts.f, counts.oov_rate) == (100, 0)


def test_nothing_scores_zero():
    assert (count_words([], []).f, interval(count_words([], []))) == (0, (0, 0))


@pytest.mark.parametrize("predicted", [cuts("你 们"), cuts("你 好", "吗")])
def test_other_text_is_refused(predicted):
    with pytest.raises(CascadeError):
        count_words(cuts("你好"), predicted)


def test_an_entity_needs_its_label_and_both_ends():
    gold = tagged_entities(
        "张三李四在北京", ["B-PER", "I-PER", "B-PER", "I-PER", "O", "I-LOC", "I-LOC"]
    )
    assert gold == [("张三", "PER", 0, 2), ("李四", "PER", 2, 4), ("北京", "LOC", 5, 7)]
    counts = count_entities([gold], [[("张三", "PER", 0, 2), ("北京", "ORG", 5, 7)]])
    assert (counts.precision, counts.f) == (50, 40)


def with_errors(wrong):
    """One-word sentences, those marked in ``wrong`` having the word's two letters apart."""
    return count_words([["ab"]] * len(wrong), [["a", "b"] if bad else ["ab"] for bad in wrong])


def test_the_interval_matches_the_normal_approximation():
    counts = with_errors(np.arange(2000) < 200)
    low, high = interval(counts)
    share = 0.9
    slope = 400 * 1.5 / (3 - share) ** 2
    expected = 2 * 1.96 * slope * (share * (1 - share) / 2000) ** 0.5
    assert low < counts.f < high
    assert high - low == pytest.approx(expected, rel=0.1)


def test_the_paired_test_sees_a_steady_gain_and_not_a_reshuffle():
    position = np.arange(1000)
    base, better = with_errors(position < 100), with_errors(position < 85)
    gain = paired_bootstrap(better, base)
    assert 0 < gain.low < gain.delta < gain.high
    assert gain.p < 0.01
    assert paired_bootstrap(base, better).delta == -gain.delta
    assert paired_bootstrap(better, base) == gain
    assert paired_bootstrap(with_errors(position >= 902), base).p > 0.5
    assert paired_bootstrap(base, base) == (0, 0, 0, 1)
