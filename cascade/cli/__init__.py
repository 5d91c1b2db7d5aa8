"""The ``cascade`` command. A command's module imports what is slow only when the command runs."""

from cascade.cli.app import main

__all__ = ["main"]
