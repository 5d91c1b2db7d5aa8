import itertools

import numpy as np
import pytest
import regex
from hypothesis import given, settings
from hypothesis import strategies as st

from cascade.text.alphabet import code_points, fold, standard_alphabet
from cascade.text.encoded import encode, encode_gold
from cascade.text.tags import BMES, tags_of, word_f
from cascade.text.units import scan


def units(text):
    starts = scan(standard_alphabet(), code_points(text))[0].tolist()
    return [text[start:end] for start, end in itertools.pairwise(starts)]


@pytest.mark.parametrize(
    "expected",
    [
        "达|12.5%",
        "深|0.7|m",
        "１２．５％|的",
        "共|1,234,567.89|元",
        "100|，|200|人",
        "2023|,|2024",
        "在|12:30|和|2024-01-05|的|1/3",
        "第|3|.|条",
        "用|Python| |3.11|写",
        "café|和|Straße|和|don't",
        "见|https://example.com/a_(b)?x=1&y=2#z|。",
        "(|http://example.org/a|)|，|好",
        "去|www.example.de|.",
        "看|example.com/path|，|好",
        "寄|li.na+cws@mail.example.org|。",
        "a|@|b",
        "👨‍👩‍👧‍👦|👍🏽|🇨🇳|🇯🇵|1️⃣",
        "葛\U000e0100|𠮷|e\u0301",
        "a|\r\n|\n| | |b",
        "\ud83d|好",
    ],
)
def test_units(expected):
    assert units(expected.replace("|", "")) == expected.split("|")


TRICKY = (
    "a1. 中\r\n\t\u0301\u200d\ufe0f👩🏽🇨🇳\u0600\u1100\u1161\u11a8가क्षि\u0e33\U000e0067©ℹ\x00%@:/"
)


@settings(derandomize=True, deadline=None, max_examples=1000, database=None)
@given(st.text(TRICKY, max_size=10) | st.text(max_size=10))
def test_no_unit_ends_inside_a_grapheme_cluster(text):
    clusters = {match.end() for match in regex.finditer(r"\X", text)}
    assert set(itertools.accumulate(map(len, units(text)))) <= clusters


def test_width_and_script_share_symbols():
    assert fold("臺灣的頭髮，Ｘ２「裡」") == fold("台湾的头发,X2“里”")
    assert encode(["１９９８年ＡＢ"]).symbols.tolist() == encode(["2024年CD"]).symbols.tolist()
    assert fold("大") != fold("太")


def test_gold_words_become_tags():
    gold = encode_gold([["图书馆", "有", "12", "本"], ["好书"]])
    assert "".join(BMES[tag] for tag in tags_of(gold.ends)) == "BMESSSSBES"


def test_word_f_counts_whole_words():
    gold, other = encode_gold([["研究", "生命", "的"]]), encode_gold([["研究生", "命", "的"]])
    assert word_f(gold.symbols, gold.ends, other.ends) == pytest.approx(100 / 3)


def test_parts_cover_the_text_and_end_between_sentences():
    gold = encode_gold([["你好", "世界"]] * 7)
    parts = gold.parts(3)
    assert [part.symbols[-1] for part in parts] == [0, 0, 0]
    assert np.array_equal(np.concatenate([part.symbols for part in parts]), gold.symbols)
