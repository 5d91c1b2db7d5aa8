"""The ``cotrain`` stage (Zhang et al. 2013): two taggers label each other's corpus.

Each tagger takes its label distributions from one corpus. The one kept is that of ``raw``.
"""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import NamedTuple

from cascade.corpus.merging import merge_files
from cascade.corpus.shards import load_symbols, shard_paths
from cascade.evidence import statistics
from cascade.evidence.columns import Column, combine
from cascade.evidence.ngrams import Grams
from cascade.methods.cotrain.labels import FEWEST, count_labels, label_columns
from cascade.methods.cotrain.settings import CotrainSettings
from cascade.methods.cotrain.stages.statistics import GRAMS
from cascade.pipeline.gold_folder import GoldFolder, model_of, training
from cascade.pipeline.stage import Context, Curve, Summary
from cascade.segmenter.chain import Chain
from cascade.segmenter.evidence import no_evidence
from cascade.segmenter.fast import Fast
from cascade.segmenter.model import ENTITIES, Model
from cascade.stages.baseline import entity_sentences
from cascade.store.releases import MODEL
from cascade.tagger.bio import encode_tagged, entity_f
from cascade.tagger.examples import Labelled, labelled, one_hot
from cascade.tagger.mixing import mix, peak
from cascade.tagger.native import Training, train
from cascade.tagger.pruning import prune
from cascade.text.tags import tags_of

_SHARES = (0.0, 0.15, 0.3, 0.5, 0.75, 1.0, 1.5)


class _Task(NamedTuple):
    """What is the same for every tagger."""

    baseline: Model
    text: Labelled
    static: list[Column]
    how: Training


def run(context: Context) -> Summary:
    """Go round until dev F stops rising."""
    gold, settings, raw = (
        GoldFolder(context),
        context.config.section(CotrainSettings),
        context.input("corpus/raw"),
    )
    baseline = model_of(context, "baseline")
    text, score = _gold_text(gold, baseline)
    static = _static_columns(context) if settings.static else []
    task = _Task(baseline, text, static, training(context))
    corpora = [paths for part in ("target", "background") if (paths := shard_paths(raw / part))]
    taggers, curve = [baseline] * len(corpora), [(0.0, score(baseline))]
    best = baseline
    for number in range(1, settings.rounds + 1 if settings.dynamic else 2):
        labellers = zip(corpora, reversed(taggers), strict=True)
        dynamic = (
            [_distributions(context, *each) for each in labellers] if settings.dynamic else [[]]
        )
        taggers = context.map_here(partial(_train, task), dynamic, f"Training, round {number}")
        curve.append((number, score(taggers[0])))
        if number > 1 and curve[-1][1] <= curve[-2][1]:
            break
        best, chosen = taggers[0], number
    curves = [Curve("round", curve, chosen)]
    if settings.mix:
        # Dense evidence starves the character features, and the baseline gives some back.
        points = [(share, score(mix([best, baseline], (1, share)))) for share in _SHARES]
        curves.append(Curve("weight of the baseline", points, peak(points)[0]))
        best = mix([best, baseline], (1, peak(points)[0]))
    if gold.of_entities:
        best.save(context.output / MODEL)
    else:
        gold.finish(best := prune(best, gold.dev), context.output)
    counts = {"features": len(best.keys), "dev F": round(score(best), 2)}
    return Summary(counts, curves=curves)


def _gold_text(gold: GoldFolder, baseline: Model) -> tuple[Labelled, Callable[[Model], float]]:
    """The training text, and the function that gives a model's dev F."""
    if not gold.of_entities:
        return labelled(gold.train), gold.dev_f
    text = encode_tagged(entity_sentences(gold, "train", "domain"), baseline.tags)
    dev = encode_tagged(entity_sentences(gold, "dev"), baseline.tags)
    examples = Labelled(text.symbols, one_hot(text.tags), no_evidence())
    return examples, lambda model: entity_f(dev.tags, Chain(model).tags(dev.symbols))


def _static_columns(context: Context) -> list[Column]:
    grams = Grams.load(context.input("statistics") / GRAMS)
    kinds = statistics.information_columns, statistics.punctuation_rate, statistics.accessor_variety
    return [column for kind in kinds for column in kind(grams)]


def _distributions(context: Context, corpus: list[Path], tagger: Model) -> list[Column]:
    decoder = Chain(tagger) if tagger.kind == ENTITIES else Fast(tagger)
    label = partial(_label, decoder, len(tagger.tags), context.scratch)
    by_kind = zip(*context.map_here(label, corpus, "Labelling"), strict=True)
    total = context.scratch / "labels"
    return label_columns([merge_files(each, total, context.map, FEWEST).load() for each in by_kind])


def _label(decoder: Chain | Fast, tag_count: int, scratch: Path, path: Path) -> list[Path]:
    symbols = load_symbols(path)
    tags = decoder.tags(symbols) if isinstance(decoder, Chain) else tags_of(decoder.ends(symbols))
    kinds = enumerate(count_labels(symbols, tags, tag_count))
    return [counts.save(scratch / f"labels-{path.stem}-{kind}") for kind, counts in kinds]


def _train(task: _Task, dynamic: list[Column]) -> Model:
    evidence = combine(task.static + dynamic)
    model = train([task.text._replace(evidence=evidence)], task.how, task.baseline.tags)
    return replace(model, kind=task.baseline.kind, evidence=evidence)
