"""The Context that the runner hands to a stage."""

import logging
import shutil
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import Any

from cascade.errors import CascadeError, file_error
from cascade.kernels.source_code import code_digest
from cascade.pipeline.config import Config
from cascade.pipeline.cores import Cores
from cascade.pipeline.data_files import DataFiles
from cascade.pipeline.keys import split_need
from cascade.pipeline.result import StageResult
from cascade.pipeline.stage import Job, Result, Stage
from cascade.pipeline.workers import LocalWorkers, Workers
from cascade.store.files import value_digest
from cascade.store.outputs import PIECES, Hasher, Manifest, Store, list_files

Item = Path | tuple[Path, ...]
#: A job of ``map_here`` may hold a whole training set, so more at once would cost too much memory.
_MOST_HERE = 4
#: The store's folder for ``kept_folder``. Pruning passes over names that start so.
_KEPT = "_kept"


class Listener:
    """Hears what a run says. This one writes to the ``cascade`` logger."""

    def __init__(self, prefix: str = "") -> None:
        self._prefix = prefix

    def log(self, message: str) -> None:
        """Take a line of the log."""
        logging.getLogger("cascade").info("%s%s", self._prefix, message)

    def progress(self, label: str, done: int, total: int) -> None:
        """Take note of how far a loop has come."""
        logging.getLogger("cascade").debug("%s%s: %d of %d", self._prefix, label, done, total)


@dataclass
class StageContext:
    """Implements ``Context``."""

    stage: Stage
    config: Config
    output: Path
    scratch: Path
    results: Mapping[str, StageResult]
    data_files: DataFiles
    workers: Workers
    #: This machine, also where ``workers`` are those of a cluster.
    here: LocalWorkers
    cores: Cores
    listener: Listener
    hasher: Hasher
    force: bool
    #: The keys of the folders that ``map_files`` handed out, which pruning must spare.
    pieces: list[str] = field(default_factory=list)
    left_out: set[tuple[str, Path]] = field(default_factory=set)

    def input(self, need: str) -> Path:
        """The folder of one of the stage's needs, or of a part of one."""
        name, part = split_need(need)
        if need not in self.stage.needs and name not in self.stage.needs:
            raise LookupError(f"the stage {self.stage.name} does not declare the need {need}")
        return self.results[name].folder / part

    @property
    def entries_in_use(self) -> list[str]:
        """The ``[data]`` entries that any stage of the run reads."""
        return list(self.data_files.files)

    def files(self, entry: str) -> list[Path]:
        """The files of a ``[data]`` entry that the stage declares."""
        if entry not in self.stage.data:
            raise LookupError(f"the stage {self.stage.name} does not declare data.{entry}")
        return [path for path in self.data_files.files[entry] if (entry, path) not in self.left_out]

    def files_if_read(self, entry: str) -> list[Path]:
        """The files of a ``[data]`` entry; none if the stage does not declare it."""
        return self.files(entry) if entry in self.stage.data else []

    def leave_out(self, entry: str, paths: Sequence[Path]) -> None:
        """From now on, this stage finds these files missing from the entry's ``files``."""
        self.left_out.update((entry, path) for path in paths)

    def map(
        self,
        function: Callable[[Job], Result],
        jobs: Sequence[Job],
        label: str,
        *,
        holds_gil: bool = False,
    ) -> list[Result]:
        """Apply ``function`` to each job on the run's workers; results in job order."""
        results = dict(self._as_they_end(function, jobs, label, holds_gil))
        return [results[position] for position in range(len(jobs))]

    def map_here(
        self, function: Callable[[Job], Result], jobs: Sequence[Job], label: str
    ) -> list[Result]:
        """Like ``map``, but on this process's threads, so nothing needs to pickle."""
        ending = self.here.on_threads([partial(function, job) for job in jobs], _MOST_HERE)
        results = dict(self._with_progress(ending, len(jobs), label))
        return [results[position] for position in range(len(jobs))]

    def map_files(
        self,
        function: Callable[[Any, Path], None],
        files: Sequence[Item],
        identity: Any,
        label: str,
        on_error: Callable[[Any, CascadeError], None] | None = None,
    ) -> list[Path]:
        """For each file or tuple of files, a stored folder that ``function`` filled."""
        store = Store(self.config.workdir)
        keys = [self._piece_key(item, [_name(function), identity]) for item in files]
        jobs = [
            _Piece(function, item, key, _signatures(item))
            for key, item in dict(zip(keys, files, strict=True)).items()
            if self.force or not store.whole(PIECES, key)
        ]
        if files:
            self.log(f"{label}: {len(jobs)} to do, {len(files) - len(jobs)} already stored")
        refused = set()
        for position, refusal in self._as_they_end(partial(_make_piece, store), jobs, label, True):
            if refusal is None:
                continue
            piece = jobs[position]
            if on_error is None:
                raise CascadeError(refusal)
            refused.add(piece.key)
            for item in (item for key, item in zip(keys, files, strict=True) if key == piece.key):
                on_error(item, _error_for(item, piece, refusal))
        keys = [key for key in keys if key not in refused]
        self.pieces += keys
        return [store.folder(PIECES, key) for key in keys]

    def kept_folder(
        self, function: Callable[..., Any], files: Sequence[Path], identity: Any
    ) -> Path:
        """A folder that outlasts this run. The stage's earlier one, of other work, is deleted."""
        shelf = Store(self.config.workdir).root / _KEPT / self.stage.name
        folder = shelf / self._piece_key(tuple(files), [_name(function), identity])
        for earlier in list(shelf.glob("*")):
            if self.force or earlier != folder:
                shutil.rmtree(earlier, ignore_errors=True)
        folder.mkdir(parents=True, exist_ok=True)
        return folder

    def progress(self, label: str, done: int, total: int) -> None:
        """Report how far a long loop has come. A stage whose run has been stopped ends here."""
        self.cores.check()
        self.listener.progress(label, done, total)

    def log(self, message: str) -> None:
        """Write a line to the run's log."""
        self.listener.log(message)

    def _as_they_end(
        self, function: Callable[[Job], Result], jobs: Sequence[Job], label: str, holds_gil: bool
    ) -> Iterator[tuple[int, Result]]:
        calls = [partial(function, job) for job in jobs]
        return self._with_progress(self.workers.run(calls, holds_gil=holds_gil), len(calls), label)

    def _with_progress(
        self, ending: Iterator[tuple[int, Result]], total: int, label: str
    ) -> Iterator[tuple[int, Result]]:
        if total:
            self.progress(label, 0, total)
            for done, ended in enumerate(ending, 1):
                self.progress(label, done, total)
                yield ended

    def _piece_key(self, item: Item, identity: Any) -> str:
        files = [[path.suffixes, self.hasher(path)] for path in _paths(item)]
        return value_digest({"identity": identity, "files": files})


@dataclass(frozen=True)
class _Piece:
    function: Callable[[Any, Path], None]
    item: Item
    key: str
    signatures: list[tuple[int, int]]


def _name(function: Callable[..., Any]) -> str:
    if isinstance(function, partial):
        return _name(function.func)
    name = getattr(function, "__qualname__", type(function).__name__)
    return f"{function.__module__}:{name} {code_digest(function.__module__)}"


def _paths(item: Item) -> tuple[Path, ...]:
    return item if isinstance(item, tuple) else (item,)


def _signatures(item: Item) -> list[tuple[int, int]]:
    """Sizes and times, which unlike inodes read the same on every machine of a cluster."""
    return [(status.st_size, status.st_mtime_ns) for status in map(Path.stat, _paths(item))]


def _error_for(item: Item, piece: _Piece, message: str) -> CascadeError:
    """Files of the same content share a piece, but each is named in its own error."""
    for read, own in zip(_paths(piece.item), _paths(item), strict=True):
        message = message.replace(str(read), str(own))
    return CascadeError(message)


def _make_piece(store: Store, piece: _Piece) -> str | None:
    """Store the piece. If its file is refused, store nothing and return the reason."""
    with store.draft() as draft:
        refusal = None
        try:
            piece.function(piece.item, draft / "output")
        except CascadeError as error:
            refusal = str(error)
        if _signatures(piece.item) != piece.signatures:
            cure = "Run again; finished stages are kept."
            raise file_error(_paths(piece.item)[0], None, "the file changed during the run", cure)
        if refusal is None:
            store.commit(draft, PIECES, piece.key, Manifest(list_files(draft / "output")))
    return refusal
