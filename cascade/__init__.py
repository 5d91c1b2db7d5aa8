"""Cascade trains Chinese word segmenters from gold text, translations and raw text."""

from cascade.errors import CascadeError

__version__ = "0.1.0"
__all__ = ["CascadeError"]
