"""Scores of true and of false cases for each of the cascade's sub-models."""

import numpy as np

from benchmarks.common import Bench, Run
from cascade.alignment.bitext import bitext_of
from cascade.corpus.gold import read_gold
from cascade.corpus.pairs import read_names
from cascade.corpus.shards import make_shard, shard_paths
from cascade.evidence.terms.arrays import couple_keys
from cascade.files.word_lists import read_dictionary, transliterated_names
from cascade.kernels.jit import Array
from cascade.methods.bilingual.semantic_gap import closeness
from cascade.methods.bilingual.sentence_feature import FORCED_BEAM
from cascade.methods.bilingual.stages.semantic_gap import count_pairs, embeddings
from cascade.methods.bilingual.stages.transliterate import DIRECTIONS
from cascade.methods.bilingual.transliteration import (
    Direction,
    english_letters,
    pinyin_letters,
    similarity,
)
from cascade.text.encoded import encode_gold
from cascade.text.keys import span_keys
from cascade.translation.forced import Own, needed_keys, score_cuts
from cascade.translation.stored_table import PhraseTable

CEDICT = "lexicon/cedict.txt.gz"


def transliteration(bench: Bench, run: Run) -> tuple[Array, Array]:
    """CC-CEDICT's names of which neither side was trained on, against another's English."""
    trained = {side for name in read_names(bench.data / "lexicon/names.tsv.gz") for side in name}
    names = [
        n
        for n in transliterated_names(read_dictionary(bench.data / CEDICT))
        if not trained & set(n)
    ]
    spelled = [(pinyin_letters(chinese), english_letters(english)) for chinese, english in names]
    # Chinese names in pinyin would be too easy.
    pinyin, english = zip(
        *(name for name in spelled if all(name) and name[0] != name[1]), strict=True
    )
    forth, back = (Direction.load(run.stages["transliterate"].folder / name) for name in DIRECTIONS)
    as_english, as_pinyin = forth.convert(pinyin), back.convert(english)

    def scores(partners: Array) -> Array:
        pairs = enumerate(partners.tolist())
        return np.array(
            [similarity(pinyin[a], english[b], as_english[a], as_pinyin[b]) for a, b in pairs]
        )

    return scores(np.arange(len(pinyin))), scores(np.random.default_rng(1).permutation(len(pinyin)))


def semantic_gap(bench: Bench, run: Run) -> tuple[Array, Array]:
    """CC-CEDICT's one-word glosses that were never a span, against another entry's gloss."""
    entries = read_dictionary(bench.data / CEDICT)
    glossed = ((e.word, gloss.removeprefix("to ")) for e in entries for gloss in e.glosses)
    words, glosses = zip(*sorted({pair for pair in glossed if pair[1].isalpha()}), strict=True)
    bitext = bitext_of(make_shard(words, [[gloss] for gloss in glosses], np.zeros(0)))
    chinese = span_keys(bitext.source, *bitext.source_bounds.T.copy())
    english = bitext.target[bitext.target_bounds[:, 0]]
    folder = {name: stage.folder for name, stage in run.stages.items()}
    shards = shard_paths(folder["corpus"] / "pairs")
    seen = np.concatenate([count_pairs(folder["phrases"], folder["embed"], p).keys for p in shards])
    mapped = embeddings(folder["semantic-gap"])
    rows, others = mapped[0].rows(chinese), mapped[1].rows(english)
    kept = (rows >= 0) & (others >= 0) & ~np.isin(couple_keys(rows, others), seen)
    shuffled = np.random.default_rng(1).permutation(english[kept])
    return closeness(*mapped, chinese[kept], english[kept]), closeness(
        *mapped, chinese[kept], shuffled
    )


def forced_decoding(bench: Bench, run: Run) -> tuple[Array, Array]:
    """The gold cuts of the PUD treebank, against the same with one boundary moved by one unit."""
    chinese, english = (
        list(read_gold(bench.data / f"gold/ud/{n}_pud.conllu.gz")) for n in ("zh", "en")
    )
    table, random = PhraseTable(run.stages["translation"].folder), np.random.default_rng(1)
    own = Own(*[np.zeros(0, np.int64)] * 3, np.zeros(0, np.int32))  # type: ignore[call-arg]
    scores = []
    for words, translation in zip(chinese, english, strict=True):
        bitext = bitext_of(make_shard(["".join(words)], [translation], np.zeros(0)))
        gold = encode_gold([words])
        cuts = np.stack([gold.ends[gold.symbols != 0]] * 2)
        movable = np.flatnonzero(cuts[0, :-2] != cuts[0, 1:-1])
        if len(movable):
            at = random.choice(movable)
            cuts[1, at : at + 2] = ~cuts[1, at : at + 2]
            pair = bitext.source[:-1], bitext.target[:-1], cuts
            scores.append(score_cuts(table.part(*needed_keys(*pair)), own, *pair, FORCED_BEAM)[0])
    return np.array(scores)[:, 0], np.array(scores)[:, 1]
