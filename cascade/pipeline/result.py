"""A finished stage, as later stages, the report and the Prefect UI see it."""

from dataclasses import dataclass
from pathlib import Path
from typing import Self

from cascade.pipeline.stage import Curve, Summary, Table
from cascade.store.outputs import Manifest


@dataclass(frozen=True)
class StageResult:
    """A stage's output. Time and memory are those of the run that made it."""

    name: str
    key: str
    folder: Path
    summary: Summary
    seconds: float
    peak_bytes: int
    cached: bool

    @classmethod
    def of(cls, name: str, key: str, folder: Path, manifest: Manifest, *, cached: bool) -> Self:
        """The result that a manifest describes."""
        stored = manifest.summary
        summary = Summary(
            stored["counts"],
            stored["notes"],
            [
                Curve(curve["setting"], [(x, y) for x, y in curve["points"]], curve["chosen"])
                for curve in stored["curves"]
            ],
            [Table(**table) for table in stored["tables"]],
        )
        return cls(name, key, folder, summary, manifest.seconds, manifest.peak_bytes, cached)
