"""The ``counts`` stage: n-grams of the unlabelled text and of the pairs, and the pairs' links."""

from functools import partial
from pathlib import Path

from cascade.alignment.bitext import Links, bitext_of
from cascade.corpus.merging import merge_files
from cascade.corpus.shards import Shard, load_symbols, shard_paths
from cascade.evidence.ngrams import FEWEST, count_shard_grams
from cascade.methods.best.link_statistics import count_links
from cascade.pipeline.stage import Context, Summary

LINKS = "links"
#: Raw text of this many characters also says much about text that is not in it.
LARGE_RAW = 3_000_000


def run(context: Context) -> Summary:
    """Write the Grams of each kind of text that the run has, and the link counts."""
    summary, pairs = Summary(), shard_paths(context.input("corpus/pairs"))
    background, raw = (
        shard_paths(context.input("corpus/raw") / part) for part in ("background", "target")
    )
    is_large = sum(len(load_symbols(path)) for path in raw) >= LARGE_RAW
    for name, texts in (("background", background), ("parallel", pairs), ("raw", raw * is_large)):
        if texts:
            grams = count_shard_grams(texts, FEWEST, context.scratch, context.map)
            grams.save(context.output / f"{name}.npz")
            summary.counts[f"n-grams of {name}"] = len(grams.packed)
    if pairs:
        count = partial(_count_links, context.input("align"), context.scratch)
        parts = context.map(count, pairs, "Counting links")
        merge_files(parts, context.output / LINKS, context.map, FEWEST)
    return summary


def _count_links(links: Path, scratch: Path, path: Path) -> Path:
    shard = Shard.load(path)
    counts = count_links(shard.symbols, bitext_of(shard), Links.load(links / path.name))
    return counts.save(scratch / f"links-{path.stem}")
