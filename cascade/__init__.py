"""Cascade trains Chinese word segmenters from gold text, translations and raw text."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from cascade.errors import CascadeError

if TYPE_CHECKING:
    from cascade.segmenter.entities import EntityTagger
    from cascade.segmenter.segmenter import Segmenter

__version__ = "0.1.0"
__all__ = ["CascadeError", "EntityTagger", "Segmenter"]

# Imported on first use, so that commands which cut no text do not wait for numba.
_HOMES = {"EntityTagger": "cascade.segmenter.entities", "Segmenter": "cascade.segmenter.segmenter"}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'cascade' has no attribute {name!r}")
    return getattr(import_module(_HOMES[name]), name)
