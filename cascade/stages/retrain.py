"""The ``retrain`` stage: a CRF of the silver corpus."""

from collections.abc import Iterator

import numpy as np

from cascade.corpus.shards import load_symbols, shard_paths
from cascade.pipeline.stage import Context, Summary
from cascade.stages.baseline import with_crfsuite
from cascade.store.releases import MODEL
from cascade.tagger.examples import Labelled, labelled
from cascade.tagger.native import Training, train_streaming
from cascade.text.encoded import Gold, join_gold

#: Shards shuffled together. Each tends to be of one domain.
_BATCH = 4


def silver_training(context: Context) -> Training:
    """The native trainer's settings for silver text."""
    return Training(epochs=context.config.silver.epochs, seed=context.config.seed)


def run(context: Context) -> Summary:
    """Train on the cascade's cut of the pairs."""
    how, pairs = silver_training(context), shard_paths(context.input("corpus/pairs"))
    cuts = shard_paths(context.input("decode/silver"))

    def read(shard: int) -> Gold:
        return Gold(load_symbols(pairs[shard]), np.load(cuts[shard]))

    def batches(epoch: int) -> Iterator[list[Labelled]]:
        order = np.random.default_rng([how.seed, epoch]).permutation(len(pairs))
        for start in range(0, len(order), _BATCH):
            context.progress("Training", epoch * len(order) + start, how.epochs * len(order))
            yield [labelled(read(shard)) for shard in order[start : start + _BATCH]]

    if context.config.silver.trainer == "crfsuite":
        model = with_crfsuite(context, join_gold(list(map(read, range(len(pairs))))), how.epochs)
    else:
        model = train_streaming(batches, how)
        context.progress("Training", how.epochs * len(pairs), how.epochs * len(pairs))
    model.save(context.output / MODEL)
    return Summary({"features": len(model.keys)})
