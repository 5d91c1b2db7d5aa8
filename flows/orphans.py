"""Telling Prefect about a run that was killed before it could say so itself."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from uuid import UUID

from prefect import get_client
from prefect.client.schemas.filters import FlowRunFilter, FlowRunFilterId
from prefect.client.schemas.objects import TaskRun
from prefect.exceptions import ObjectNotFound
from prefect.runtime import flow_run
from prefect.states import Crashed


@contextmanager
def tracked(workdir: Path) -> Iterator[None]:
    """Leave the current flow run's id in the workdir while it runs. The lock must be held."""
    close_orphan(workdir)
    _marker(workdir).write_text(str(flow_run.id))
    yield
    _marker(workdir).unlink()


def close_orphan(workdir: Path) -> None:
    """Mark the workdir's last run Crashed if it still reads Running. The lock must be held."""
    try:
        run_id = UUID(_marker(workdir).read_text())
    except (FileNotFoundError, ValueError):
        return
    message = "Its process ended without a word. The next run goes on from the finished stages."
    with get_client(sync_client=True) as client, suppress(ObjectNotFound):
        state = client.read_flow_run(run_id).state
        for task_run in task_runs(run_id):
            if task_run.state and not task_run.state.is_final():
                client.set_task_run_state(task_run.id, Crashed(message=message), force=True)
        if state and not state.is_final():
            client.set_flow_run_state(run_id, Crashed(message=message), force=True)
    _marker(workdir).unlink()


def task_runs(run_id: UUID) -> list[TaskRun]:
    """The task runs of a flow run that the server has recorded so far."""
    with get_client(sync_client=True) as client:
        return client.read_task_runs(
            flow_run_filter=FlowRunFilter(id=FlowRunFilterId(any_=[run_id]))
        )


def _marker(workdir: Path) -> Path:
    return workdir / "store" / "flow-run.txt"
