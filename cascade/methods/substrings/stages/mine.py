"""The ``mine`` stage: the maximized substrings of the gold text and the unlabelled text."""

from functools import partial
from pathlib import Path

import numpy as np

from cascade.corpus.shards import load_symbols, shard_paths
from cascade.evidence.columns import Strings, column, join_strings
from cascade.kernels.jit import Array
from cascade.methods.substrings.mining import frequency_classes, mine
from cascade.methods.substrings.settings import SubstringsSettings
from cascade.pipeline.gold_folder import GoldFolder
from cascade.pipeline.stage import Context, Summary
from cascade.text.counts import tally

SUBSTRINGS = "substrings.npz"


def run(context: Context) -> Summary:
    """Write a Column of frequency classes. Each shard is mined in a pass of its own."""
    raw = context.input("corpus/raw")
    texts: list[Path | Array] = [GoldFolder(context).train.symbols]
    texts += shard_paths(raw / "target") + shard_paths(raw / "background")
    found = context.map(
        partial(_mine, context.config.section(SubstringsSettings).short_term_store), texts, "Mining"
    )
    strings = join_strings([each for each, _ in found])
    counts = tally(strings.keys(), np.concatenate([each for _, each in found])).sums[:, 0]
    column(strings.distinct()[0], frequency_classes(counts), 0).save(context.output / SUBSTRINGS)
    return Summary({"maximized substrings": len(counts)})


def _mine(short_term_store: bool, text: Path | Array) -> tuple[Strings, Array]:
    symbols = load_symbols(text) if isinstance(text, Path) else text
    strings, counts = mine(symbols, short_term_store)
    return join_strings([strings]), counts
