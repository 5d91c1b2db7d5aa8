"""Text as integer arrays: symbols, units, tags and n-gram keys."""
