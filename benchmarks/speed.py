"""Speed of segmenting and of the two trainers, each beside its peers in the same run."""

import os
import platform
import re
import statistics
import subprocess
import sys
import time
from collections.abc import Callable, Sequence
from functools import partial
from importlib.metadata import version
from itertools import islice
from pathlib import Path
from tempfile import TemporaryDirectory

import jieba
import rjieba

from benchmarks.common import Bench, heading, main, row
from cascade import Segmenter
from cascade.corpus.raw import read_raw

ROUNDS = 5
_RJIEBA_LOOP = """
import sys, rjieba
with open(sys.argv[1], encoding="utf-8") as lines:
    sys.stdout.writelines(" ".join(rjieba.cut(line.rstrip("\\n"))) + "\\n" for line in lines)
"""


def medians(jobs: dict[str, Callable[[], object]], rounds: int = ROUNDS) -> dict[str, float]:
    """Median seconds of each job. The jobs take turns, so that a busy moment is shared."""
    seconds: dict[str, list[float]] = {name: [] for name in jobs}
    for _ in range(rounds):
        for name, job in jobs.items():
            start = time.perf_counter()
            job()
            seconds[name].append(time.perf_counter() - start)
    return {name: statistics.median(times) for name, times in seconds.items()}


def models(bench: Bench) -> dict[str, Path]:
    """Models that have not seen ``raw/news``, the text to be cut."""
    more = {
        "dictionary": bench.data / "lexicon/cedict.txt.gz",
        "background": bench.data / "raw/encyclopedia.txt.gz",
    }
    more["raw"] = bench.unsegmented("gold/novel/dev.txt", "gold/novel/test.txt")
    return {
        "supervised": bench.run("supervised", bench.pku()).model,
        "best": bench.run("best", bench.pku() | more, best={"compare_sources": False}).model,
    }


def _each(cut: Callable[[str], object], lines: Sequence[str]) -> None:
    for line in lines:
        cut(line)


def _python(*arguments: str | Path, **environment: str) -> None:
    streams = {
        "stdin": subprocess.DEVNULL,
        "stdout": subprocess.DEVNULL,
        "stderr": subprocess.DEVNULL,
    }
    subprocess.run(
        [sys.executable, *arguments], check=True, env=os.environ | environment, **streams
    )


def cutting(bench: Bench) -> None:
    """``cut`` on paragraphs, sentences and clauses, and ``cut_batch`` on two threads."""
    paths, text = models(bench), list(islice(read_raw(bench.data / "raw/news.txt.gz"), 10_000))
    loaded = {name: Segmenter.load(path) for name, path in paths.items()}
    cuts = {name: each.cut for name, each in loaded.items()} | {
        f"rjieba {version('rjieba')}": rjieba.cut
    }
    size, title = (
        sum(map(len, text)) / 1e6,
        f"{platform.processor() or platform.machine()}, {os.cpu_count()} cores",
    )
    heading(
        f"Million characters a second; {title}", "Mean line", *cuts, f"jieba {version('jieba')}"
    )
    for marks in ("\n", "。！？", "。！？，；"):
        lines = [part for line in text for part in re.split(f"(?<=[{marks}])", line) if part]
        for cut in (*cuts.values(), jieba.lcut):
            cut(lines[0])
        seconds = medians({name: partial(_each, cut, lines) for name, cut in cuts.items()})
        seconds |= medians({"jieba": partial(_each, jieba.lcut, lines)}, rounds=1)
        row(round(1e6 * size / len(lines)), *(size / each for each in seconds.values()))
    heading("cut_batch", "Model", "MB", "One thread", "Two threads")
    for name, each in loaded.items():
        seconds = medians({str(jobs): partial(each.cut_batch, text, jobs=jobs) for jobs in (1, 2)})
        row(name, paths[name].stat().st_size / 1e6, *(size / time for time in seconds.values()))


def files(bench: Bench) -> None:
    """100 MB from file to file, and the time to the first word."""
    paths, text = models(bench), list(read_raw(bench.data / "raw/news.txt.gz"))
    large = bench.write("large.txt", text * round(1e8 / len("\n".join(text).encode())))
    segment = ("-m", "cascade", "segment", "-m", paths["supervised"], large)
    heading(f"Seconds for {large.stat().st_size / 1e6:.0f} MB", "Command", "Seconds")
    jobs = {f"cascade segment --jobs {n}": partial(_python, *segment, "--jobs", n) for n in "12"}
    for item in medians(
        {**jobs, "rjieba in a loop": partial(_python, "-c", _RJIEBA_LOOP, large)}, 3
    ).items():
        row(*item)
    first = "import sys, cascade; cascade.Segmenter.load(sys.argv[1]).cut('你好世界')"
    starts = {name: partial(_python, "-c", first, path) for name, path in paths.items()}
    starts |= {
        name: partial(_python, "-c", f"import {name}; list({name}.cut('你好世界'))")
        for name in ("jieba", "rjieba")
    }
    heading("From process start to the first word", "Segmenter", "Seconds")
    with TemporaryDirectory() as empty:
        cold = {
            "supervised, kernels not cached": partial(starts["supervised"], NUMBA_CACHE_DIR=empty)
        }
        for item in (medians({**starts}) | medians({**cold}, rounds=1)).items():
            row(*item)


def trainers(bench: Bench) -> None:
    """The ``baseline`` stage with each trainer, pruning included."""
    heading("Trainers on the PKU gold text", "Trainer", "Seconds", "GB", "F")
    for trainer in ("crfsuite", "native"):
        run = bench.run("supervised", bench.pku(), crf={"trainer": trainer})
        row(
            trainer,
            run.last.seconds,
            run.last.peak_bytes / 1e9,
            bench.score(run.model, "gold/pku/test.txt").f,
        )


if __name__ == "__main__":
    main(__doc__, {each.__name__: each for each in (cutting, files, trainers)})
