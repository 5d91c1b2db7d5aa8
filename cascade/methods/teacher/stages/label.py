"""The ``label`` stage: the teacher's scores for the user's text, and for a part of the dev text."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path
from typing import NamedTuple, Self

import numpy as np

from cascade.corpus.sampling import sample_heads
from cascade.corpus.shards import RawShard, Shard, shard_paths
from cascade.kernels.jit import Array
from cascade.methods.teacher.doubts import doubted_spans
from cascade.methods.teacher.labels import DEV, DEV_ENDS, OWN, Labels
from cascade.methods.teacher.passages import passage_spans, spelled
from cascade.methods.teacher.scoring import (
    Passage,
    Scores,
    forget_teacher,
    key_of,
    score_into,
    stored_scores,
)
from cascade.methods.teacher.settings import TeacherSettings
from cascade.pipeline.gold_folder import GoldFolder, model_of
from cascade.pipeline.raw_sample import raw_sample
from cascade.pipeline.stage import Context, Summary
from cascade.segmenter.chain import Chain
from cascade.text.alphabet import PAD
from cascade.text.tags import BMES

#: The characters of raw text, and the pairs, among which passages are chosen.
_MOST_RAW, _MOST_PAIRS = 3_000_000, 100_000
#: With pairs too, raw text has first call on this share of the budget: it is what will be cut.
_RAW_SHARE = 0.75
#: Characters of dev text that judge the teacher.
_DEV = 20_000
#: A shard takes a few seconds, which is all that a killed run loses.
_SHARD_PASSAGES = 100


class Chosen(NamedTuple):
    """Some passages of a text."""

    text: RawShard
    spans: Array

    @classmethod
    def doubted(cls, student: Chain, text: RawShard, budget: int) -> Self:
        """Those that the student needs most."""
        return cls(text, doubted_spans(student, text.symbols, budget))

    @property
    def size(self) -> int:
        """The number of their units."""
        return int(np.diff(self.spans).sum())

    def passages(self) -> list[Passage]:
        """As the teacher reads them."""
        return [spelled(self.text, start, end) for start, end in self.spans.tolist()]

    def gather(self, values: Array, after_each: int) -> Array:
        """A value for each of their units, from one for each of the text's."""
        parts = (np.append(values[start:end], after_each) for start, end in self.spans.tolist())
        return np.concatenate([values[:0], *parts]).astype(values.dtype)


def run(context: Context) -> Summary:
    """Choose passages for the model of the first need, and score those that are new."""
    gold, summary = GoldFolder(context), Summary()
    raw, pairs = _own_passages(context, summary)
    dev = _spread(RawShard.of(["".join(words) for words in gold.sentences("dev")]))
    passages = [passage for each in (dev, raw, pairs) for passage in each.passages()]
    scores, new = _scores(context, passages)
    labels_of([raw, pairs], scores).save(context.output / OWN)
    labels_of([dev], scores).save(context.output / DEV)
    np.save(context.output / DEV_ENDS, dev.gather(gold.dev.ends, True))
    sizes = {"data.raw": raw.size, "the pairs": pairs.size, "the dev text": dev.size}
    summary.counts = {f"characters labelled in {name}": n for name, n in sizes.items() if n}
    summary.counts["characters that no earlier run had labelled"] = new
    return summary


def _own_passages(context: Context, summary: Summary) -> tuple[Chosen, Chosen]:
    """Those of ``raw`` and those of the pairs. What one leaves of its share goes to the other."""
    budget = context.config.section(TeacherSettings).label_characters
    student = Chain(model_of(context, context.stage.needs[0]))
    raw, pairs = raw_sample(context, _MOST_RAW, summary), _chinese(context.input("corpus/pairs"))
    for_pairs = min(len(pairs.symbols), round((1 - _RAW_SHARE) * budget))
    context.log("Choosing the passages to label")
    of_raw = Chosen.doubted(student, raw, budget - for_pairs)
    return of_raw, Chosen.doubted(student, pairs, budget - of_raw.size)


def _chinese(folder: Path) -> RawShard:
    """The Chinese side of the pairs, as a tagger sees it."""
    paths, parts = shard_paths(folder), [RawShard.of([])]
    for path, count in sample_heads(paths, _MOST_PAIRS) if paths else []:
        symbols, places = Shard.load(path).head(count).as_written()
        characters = np.zeros(len(symbols), np.uint32)
        characters[places] = RawShard.load(path).characters[: len(places)]
        parts.append(RawShard(symbols, characters))
    return RawShard.join(parts)


def _spread(text: RawShard) -> Chosen:
    return Chosen(text, passage_spans(text.symbols)[:: 1 + len(text.symbols) // _DEV])


def _scores(context: Context, passages: Sequence[Passage]) -> tuple[dict[bytes, Scores], int]:
    """The scores of these passages and of all earlier ones, and how many units were new."""
    teacher = context.input("teach")
    kept = context.kept_folder(score_into, sorted(teacher.iterdir()), None)
    stored, distinct = stored_scores(kept), dict.fromkeys(passages)
    new = [passage for passage in distinct if key_of(passage) not in stored]
    context.log(f"Passages: {len(new):,} to label, {len(distinct) - len(new):,} already stored")
    shards = [new[at : at + _SHARD_PASSAGES] for at in range(0, len(new), _SHARD_PASSAGES)]
    try:
        context.map(partial(score_into, teacher, kept), shards, "Labelling")
    finally:
        forget_teacher()
    return stored_scores(kept), sum(map(len, new))


def labels_of(texts: Sequence[Chosen], scores: dict[bytes, Scores]) -> Labels:
    """The chosen passages one after another, with their scores."""
    symbols = np.concatenate([each.gather(each.text.symbols, PAD) for each in texts])
    table = np.zeros((len(symbols), len(BMES)), np.float32)
    found = [scores[key_of(passage)] for each in texts for passage in each.passages()]
    table[symbols != PAD] = np.concatenate([table[:0], *found])
    return Labels(symbols, table)
