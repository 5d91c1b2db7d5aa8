"""The built-in aligner: rounds of EM from IBM model 1 to an HMM with fertility, shard by shard."""

import shutil
from collections.abc import Sequence
from itertools import accumulate
from pathlib import Path
from typing import NamedTuple

import numpy as np

from cascade.alignment.bitext import Bitext, Links, Mapper
from cascade.alignment.expectation import (
    FERTILITY,
    HMM,
    MODEL_ONE,
    UNIT,
    Tables,
    decide,
    expect,
)
from cascade.alignment.hmm import MAX_FERTILITY, MAX_JUMP
from cascade.text.counts import Counts, merge, shared_array, tally
from cascade.text.kernels import Array
from cascade.text.keys import EMPTY, build_table, pair_keys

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
) -> None:
    """Write the Links of each bitext. A ``threshold`` of 0 asks for grow-diag-final-and."""
    sizes = accumulate(len(Bitext.load(path).source) for path in bitexts)
    schedule = _SHORT_SCHEDULE if any(size >= _LARGE for size in sizes) else _LONG_SCHEDULE
    model = scratch / "model"
    for round_number, level in enumerate(schedule):
        folder = scratch / f"round-{round_number}"
        folder.mkdir(parents=True)
        jobs = [
            _Job(path, model, folder / str(shard), level, seed + 1000 * shard + round_number)
            for shard, path in enumerate(bitexts)
        ]
        jumps = run(_count, jobs, f"Aligning, round {round_number + 1} of {len(schedule)}")
        previous, model = model, scratch / f"model-{round_number}"
        _estimate([job.output for job in jobs], np.sum(jumps, axis=0), model)
        for finished in (folder, previous):
            shutil.rmtree(finished, ignore_errors=True)
    jobs = [
        _Job(path, model, output, FERTILITY, threshold=threshold)
        for path, output in zip(bitexts, outputs, strict=True)
    ]
    run(_link, jobs, "Linking")


def _load(path: Path) -> Bitext:
    """Tokens may be small numbers, such as letters; only hashed ones pair into distinct keys."""
    bitext = Bitext.load(path)
    source, target = (pair_keys(np.full(len(side), EMPTY), side) for side in bitext[:2])
    return bitext._replace(source=source, target=target)


def _tables(job: _Job, bitext: Bitext) -> Tables:
    if not job.model.exists():
        source, target = (np.ones((len(side), 12), np.float32) for side in bitext[:2])
        return Tables(np.zeros((8, 2), np.int64), source, target, np.ones((2, 1), np.float32), 0)
    source, target = (
        Counts.load(job.model / name).of(tokens)
        for name, tokens in zip(_SIDES, bitext, strict=False)
    )
    jumps = np.load(job.model / "jumps.npy")
    return Tables(shared_array(job.model / "lexicon.npy"), source, target, jumps, job.level)


def _count(job: _Job) -> Array:
    bitext = _load(job.bitext)
    rows, *fertilities, jumps = expect(_tables(job, bitext), bitext, job.seed % 2**32)
    keys = pair_keys(bitext.source[rows[:, 0]], bitext.target[rows[:, 1]])
    tally(keys, rows[:, 2].astype(np.int64)).save(Path(f"{job.output}-pairs"))
    for side, (name, fertility) in enumerate(zip(_SIDES, fertilities, strict=True)):
        keys, types = np.unique(bitext[side], return_inverse=True)
        linked = np.bincount(rows[:, side], rows[:, 2], len(types))
        columns = [np.full(len(types), UNIT), linked, np.maximum(UNIT - linked, 0)]
        columns += [fertility == count for count in range(MAX_FERTILITY + 1)]
        sums = np.stack([np.bincount(types, column) for column in columns], axis=1)
        Counts(keys, sums.astype(np.int64)).save(Path(f"{job.output}-{name}"))
    return jumps


def _estimate(parts: list[Path], jumps: Array, folder: Path) -> None:
    folder.mkdir()
    keys, sums = merge([Path(f"{part}-pairs") for part in parts], minimum=UNIT // 5)
    # A close fit to exp(digamma(count)): the sparse prior that stops rare words collecting links.
    discounted = np.where(sums < UNIT, sums * sums // (2 * UNIT), sums - UNIT // 2)
    np.save(folder / "lexicon.npy", build_table(keys, discounted))
    for name in _SIDES:
        keys, sums = merge([Path(f"{part}-{name}") for part in parts])
        Counts(keys, _statistics(sums)).save(folder / name)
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
    bitext = _load(job.bitext)
    Links(*decide(_tables(job, bitext), bitext, job.threshold)).save(job.output)
