"""Opening, reading, cleaning and sharding corpora."""
