"""GIZA++'s A3 files: a comment, the target sentence, and the source words with their links."""

import re

HEADER = "# Sentence pair"

_SOURCE_WORD = re.compile(r" *([^ ]+) +\(\{([0-9 ]*)\}\) *")


def parse_record(target: str, source: str) -> tuple[list[str], list[str], list[tuple[int, int]]]:
    """The target tokens, the source tokens, and zero-based (target, source) links."""
    target_tokens = [token for token in target.split(" ") if token]
    words = []
    position = 0
    source = source.rstrip()
    while match := _SOURCE_WORD.match(source, position):
        words.append((match[1], [int(place) for place in match[2].split()]))
        position = match.end()
    if position < len(source) or not words or words[0][0] != "NULL":
        raise ValueError("expected GIZA++'s `NULL ({ }) word ({ 1 2 })` two lines below")
    links = []
    for index, (word, places) in enumerate(words[1:]):
        for place in places:
            if not 1 <= place <= len(target_tokens):
                raise ValueError(
                    f"{word[:20]!r} is linked to token {place} of only {len(target_tokens)}"
                )
            links.append((place - 1, index))
    return target_tokens, [word for word, _ in words[1:]], sorted(links)
