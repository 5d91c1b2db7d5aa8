"""Statistics of raw text."""
