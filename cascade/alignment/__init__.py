"""Links between Chinese characters and English words."""
