"""The error that Cascade raises for anything a user can put right."""

from os import PathLike


class CascadeError(ValueError):
    """Bad input, settings or stored data. The message says what was found and what to do."""


def file_error(
    path: str | PathLike[str], line: int | None, problem: str, cure: str
) -> CascadeError:
    """An error that names the file, the one-based line where known, the problem and the cure."""
    place = f"{path}" if line is None else f"{path}, line {line}"
    return CascadeError(f"{place}: {problem}. {cure}")
