"""Folders stored under a key, each with a manifest that proves it whole."""

import os
import shutil
import uuid
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any

from cascade.store.files import file_digest, read_json, remove_drafts, value_digest, write_json

FORMAT = 1
#: The shelf of the folders made from single input files. Every other shelf is a stage's.
PIECES = "_pieces"

Hasher = Callable[[Path], str]


@dataclass(frozen=True)
class Manifest:
    """What an output holds, what it was made from and what making it cost."""

    files: dict[str, str]
    inputs: dict[str, Any] = field(default_factory=dict)
    summary: dict[str, Any] = field(default_factory=dict)
    seconds: float = 0.0
    peak_bytes: int = 0
    pieces: list[str] = field(default_factory=list)

    def digest(self, part: str = "") -> str:
        """A digest of the content of the output, or of one top-level folder of it."""
        chosen = {
            name: digest
            for name, digest in self.files.items()
            if not part or name.partition("/")[0] == part
        }
        return value_digest(chosen)


def list_files(folder: Path, hasher: Hasher = file_digest) -> dict[str, str]:
    """The digest of each file under a folder by its relative path; empty for a subfolder."""
    return {
        path.relative_to(folder).as_posix(): "" if path.is_dir() else hasher(path)
        for path in sorted(folder.rglob("*"))
    }


class Store:
    """The outputs of a workdir, as ``store/<shelf>/<key>/{manifest.json, output/}``."""

    def __init__(self, workdir: Path) -> None:
        self.root = workdir / "store"
        self._drafts = self.root / "_drafts"
        self._latest = self.root / "latest.json"

    def folder(self, shelf: str, key: str) -> Path:
        """Where an output lies, if it is stored."""
        return self.root / shelf / key / "output"

    def manifest(self, shelf: str, key: str) -> Manifest | None:
        """An output's manifest, unless it is missing or damaged."""
        content = read_json(self._manifest_path(shelf, key), FORMAT)
        if content is None or content.pop("checksum", None) != value_digest(content):
            return None
        return Manifest(**content)

    def whole(self, shelf: str, key: str, hasher: Hasher = file_digest) -> Manifest | None:
        """An output's manifest, if the folder still holds just what the manifest lists."""
        manifest = self.manifest(shelf, key)
        folder = self.folder(shelf, key)
        try:
            if manifest and folder.is_dir() and list_files(folder, hasher) == manifest.files:
                return manifest
        except OSError:
            pass
        return None

    @contextmanager
    def draft(self) -> Iterator[Path]:
        """A temporary folder on the store's file system, holding an empty ``output``."""
        folder = self._drafts / uuid.uuid4().hex
        try:
            (folder / "output").mkdir(parents=True)
            yield folder
        finally:
            shutil.rmtree(folder, ignore_errors=True)

    def commit(self, draft: Path, shelf: str, key: str, manifest: Manifest) -> None:
        """Rename a filled draft into place, over any earlier output of that key."""
        content = asdict(manifest)
        write_json(draft / "manifest.json", FORMAT, {**content, "checksum": value_digest(content)})
        target = self.root / shelf / key
        target.parent.mkdir(exist_ok=True)
        self._discard(target)
        draft.rename(target)

    def latest(self) -> dict[str, dict[str, Any]]:
        """For each stage, the inputs of the output that a run last used."""
        content = read_json(self._latest, FORMAT) or {}
        stages: dict[str, dict[str, Any]] = content.get("stages", {})
        return stages if content.get("checksum") == value_digest(stages) else {}

    def last_used(self, stage: str) -> Path | None:
        """The folder of the stage's output that a run last used, if it is still whole."""
        key = value_digest(self.latest().get(stage))
        return self.folder(stage, key) if self.whole(stage, key) else None

    def mark_used(self, stage: str, inputs: dict[str, Any]) -> None:
        """Note that a run used the stage's output for these inputs."""
        os.utime(self._manifest_path(stage, value_digest(inputs)))
        latest = self.latest()
        if latest.get(stage) != inputs:
            self._save_latest({**latest, stage: inputs})

    def forget(self, stage: str) -> None:
        """Drop the note of which output of the stage was last used."""
        latest = self.latest()
        if latest.pop(stage, None) is not None:
            self._save_latest(latest)

    def keys(self, shelf: str) -> list[str]:
        """The keys on a shelf, the most recently used first."""

        def last_use(key: str) -> int:
            path = self._manifest_path(shelf, key)
            return path.stat().st_mtime_ns if path.exists() else 0

        return sorted((p.name for p in (self.root / shelf).glob("*")), key=last_use, reverse=True)

    def clean(self) -> None:
        """Delete what killed runs left half written. Call it with the workdir's lock held."""
        shutil.rmtree(self._drafts, ignore_errors=True)
        remove_drafts(self.root)

    def prune(self, needed: Iterable[tuple[str, str]], spare: int) -> int:
        """Delete all but the ``needed`` outputs and each stage's ``spare`` most recent; count."""
        kept = set(needed)
        stages = [path.name for path in self.root.glob("[!_]*") if path.is_dir()]
        kept.update((stage, key) for stage in stages for key in self.keys(stage)[:spare])
        for stage, key in list(kept):
            if manifest := self.manifest(stage, key):
                kept.update((PIECES, piece) for piece in manifest.pieces)
        stored = {(shelf, key) for shelf in [*stages, PIECES] for key in self.keys(shelf)}
        for shelf, key in stored - kept:
            self._discard(self.root / shelf / key)
        return len(stored - kept)

    def _save_latest(self, stages: dict[str, dict[str, Any]]) -> None:
        write_json(self._latest, FORMAT, {"stages": stages, "checksum": value_digest(stages)})

    def _manifest_path(self, shelf: str, key: str) -> Path:
        return self.root / shelf / key / "manifest.json"

    def _discard(self, entry: Path) -> None:
        if entry.exists():
            with self.draft() as bin_:
                entry.rename(bin_ / "old")
