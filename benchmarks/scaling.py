"""Time and memory of ``cascade segment`` at a usual input and at ten times that."""

import random
import time
from itertools import islice
from pathlib import Path

from benchmarks.common import Bench, heading, main, row
from benchmarks.timing import peak_megabytes
from cascade import Segmenter
from cascade.corpus.raw import read_raw


def _cost(model: Path, *arguments: str | Path) -> str:
    start = time.perf_counter()
    megabytes = peak_megabytes("-m", "cascade", "segment", "-m", model, *arguments)
    return f"{time.perf_counter() - start:.1f} s, {megabytes} MB"


def growth(bench: Bench) -> None:
    """More lines, a longer line, and a larger dictionary."""
    model = bench.run("supervised", bench.pku(), crf={"trainer": "native"}).model
    lines = list(islice(read_raw(bench.data / "raw/news.txt.gz"), 30_000))
    line, rng = "".join("".join(lines).split())[:1_000_000], random.Random(1)
    short = bench.write("short.txt", lines[:100])

    def entries(count: int) -> Path:
        words = (
            "".join(chr(0x4E00 + rng.randrange(20_000)) for _ in range(4)) for _ in range(count)
        )
        return bench.write("entries.txt", (f"{word} 3 n" for word in words))

    heading("Cost of cascade segment", "Input", "Once", "Ten times")
    _cost(model, "--dict", entries(10), short)  # compiles
    row("30,000 lines", *(_cost(model, bench.write("lines.txt", lines * n)) for n in (1, 10)))
    row(
        "a line of 1M characters",
        *(_cost(model, bench.write("line.txt", [line * n])) for n in (1, 10)),
    )
    row("300,000 entries", *(_cost(model, "--dict", entries(300_000 * n), short) for n in (1, 10)))


def dictionary(bench: Bench) -> None:
    """Dev F with all of CC-CEDICT as hints and as orders."""
    model = bench.run("supervised", bench.pku(), crf={"trainer": "native"}).model
    heading("CC-CEDICT as a user dictionary", "Given as", "PKU dev F")
    row("nothing", bench.score(model, "gold/pku/dev.txt").f)
    for hints in (True, False):
        segmenter = Segmenter.load(model)
        segmenter.load_userdict(bench.data / "lexicon/cedict.txt.gz", hints=hints)
        row("hints" if hints else "orders", bench.score(segmenter.cut, "gold/pku/dev.txt").f)


if __name__ == "__main__":
    main(__doc__, {"growth": growth, "dictionary": dictionary})
