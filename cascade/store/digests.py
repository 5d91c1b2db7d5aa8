"""Digests of files, remembered so that a plan need not read a corpus."""

from pathlib import Path

from cascade.store.files import file_digest, read_json, write_json

FORMAT = 1


def signature(path: Path) -> str:
    """A text that changes when the file is written to or replaced."""
    status = path.stat()
    return f"{status.st_ino}:{status.st_size}:{status.st_mtime_ns}:{status.st_ctime_ns}"


class Digests:
    """Hashes each file once. With ``quick``, also believes what the last run found."""

    def __init__(self, path: Path, *, quick: bool) -> None:
        self._path = path
        self._earlier: dict[str, str] = (read_json(path, FORMAT) or {}).get("files", {})
        self._known: dict[str, str] = dict(self._earlier) if quick else {}

    def of(self, path: Path) -> str:
        """The SHA-256 of the file."""
        mark = signature(path)
        if mark not in self._known:
            self._known[mark] = file_digest(path)
        return self._known[mark]

    def save(self, *, complete: bool) -> None:
        """Keep the digests for the next plan; a ``complete`` run drops those it did not use."""
        files = self._known if complete else self._earlier | self._known
        write_json(self._path, FORMAT, {"files": files})
