"""The ``counts`` stage: n-grams of the background text and of the pairs, and the pairs' links."""

from functools import partial
from pathlib import Path

from cascade.alignment.bitext import Links
from cascade.bilingual.link_statistics import count_links
from cascade.corpus.shards import Shard, shard_paths
from cascade.monolingual.ngrams import count_grams
from cascade.pipeline.stage import Context, Summary
from cascade.stages.align import bitext_of
from cascade.stages.statistics import FEWEST
from cascade.text.counts import merge

LINKS = "links"


def run(context: Context) -> Summary:
    """Write ``background.npz`` and ``parallel.npz`` (Grams) and the link counts, where given."""
    summary, pairs = Summary(), shard_paths(context.input("corpus/pairs"))
    background = shard_paths(context.input("corpus/raw") / "background")
    for name, texts in (("background", background), ("parallel", pairs)):
        if texts:
            grams = count_grams(texts, FEWEST, context.scratch, context.map)
            grams.save(context.output / f"{name}.npz")
            summary.counts[f"n-grams of {name}"] = len(grams.packed)
    if pairs:
        count = partial(_count_links, context.input("align"), context.scratch)
        merge(context.map(count, pairs, "Counting links"), FEWEST).save(context.output / LINKS)
    return summary


def _count_links(links: Path, scratch: Path, path: Path) -> Path:
    shard = Shard.load(path)
    counts = count_links(shard.symbols, bitext_of(shard), Links.load(links / path.name))
    return counts.save(scratch / f"links-{path.stem}")
