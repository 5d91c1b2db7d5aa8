"""Stage outputs on disk: keys, manifests and locks."""
