"""The ``align`` stage: links for each shard, from the built-in aligner or another's output."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np

from cascade.alignment.aligner import align
from cascade.alignment.bitext import Bitext, Links
from cascade.alignment.formats import Link, read_links
from cascade.corpus.pairs import Pair, pair_sources, read_pairs
from cascade.corpus.shards import Shard, shard_paths
from cascade.errors import CascadeError
from cascade.pipeline.stage import Context, Summary

#: English words are cut to this many letters, which serves as a stemmer.
STEM = 5


def bitext_of(shard: Shard, stem: int | None = None) -> Bitext:
    """A shard's Chinese units against its English words."""
    chinese, english = shard.chinese, shard.english
    return Bitext(chinese.keys(stem), english.keys(stem), chinese.bounds(), english.bounds())


def run(context: Context) -> Summary:
    """Align with the built-in aligner."""
    shards = shard_paths(context.input("corpus/pairs"))
    jobs = [(path, context.scratch / path.name) for path in shards]
    bitexts = context.map(_write_bitext, jobs, "Stemming")
    outputs = [context.output / path.name for path in shards]
    threshold, seed = context.config.align.threshold, context.config.seed
    align(bitexts, outputs, context.scratch, context.map, threshold, seed)
    return _summary(context.output)


def _write_bitext(job: tuple[Path, Path]) -> Path:
    return bitext_of(Shard.load(job[0]), STEM).save(job[1])


def ingest(context: Context) -> Summary:
    """Read links made elsewhere, passing over those of pairs that cleaning dropped."""
    given = _given_links(context)
    for path in shard_paths(context.input("corpus/pairs")):
        shard, links = Shard.load(path), []
        spans = zip(shard.chinese.bounds().tolist(), shard.english.bounds().tolist(), strict=True)
        for origin, (chinese, english) in zip(shard.origins.tolist(), spans, strict=True):
            pair, offsets = next((pair, found) for at, pair, found in given if at == origin)
            units = _token_at(shard.chinese.strings(*chinese), pair.chinese)
            words = _token_at(shard.english.strings(*english), pair.english)
            cells = {(u, w) for a, b, c, d in offsets for u in units[a:b] for w in words[c:d]}
            links.append(sorted(cell for cell in cells if min(cell) >= 0))
        Links.of(links).save(context.output / path.name)
    for _ in given:
        pass  # the rest is read to have it checked
    return _summary(context.output)


def _given_links(context: Context) -> Iterator[tuple[list[int], Pair, list[Link]]]:
    encoding, files = context.config.data.encoding, context.files("alignments")
    sources = pair_sources(context.files("parallel"), encoding)
    if len(files) != len(sources):
        raise CascadeError(
            f"data.alignments has {len(files)} files, and data.parallel {len(sources)} corpora. "
            "Give one file of links for each, in the same order, or none at all."
        )
    for number, (path, source) in enumerate(zip(files, sources, strict=True)):
        for pair, links in read_links(path, read_pairs(source, encoding), encoding):
            yield [number, pair.index], pair, links


def _token_at(tokens: list[str], text: str) -> list[int]:
    """For each character of the text less its white space, its token, or -1 if it has none."""
    bare = "".join(text.split())
    owners, cursor = [-1] * len(bare), 0
    for number, token in enumerate(tokens):
        if (start := bare.find(token, cursor)) >= 0:
            cursor = start + len(token)
            owners[start:cursor] = [number] * len(token)
    return owners


def _summary(folder: Path) -> Summary:
    sizes = np.concatenate([np.diff(Links.load(path).offsets) for path in shard_paths(folder)])
    return Summary(
        counts={"links": int(sizes.sum()), "pairs with no link": int((sizes == 0).sum())}
    )
