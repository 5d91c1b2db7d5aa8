"""The built-in aligner on gold links appended to all the pairs, beside eflomal."""

import os
import subprocess
import sysconfig
import tempfile
import time
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np

from benchmarks.bilingual import data_of
from benchmarks.common import Bench, heading, main, row
from benchmarks.timing import versioned
from cascade.alignment.aligner import align
from cascade.alignment.bitext import Links
from cascade.corpus.shards import Shard, make_shard, shard_paths
from cascade.pipeline.settings import AlignSettings
from cascade.stages.align import STEM, bitext_of
from cascade.text.encoded import encode

#: The aligner's settings were chosen on this many of the gold pairs, the first.
DEV_PAIRS = 150
Pairs = Sequence[Sequence[tuple[int, int]]]


def error_rate(gold: Sequence[list[str]], links: Pairs) -> float:
    """AER in percent. A unit's link counts for its gold word."""
    hits = total = 0
    for (chinese, _, marked), cells in zip(gold, links, strict=True):
        owners = [
            n for n, word in enumerate(chinese.split(), 1) for _ in encode([word]).symbols[1:]
        ]
        found = {f"{owners[unit]}-{word + 1}" for unit, word in cells}
        sure, possible = set(marked.split()), set(marked.replace("p", "-").split())
        hits += len(found & sure) + len(found & possible)
        total += len(found) + len(sure & possible)
    return 100 - 100 * hits / total


def _built_in(shards: Sequence[Shard], scratch: Path) -> Pairs:
    paths = [bitext_of(shard, STEM).save(scratch / f"{n}.npz") for n, shard in enumerate(shards)]
    outputs = [path.with_suffix(".links.npz") for path in paths]
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        align(
            paths,
            outputs,
            scratch,
            lambda f, jobs, _: list(pool.map(f, jobs)),
            AlignSettings().threshold,
            1,
        )
    return [Links.load(outputs[0]).at(pair) for pair in range(len(shards[0].origins))]


def _eflomal(shards: Sequence[Shard], scratch: Path) -> Pairs:
    """One sampler, English cut to six letters, the intersection of both directions."""
    for name, sides in (("zh", [s.chinese for s in shards]), ("en", [s.english for s in shards])):
        lines = (" ".join(side.strings(*at)) for side in sides for at in side.bounds().tolist())
        (scratch / name).write_text("\n".join(lines).lower() + "\n", encoding="utf-8")
    options = "-s zh -t en -f forward -r reverse --n-samplers 1 --target-prefix 6"
    program = Path(sysconfig.get_path("scripts"), "eflomal-align")
    subprocess.run([program, *options.split()], cwd=scratch, check=True)
    both = zip(
        *((scratch / name).read_text().split("\n") for name in ("forward", "reverse")), strict=True
    )
    agreed = [set(a.split()) & set(b.split()) for a, b in list(both)[: len(shards[0].origins)]]
    return [[(int(a), int(b)) for a, b in (link.split("-") for link in links)] for links in agreed]


def aligners(bench: Bench) -> None:
    """Error rate and time."""
    text = (bench.data / "alignment/tsinghua450.tsv").read_text(encoding="utf-8")
    gold = [line.split("\t") for line in text.splitlines()]
    corpus = bench.run("bilingual", data_of(bench), until="corpus").last.folder
    shards = [make_shard([g[0] for g in gold], [g[1].split() for g in gold], np.zeros(len(gold)))]
    shards += map(Shard.load, shard_paths(corpus / "pairs"))
    heading("Aligners", "Aligner", "AER", f"AER after pair {DEV_PAIRS}", "Seconds", "CPU seconds")
    rivals = {"built-in": _built_in, versioned("eflomal"): _eflomal}
    for name, aligner in rivals.items():
        with tempfile.TemporaryDirectory(dir=bench.workdir) as scratch:
            start, cpu = time.perf_counter(), sum(os.times()[:4])
            links = aligner(shards, Path(scratch))
            costs = round(time.perf_counter() - start), round(sum(os.times()[:4]) - cpu)
        row(name, error_rate(gold, links), error_rate(gold[DEV_PAIRS:], links[DEV_PAIRS:]), *costs)


if __name__ == "__main__":
    main(__doc__, {"aligners": aligners})
