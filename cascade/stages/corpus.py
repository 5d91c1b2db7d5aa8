"""The ``corpus`` stage: read every input, so that a bad file stops the run before long work.

Its output::

    gold/      train.txt, dev.txt, domain.txt; and ``entities`` if they hold BIO tags
    test/      a file for each test file
    pairs/     shards of cleaned pairs
    raw/       target/ and background/: shards of symbols
    lexicon/   words.tsv, names.tsv
"""

from functools import partial
from pathlib import Path

import numpy as np

from cascade.corpus.dictionary import Entry, read_dictionary, transliterated_names
from cascade.corpus.pairs import read_names
from cascade.corpus.raw import read_raw
from cascade.corpus.shards import RawShard, shard_paths
from cascade.errors import CascadeError
from cascade.pipeline.context import StageContext
from cascade.pipeline.stage import Summary
from cascade.stages.corpus_gold import write_gold
from cascade.stages.corpus_pairs import write_pairs
from cascade.stages.lines import write_lines

#: Characters in a shard of raw text.
RAW_SHARD = 1_000_000


def run(context: StageContext) -> Summary:
    """Read, clean and shard the data."""
    summary = Summary()
    for part in ("gold", "test", "pairs", "raw/target", "raw/background", "lexicon"):
        (context.output / part).mkdir(parents=True)
    held_out = write_gold(context, summary)
    _write_lexicon(context, summary)
    _write_raw(context, "raw", "target", summary)
    _write_raw(context, "background", "background", summary)
    if _files(context, "parallel"):
        write_pairs(context, held_out, summary)
    return summary


def _files(context: StageContext, entry: str) -> list[Path]:
    return context.files(entry) if entry in context.stage.data else []


def _write_lexicon(context: StageContext, summary: Summary) -> None:
    encoding, folder = context.config.data.encoding, context.output / "lexicon"
    files = _files(context, "dictionary")
    entries = [entry for path in files for entry in read_dictionary(path, encoding)]
    # Of a word's entries, a common one says more than a proper one.
    listed = sorted((e for e in entries if e.frequency != 0), key=lambda entry: not entry.proper)
    words = {entry.word: _traits(entry) for entry in listed}
    names = [name for path in _files(context, "names") for name in read_names(path, encoding)]
    names = names or list(transliterated_names(entries))
    write_lines(folder / "words.tsv", (f"{word}\t{traits}" for word, traits in words.items()))
    write_lines(folder / "names.tsv", ("\t".join(map("".join, map(str.split, n))) for n in names))
    for label, count in (("dictionary words", len(words)), ("names", len(names))):
        if count:
            summary.counts[label] = count


def _traits(entry: Entry) -> str:
    """What an entry tells of how word-like it is, as whole numbers."""
    glosses = entry.glosses
    traits = (
        entry.proper,
        any("idiom" in gloss for gloss in glosses),
        any(gloss.startswith("to ") for gloss in glosses),
        min((len(gloss.split()) for gloss in glosses), default=0),
        len(glosses),
        (entry.frequency or 0).bit_length(),
    )
    return " ".join(str(int(trait)) for trait in traits)


def _write_raw(context: StageContext, entry: str, part: str, summary: Summary) -> None:
    files, encoding = _files(context, entry), context.config.data.encoding
    if not files:
        return
    scan = partial(_scan_raw, encoding)
    pieces = context.map_files(scan, files, [1, encoding], f"Reading {entry}")
    paths = [path for piece in pieces for path in shard_paths(piece)]
    held: list[RawShard] = []
    shards = total = 0
    for path in paths:
        held.append(RawShard.load(path))
        total += int(np.count_nonzero(held[-1].symbols))
        if sum(len(each.symbols) for each in held) >= RAW_SHARD // 2 or path == paths[-1]:
            RawShard.join(held).save(context.output / "raw" / part / f"{shards:05}.npz")
            held, shards = [], shards + 1
    if not total:
        raise CascadeError(f"{files[0]}: data.{entry} holds no text. Add some, or remove it.")
    summary.counts[f"{entry} characters"] = total


def _scan_raw(encoding: str | None, path: Path, folder: Path) -> None:
    lines, size, shards = [], 0, 0
    for line in read_raw(path, encoding):
        lines.append(line)
        size += len(line)
        if size >= RAW_SHARD:
            RawShard.of(lines).save(folder / f"{shards:05}.npz")
            lines, size, shards = [], 0, shards + 1
    if lines:
        RawShard.of(lines).save(folder / f"{shards:05}.npz")
