"""The ``tune`` stage: normalise the features, then choose λ1 and λ2 on the paper's grid.

Each value is tried in full: decode a sample of the pairs, train a silver CRF on the result,
interpolate it with the gold CRF at its best weight, and score the dev text.
"""

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import NamedTuple

import numpy as np

from cascade.bilingual.decoding import Candidates, Cascade, Weights, choose
from cascade.pipeline.stage import Context, Curve, Summary, Table
from cascade.segmenter.chain import Chain
from cascade.stages.cascade_inputs import Inputs, save_weights
from cascade.stages.gold import GoldFolder
from cascade.stages.interpolate import SHARES
from cascade.stages.retrain import gold_beside_silver, silver_training
from cascade.stages.threads import map_here
from cascade.stages.translation import baseline_chain
from cascade.tagger.examples import Examples, labelled, make_examples, one_hot
from cascade.tagger.mixing import mixing_curve, peak
from cascade.tagger.native import Trainer, Training
from cascade.text.alphabet import PAD
from cascade.text.encoded import Gold
from cascade.text.kernels import Array
from cascade.text.keys import Numbering
from cascade.text.tags import tags_of

GRID = tuple(step / 10 for step in range(11))
#: The sample is the head of each of at most this many shards, spread over the corpus.
_SHARDS = 32


class _Trial(NamedTuple):
    """What every trial shares: the features of the sample, then of any gold text beside it."""

    baseline: Path
    dev: Gold
    symbols: Array
    keys: Array
    examples: Examples
    how: Training


def run(context: Context) -> Summary:
    """Write the cascade's weights."""
    config, inputs, summary = context.config, Inputs.of(context), Summary()
    names = inputs.names()[:: -(-len(inputs.names()) // _SHARDS)]
    share = -(-config.tune.pairs // len(names))
    sample = map_here(context, partial(_open, inputs, share), names, "Sampling")
    weights = _normalise(sample, config.cascade.features, config.cascade.beam)
    symbols = np.concatenate([each.symbols for each in sample])
    numbering, how = Numbering(), silver_training(context)
    texts = [Gold(symbols, symbols == PAD), gold_beside_silver(context)]
    examples = make_examples([labelled(text) for text in texts], numbering)
    trial = _Trial(inputs.baseline, GoldFolder(context).dev, symbols, numbering.keys, examples, how)

    def settle(name: str, given: float | None, score: Callable[[float], float]) -> float:
        if given is not None:
            return given
        curve = list(zip(GRID, map_here(context, score, GRID, f"Trying {name}"), strict=True))
        summary.curves.append(Curve(name, curve, peak(curve)[0]))
        return peak(curve)[0]

    lambda1 = settle("λ1", config.tune.lambda1, partial(_try_inner, trial, sample, weights))
    weights = weights._replace(lambda1=lambda1)
    lists = map_here(context, partial(_candidates, inputs, weights), sample, "Forced decoding")
    found = Candidates(
        np.concatenate([each.cuts for each in lists], axis=1),
        *(np.concatenate(field) for field in list(zip(*lists, strict=True))[1:]),
    )
    weights = weights._replace(sentence_deviation=_spread(found))
    lambda2 = settle("λ2", config.tune.lambda2, partial(_try_outer, trial, found, weights))
    weights = weights._replace(lambda2=lambda2)
    save_weights(weights, context.output)

    summary.counts = {
        "pairs in the sample": len(found.inner),
        "λ1": lambda1,
        "λ2": lambda2,
        "word bonus": round(weights.word_bonus, 3),
        "per cent of pairs forced with no back-off": round(100 * found.complete[:, 0].mean(), 1),
    }
    rows = [[name, *moments] for name, moments in weights.moments.items()]
    summary.tables.append(Table("Normalisation", ["feature", "mean", "deviation"], rows))
    return summary


def _open(inputs: Inputs, pairs: int, name: str) -> Cascade:
    return inputs.open(name, pairs)[2]


def _normalise(sample: Sequence[Cascade], features: Sequence[str], beam: int) -> Weights:
    """Means and deviations over the CRF's own cut of the sample."""
    moments = {}
    for name in features:
        if name in sample[0].features:
            parts = [c.phrase_scores(name, c.own)[c.symbols[c.own] != PAD] for c in sample]
            if (scores := np.concatenate(parts)).std() > 0:
                moments[name] = (float(scores.mean()), float(scores.std()))
    crf = np.concatenate([each.crf_scores(each.own)[each.symbols != PAD] for each in sample])
    return Weights(0.0, 0.0, float(crf.std()), 1.0, moments, beam)


def _spread(found: Candidates) -> float:
    """The sentence score's deviation among the cuts of one pair: only that can change a choice."""
    scores = np.ma.masked_array(found.sentence, ~np.isfinite(found.inner))
    return float(np.sqrt(scores.var(axis=1).mean())) or 1.0


def _candidates(inputs: Inputs, weights: Weights, cascade: Cascade) -> Candidates:
    return cascade.candidates(weights, inputs.table())


def _try_inner(trial: _Trial, sample: Sequence[Cascade], weights: Weights, value: float) -> float:
    weights = weights._replace(lambda1=value)
    return _dev_f(trial, np.concatenate([c.candidates(weights, None).cuts[0] for c in sample]))


def _try_outer(trial: _Trial, found: Candidates, weights: Weights, value: float) -> float:
    return _dev_f(trial, choose(trial.symbols, found, weights._replace(lambda2=value))[0])


def _dev_f(trial: _Trial, ends: Array) -> float:
    allowed = np.concatenate([one_hot(tags_of(ends)), trial.examples.allowed[len(ends) :]])
    trainer = Trainer(trial.how)
    for _ in range(trial.how.epochs):
        trainer.epoch(trial.examples._replace(allowed=allowed), len(trial.keys))
    silver = Chain(trainer.model(trial.keys))
    return peak(mixing_curve(baseline_chain(trial.baseline), silver, trial.dev, SHARES))[1]
