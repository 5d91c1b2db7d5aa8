"""The ``statistics`` stage: counts of the n-grams of the unlabelled text."""

from cascade.corpus.shards import shard_paths
from cascade.evidence.ngrams import FEWEST, count_shard_grams
from cascade.pipeline.stage import Context, Summary

GRAMS = "grams.npz"


def run(context: Context) -> Summary:
    """Write the Grams of ``raw`` and ``background`` together."""
    raw = context.input("corpus/raw")
    texts = shard_paths(raw / "target") + shard_paths(raw / "background")
    grams = count_shard_grams(texts, FEWEST, context.scratch, context.map)
    grams.save(context.output / GRAMS)
    return Summary({"n-grams": len(grams.packed)})
