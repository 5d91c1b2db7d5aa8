import itertools
import math
import re
from collections import Counter, defaultdict

import numpy as np
import pytest

from cascade.evidence.columns import column, combine, gram_strings, words_of
from cascade.evidence.held_out import Sightings, held_out_parts
from cascade.evidence.ngrams import count_grams, count_shard_grams
from cascade.evidence.statistics import mutual_information
from cascade.text.counts import serial
from cascade.text.encoded import encode, encode_gold
from cascade.text.keys import find_all
from tests.strings import LINES, spelled


def naive_neighbours():
    found = defaultdict(list)
    for line in (f"\n{line}\n" for line in LINES):
        for start, size in itertools.product(range(1, len(line)), range(1, 5)):
            if not re.search("[。\n]", gram := line[start : start + size]):
                found[gram].append((line[start - 1], line[start + size]))
    return found


def in_memory(_):
    return count_grams(encode(LINES).symbols, 2)


def in_seven_shards(folder):
    shards = [folder / f"{n}.npz" for n in range(7)]
    for n, path in enumerate(shards):
        np.savez(path, symbols=encode(LINES[n::7]).symbols)
    return count_shard_grams(shards, 2, folder, serial)


@pytest.mark.parametrize("count", [in_memory, in_seven_shards])
def test_counts_equal_a_naive_counters(count, tmp_path):
    grams, expected = count(tmp_path), {}
    for gram, around in naive_neighbours().items():
        sides = [Counter(side) for side in zip(*around, strict=True)]
        if len(around) >= 2:
            expected[gram] = (
                len(around),
                [len(side) for side in sides],
                [side["。"] + side["\n"] for side in sides],
                [max(side[sign] for sign in "甲乙丙丁龙") for side in sides],
            )
    rows = zip(*(field.tolist() for field in grams[1:]), strict=True)
    assert dict(zip(spelled(gram_strings(grams.packed)), rows, strict=True)) == expected


def test_mutual_information_of_unequal_parts():
    grams, count = (
        count_grams(encode(LINES).symbols),
        {g: len(n) for g, n in naive_neighbours().items()},
    )
    total = sum(count[sign] for sign in "甲乙丙丁龙")
    for gram, bits in zip(
        spelled(gram_strings(grams.packed)), mutual_information(grams), strict=True
    ):
        ratios = [
            count[gram] * total / count[gram[:at]] / count[gram[at:]] for at in range(1, len(gram))
        ]
        assert bits[: len(ratios)] == pytest.approx([math.log2(ratio) for ratio in ratios])


def test_each_part_sees_only_the_words_of_the_others():
    gold = encode_gold([["常见", "头一"], ["常见", "末尾"]])
    words = words_of(gold)
    evidence = combine([column(words.distinct()[0], 1, 0)])
    rows = find_all(evidence.lookup, words.keys())
    views = [
        view.codes[rows, 0].tolist()
        for _, view in held_out_parts(gold, evidence, [Sightings(0, words)], 2)
    ]
    assert views == [[1, 0, 1, 1], [1, 1, 1, 0]]
