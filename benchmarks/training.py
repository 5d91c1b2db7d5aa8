"""Time and memory of whole runs of ``cascade train``. The tables share their runs."""

import argparse
from collections.abc import Callable, Mapping
from functools import cache
from pathlib import Path

import psutil

from benchmarks.cold_runs import RELEASE, Cold, manifests, resized, train
from benchmarks.common import Bench, heading, row
from benchmarks.timing import machine, python
from benchmarks.translations import PKU_TEST, with_pairs
from cascade.store.releases import MODEL

PAPER_PAIRS = 2_200_000
#: The corpus and the cluster of the estimate.
HUGE_PAIRS, HUGE_CORES = 100_000_000, 32
#: The stages that work shard by shard, with whatever else they do.
SHARD_STAGES = (
    "corpus",
    "align",
    "phrases",
    "transliterate",
    "embed",
    "semantic-gap",
    "translation",
    "decode",
)


@cache
def _compile(bench: Bench, release: bool) -> None:
    """A small run, so that no timed one waits for the compiler."""
    data = with_pairs(bench) | bench.pku(share=100)
    data["parallel"] = resized(bench, "pairs-few", 0.01)
    train(bench, "few", "bilingual", data, dask=False, release=release)


@cache
def _real(bench: Bench, dask: bool) -> Cold:
    _compile(bench, False)
    return train(bench, "real" + "-dask" * dask, "bilingual", with_pairs(bench), dask)


@cache
def _filled(bench: Bench, pairs: int) -> Path:
    """A folder of about so many pairs. Most are made up, so a model's F means nothing."""
    real = bench.run("bilingual", with_pairs(bench), until="corpus").last.summary.counts["pairs"]
    return resized(bench, "pairs-large", 1.015 * pairs / real)  # cleaning drops a few


@cache
def _large(bench: Bench, pairs: int, dask: bool, release: bool) -> Cold:
    _compile(bench, release)
    name = "large" + "-dask" * dask + "-release" * release
    data = with_pairs(bench) | {"parallel": _filled(bench, pairs)}
    return train(bench, name, "bilingual", data, dask, release)


def _store_gigabytes(run: Cold) -> float:
    files = (path for path in (run.workdir / "store").rglob("*") if path.is_file())
    return sum(path.stat().st_size for path in files) / 1e9


def _show(bench: Bench, runs: Mapping[str, Cold]) -> None:
    """Each run beside the first."""
    columns = "Pairs", "Seconds", "Times the first", "GB", "F", "Model, MB", "Store, GB"
    heading("Whole runs", "Run", "Workers", *columns)
    first = next(iter(runs.values()))
    for name, run in runs.items():
        model, workers = run.workdir / MODEL, "Dask" if run.workers else "default"
        costs = round(run.seconds), run.seconds / first.seconds, run.peak_bytes / 1e9
        sizes = model.stat().st_size / 1e6, _store_gigabytes(run)
        row(name, workers, run.pairs, *costs, bench.score(model, PKU_TEST).f, *sizes)
    staged = {name: run.stages for name, run in runs.items() if run.pairs}
    heading("By stage; stages that overlap share the cores and the memory", "Stage", *staged)
    for stage in next(iter(staged.values())):
        found = (stages.get(stage) for stages in staged.values())
        row(stage, *(f"{m.seconds:.0f} s, {m.peak_bytes / 1e9:.1f} GB" if m else "" for m in found))


def runs(bench: Bench) -> None:
    """``bilingual`` on all the real pairs, against ``supervised`` with CRFsuite."""
    default = _real(bench, False)
    supervised = train(bench, "supervised", "supervised", bench.pku(), dask=False)
    _show(bench, {"supervised": supervised, "bilingual": default, "on Dask": _real(bench, True)})


def paper(bench: Bench, pairs: int = PAPER_PAIRS) -> None:
    """The paper's number of pairs, against the first release. Both use their default workers."""
    now, then = _large(bench, pairs, False, False), _large(bench, pairs, False, True)
    on_dask = _large(bench, pairs, True, False)
    _show(bench, {"this code": now, f"commit {RELEASE}": then, "this code on Dask": on_dask})


def memory(bench: Bench, pairs: int = PAPER_PAIRS) -> None:
    """The peak of each process. CRFsuite sets one worker's, whatever the number of pairs."""
    both = _real(bench, True), _large(bench, pairs, True, False)
    heading("Peak memory, GB", "Process", *(f"{run.pairs:,} pairs" for run in both), "Growth")
    peaks = {
        "The largest Dask worker": [max(w.peak_bytes for w in run.workers) for run in both],
        "The smallest": [min(w.peak_bytes for w in run.workers) for run in both],
        "The run's own": [run.own.peak_bytes for run in both],
    }
    for name, (small, large) in peaks.items():
        row(name, small / 1e9, large / 1e9, f"{large / small - 1:+.0%}")


def estimate(bench: Bench, pairs: int = PAPER_PAIRS) -> None:
    """Arithmetic: a straight line through the two runs on Dask, though some stages stop growing."""
    small, large = _real(bench, True), _large(bench, pairs, True, False)

    def spread(run: Cold) -> float:
        return sum(worker.cpu_seconds for worker in run.workers) / 3600

    def at_huge(measure: Callable[[Cold], float]) -> float:
        slope = (measure(large) - measure(small)) / (large.pairs - small.pairs)
        return measure(large) + max(slope, 0) * (HUGE_PAIRS - large.pairs)

    def alone(run: Cold) -> float:
        return run.own.cpu_seconds / 3600

    sizes = (f"{size:,} pairs" for size in (small.pairs, large.pairs, HUGE_PAIRS))
    heading("On paper, by a straight line", "Measure", *sizes)
    measures = {
        "CPU hours of all the Dask workers": spread,
        "CPU hours of the run's own process": alone,
        "GB that the run's own process holds": lambda run: run.own.peak_bytes / 1e9,
        "GB of store": _store_gigabytes,
    }
    for name, measure in measures.items():
        row(name, measure(small), measure(large), at_huge(measure))
    hours = at_huge(spread) / HUGE_CORES + at_huge(alone)
    row(f"Hours with {HUGE_CORES} workers, if nothing overlaps", "", "", hours)


def cores(bench: Bench) -> None:
    """The shard stages again, one at a time: on all the cores, and held to one."""
    run, process = _real(bench, False), psutil.Process()
    allowed = process.cpu_affinity()

    def seconds(stage: str, on: list[int]) -> float:
        process.cpu_affinity(on)
        try:
            python("-m", "cascade", "train", run.config, "--only", stage, "--force")
        finally:
            process.cpu_affinity(allowed)
        return manifests(run.workdir)[stage].seconds

    times = {name: (seconds(name, allowed[:1]), seconds(name, allowed)) for name in SHARD_STAGES}
    times["all of these"] = tuple(map(sum, zip(*times.values(), strict=True)))
    heading("Seconds", "Stage", "One core", f"{len(allowed)} cores", "Ratio")
    for name, (alone, shared) in times.items():
        row(name, round(alone), round(shared), alone / shared)


def main() -> None:
    """Print the tables that the command line asks for, or all but ``cores``."""
    tables: dict[str, Callable[[], None]] = {
        "runs": lambda: runs(bench),
        "memory": lambda: memory(bench, given.pairs),
        "estimate": lambda: estimate(bench, given.pairs),
        "paper": lambda: paper(bench, given.pairs),
        "cores": lambda: cores(bench),
    }
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="the folder of public corpora")
    parser.add_argument("--workdir", type=Path, default=Path("runs/benchmarks"))
    parser.add_argument("--only", nargs="+", choices=list(tables), default=list(tables)[:-1])
    parser.add_argument("--pairs", type=int, default=PAPER_PAIRS, help="in the large corpus")
    given = parser.parse_args()
    bench = Bench(given.data, given.workdir)
    print(machine())
    for name in given.only:
        tables[name]()


if __name__ == "__main__":
    main()
