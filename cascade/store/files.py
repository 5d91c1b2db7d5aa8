"""Writing files whole or not at all, and reading versioned JSON."""

import hashlib
import json
import os
import shutil
import uuid
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, BinaryIO

from cascade.errors import file_error


def file_digest(path: Path) -> str:
    """The SHA-256 of a file's bytes."""
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def as_json(value: Any) -> Any:
    """A value as it will read once it has been stored."""
    return json.loads(json.dumps(value, default=_plain))


def value_digest(value: Any) -> str:
    """A short digest of a JSON value, whatever the order of its keys."""
    text = json.dumps(value, sort_keys=True, default=_plain)
    return hashlib.sha256(text.encode()).hexdigest()[:24]


@contextmanager
def replacing(path: Path) -> Iterator[BinaryIO]:
    """A file that takes the place of ``path`` once it is whole and on the disk."""
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_name(f".{path.name}.{uuid.uuid4().hex}.draft")
    try:
        with draft.open("wb") as file:
            yield file
            file.flush()
            os.fsync(file.fileno())
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)


def remove_drafts(folder: Path) -> None:
    """Delete what a killed process left of its calls to ``replacing``."""
    for draft in folder.glob(".*.draft"):
        draft.unlink(missing_ok=True)


def copy_whole(source: Path, target: Path) -> None:
    """Copy a file so that a reader of ``target`` sees the old bytes or the new, never a mix."""
    with source.open("rb") as original, replacing(target) as copy:
        shutil.copyfileobj(original, copy)


def write_json(path: Path, version: int, content: dict[str, Any]) -> None:
    """Store a JSON object under its format version."""
    text = json.dumps({"format": version, **content}, indent=1, ensure_ascii=False, default=_plain)
    with replacing(path) as file:
        file.write(text.encode(errors="backslashreplace") + b"\n")


def read_json(path: Path, version: int) -> dict[str, Any] | None:
    """What ``write_json`` stored; None if it is missing or damaged. A newer format is refused."""
    try:
        content = json.loads(path.read_bytes())
    except (FileNotFoundError, NotADirectoryError, IsADirectoryError, ValueError):
        return None
    if not isinstance(content, dict) or not isinstance(content.get("format"), int):
        return None
    check_format(path, content.pop("format"), version)
    return content


def check_format(path: Path, found: int, known: int) -> None:
    """Refuse a file whose format is newer than the one this release writes."""
    if found > known:
        problem = f"this is format {found}, and this Cascade reads up to format {known}"
        raise file_error(path, None, problem, "Upgrade Cascade.")


def _plain(value: Any) -> Any:
    """NumPy values and paths as JSON knows them."""
    if isinstance(value, Path):
        return str(value)
    if hasattr(value, "tolist"):
        return value.tolist()
    raise TypeError(f"{type(value).__name__} cannot be stored as JSON")
