"""The built-in aligner: rounds of EM from IBM model 1 to an HMM with fertility, shard by shard."""

import shutil
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from cascade.alignment.bitext import Bitext, Links
from cascade.alignment.expectation import (
    FERTILITY,
    HMM,
    MODEL_ONE,
    Tables,
    decide,
    expect,
)
from cascade.alignment.hmm import MAX_FERTILITY, MAX_JUMP
from cascade.alignment.lexicon import UNIT, Types, number_types, read_lexicon, room_for, sum_counts
from cascade.corpus.merging import merge_files
from cascade.corpus.stored_counts import StoredCounts
from cascade.kernels.jit import Array
from cascade.text.counts import Counts, Mapper

#: The rounds. A corpus of fewer source tokens than _LARGE needs more of them to settle.
_LARGE, _SHORT_SCHEDULE = 3_000_000, (MODEL_ONE, MODEL_ONE, HMM, FERTILITY)
_LONG_SCHEDULE = (MODEL_ONE,) * 5 + (HMM,) * 3 + (FERTILITY,)
#: Links that every token is taken to have had with tokens at large.
_PRIOR_LINKS = 1.0
_PRIOR_FERTILITIES = 5.0
_NULL_WEIGHT = 0.2
_SIDES = ("source", "target")


class _Job(NamedTuple):
    bitext: Path
    model: Path
    output: Path
    level: int
    seed: int = 0
    threshold: float = 0.0


def align(
    bitexts: Sequence[Path],
    outputs: Sequence[Path],
    scratch: Path,
    run: Mapper,
    threshold: float,
    seed: int,
    progress: Callable[[int, int], None] = lambda done, total: None,
) -> None:
    """Write the Links of each bitext. A ``threshold`` of 0 asks for grow-diag-final-and.

    ``progress`` counts the passes over the bitexts: the rounds, and the one that links.
    The loops within a pass go without a label, so that this is the only measure shown.
    """

    def unlabelled(function: Callable[[Any], Any], jobs: Sequence[Any], _: str) -> list[Any]:
        return run(function, jobs, "")

    shards = [scratch / f"numbered-{shard}.npz" for shard in range(len(bitexts))]
    sizes = run(_number, list(zip(bitexts, shards, strict=True)), "")
    schedule = _SHORT_SCHEDULE if sum(sizes) >= _LARGE else _LONG_SCHEDULE
    model, passes = scratch / "model", len(schedule) + 1
    for round_number, level in enumerate(schedule):
        progress(round_number, passes)
        folder = scratch / f"round-{round_number}"
        folder.mkdir(parents=True)
        jobs = [
            _Job(path, model, folder / str(shard), level, seed + 1000 * shard + round_number)
            for shard, path in enumerate(shards)
        ]
        jumps = run(_count, jobs, "")
        previous, model = model, scratch / f"model-{round_number}"
        _estimate([job.output for job in jobs], np.sum(jumps, axis=0), model, unlabelled)
        for finished in (folder, previous):
            shutil.rmtree(finished, ignore_errors=True)
    jobs = [
        _Job(path, model, output, FERTILITY, threshold=threshold)
        for path, output in zip(shards, outputs, strict=True)
    ]
    progress(passes - 1, passes)
    run(_link, jobs, "")
    progress(passes, passes)


def _number(job: tuple[Path, Path]) -> int:
    bitext, types = number_types(Bitext.load(job[0]))
    np.savez(job[1], *bitext, *types)
    return len(bitext.source)


def _load(path: Path) -> tuple[Bitext, Types]:
    with np.load(path) as file:
        arrays = list(file.values())
    return Bitext(*arrays[:4]), Types(*arrays[4:])


def _tables(job: _Job, types: Types) -> Tables:
    if not job.model.exists():
        source, target = (np.ones((len(side), 12), np.float32) for side in types)
        lexicon = read_lexicon(None, types)
        return Tables(lexicon, source, target, np.ones((2, 1), np.float32), MODEL_ONE)
    sides = zip(_SIDES, types, strict=True)
    source, target = (StoredCounts(job.model / name).among(keys).sums for name, keys in sides)
    lexicon = read_lexicon(StoredCounts(job.model / "pairs"), types)
    return Tables(lexicon, source, target, np.load(job.model / "jumps.npy"), job.level)


def _count(job: _Job) -> Array:
    bitext, types = _load(job.bitext)
    found, *by_token, jumps = expect(
        _tables(job, types), bitext, room_for(bitext), job.seed % 2**32
    )
    sum_counts(found, types).save(Path(f"{job.output}-pairs"))
    for side, name in enumerate(_SIDES):
        tokens, (linked, fertility), width = bitext[side], by_token[side], MAX_FERTILITY + 1
        cells = np.bincount(
            tokens * np.int64(width) + fertility, minlength=len(types[side]) * width
        )
        amounts = (np.full(len(tokens), UNIT), linked, np.maximum(UNIT - linked, 0))
        sums = [np.bincount(tokens, each).astype(np.int64) for each in amounts]
        sums.append(cells.reshape(-1, width))
        Counts(types[side], np.column_stack(sums)).save(Path(f"{job.output}-{name}"))
    return jumps


def _estimate(parts: list[Path], jumps: Array, folder: Path, run: Mapper) -> None:
    folder.mkdir()
    for name in _SIDES:
        keys, sums = merge_files([Path(f"{p}-{name}") for p in parts], folder / name, run).load()
        Counts(keys, _statistics(sums)).save(folder / name)
    merge_files([Path(f"{part}-pairs") for part in parts], folder / "pairs", run, UNIT // 5)
    if not jumps.any():
        jumps = np.tile(1 / (1 + abs(np.arange(-MAX_JUMP, MAX_JUMP + 1) - 1)) ** 1.5, (2, 1))
    jumps[:, [0, -1]] = np.minimum(jumps[:, [0, -1]], jumps[:, [1, -2]])
    np.save(folder / "jumps.npy", (jumps / jumps.sum(1, keepdims=True) + 1e-4).astype(np.float32))


def _statistics(sums: Array) -> Array:
    """From a token's counts to the columns that ``expectation`` names."""
    seen, linked, unlinked = sums[:, :3].T / UNIT
    frequency, per_link = seen / seen.sum(), 1 / (linked + _PRIOR_LINKS)
    null = _NULL_WEIGHT * (unlinked + 0.01 * seen) / (unlinked + 0.01 * seen).sum()
    fertilities = sums[:, 3:].astype(float)
    usual = (fertilities / seen[:, None]).mean(axis=0) + 1e-3
    fertilities += _PRIOR_FERTILITIES * usual
    fertilities /= fertilities.sum(axis=1, keepdims=True)
    columns = [frequency, per_link, _PRIOR_LINKS * per_link, null, *fertilities.T]
    return np.stack(columns, axis=1).astype(np.float32)


def _link(job: _Job) -> None:
    bitext, types = _load(job.bitext)
    Links(*decide(_tables(job, types), bitext, room_for(bitext), job.threshold)).save(job.output)
