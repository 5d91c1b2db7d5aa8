"""Phrase-based translation: tables, n-gram model, decoders and MERT."""
