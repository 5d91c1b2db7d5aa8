"""Training sequence taggers."""
