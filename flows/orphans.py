"""Telling Prefect about runs that were killed before they could say so themselves."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from uuid import UUID

from filelock import FileLock, Timeout
from prefect import get_client
from prefect.client.schemas.filters import FlowRunFilter, FlowRunFilterId
from prefect.client.schemas.objects import TaskRun
from prefect.exceptions import ObjectNotFound
from prefect.runtime import flow_run
from prefect.states import Crashed

_FOLDER = "store/_runs"


@contextmanager
def tracked(workdir: Path) -> Iterator[None]:
    """Keep a marker of the current flow run in the workdir, and a lock that shows it alive."""
    close_orphans(workdir)
    marker = workdir / _FOLDER / f"{flow_run.id}.run"
    with ExitStack() as stack:
        stack.callback(marker.with_suffix(".lock").unlink, missing_ok=True)
        stack.enter_context(FileLock(marker.with_suffix(".lock")))
        marker.touch()
        yield
        marker.unlink(missing_ok=True)


def close_orphans(workdir: Path) -> None:
    """Mark as Crashed each run of the workdir that has died and still reads Running."""
    (workdir / _FOLDER).mkdir(parents=True, exist_ok=True)
    for marker in (workdir / _FOLDER).glob("*.run"):
        with suppress(Timeout):
            with FileLock(marker.with_suffix(".lock"), timeout=0):
                if marker.exists():
                    _close(UUID(marker.stem))
                    marker.unlink()
            marker.with_suffix(".lock").unlink(missing_ok=True)


def task_runs(run_id: UUID) -> list[TaskRun]:
    """The task runs of a flow run that the server has recorded so far."""
    with get_client(sync_client=True) as client:
        wanted = FlowRunFilter(id=FlowRunFilterId(any_=[run_id]))
        return client.read_task_runs(flow_run_filter=wanted)


def _close(run_id: UUID) -> None:
    message = "Its process ended without a word. The next run goes on from the finished stages."
    with get_client(sync_client=True) as client, suppress(ObjectNotFound):
        state = client.read_flow_run(run_id).state
        for task_run in task_runs(run_id):
            if task_run.state and not task_run.state.is_final():
                client.set_task_run_state(task_run.id, Crashed(message=message), force=True)
        if state and not state.is_final():
            client.set_flow_run_state(run_id, Crashed(message=message), force=True)
