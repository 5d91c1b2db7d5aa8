"""The model file and its decoders. Needs numpy and numba, and nothing of training."""
