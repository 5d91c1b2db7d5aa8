"""Saying how to install the optional packages that a command needs."""

import shlex
import sys
from collections.abc import Sequence
from contextlib import suppress
from importlib import metadata
from importlib.util import find_spec

from cascade.errors import CascadeError


def require(extra: str, purpose: str, modules: Sequence[str]) -> None:
    """Stop, with the command that installs the extra, unless all its modules are there."""
    missing = [module for module in modules if find_spec(module) is None]
    if missing:
        install = shlex.join([sys.executable, "-m", "pip", "install", *_packages(extra)])
        raise CascadeError(
            f"{purpose} needs {', '.join(missing)}, from the extra `{extra}`. "
            f"Install with: {install}"
        )


def _packages(extra: str) -> list[str]:
    """The extra's own requirements, which install alike wherever Cascade came from."""
    with suppress(metadata.PackageNotFoundError):
        lines = metadata.requires("cascade-cws") or []
        if packages := [line.partition(";")[0] for line in lines if f'== "{extra}"' in line]:
            return packages
    return [f".[{extra}]"]
