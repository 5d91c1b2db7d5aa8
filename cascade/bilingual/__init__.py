"""Chen and Xu's (2015) bilingual features and their cascaded decoder."""
