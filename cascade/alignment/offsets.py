"""Where another tool's tokens lie in a sentence whose white space has been removed."""

import re
import unicodedata
from collections.abc import Sequence
from functools import lru_cache
from itertools import accumulate, pairwise

Offsets = list[tuple[int, int]]

_ESCAPES = {
    "&amp;": "&",
    "&#124;": "|",
    "&lt;": "<",
    "&gt;": ">",
    "&apos;": "'",
    "&quot;": '"',
    "&#91;": "[",
    "&#93;": "]",
    "@-@": "-",
}
_ESCAPE = re.compile("|".join(_ESCAPES))


def consecutive(tokens: Sequence[str]) -> Offsets:
    """The offsets of tokens that spell out the sentence exactly."""
    return list(pairwise(accumulate(map(len, tokens), initial=0)))


def locate(tokens: Sequence[str], sentence: str) -> Offsets | None:
    """Each token's offsets, ignoring case, width and Moses' escapes; None if the texts differ."""
    text = "".join(sentence.split())
    joined = "".join(tokens)
    if joined == text or (joined.isascii() and text.isascii() and joined.lower() == text.lower()):
        return consecutive(tokens)
    folded = [_fold(character) for character in text]
    # For each folded character, the place of the character that it came from.
    origins = [place for place, piece in enumerate(folded) for _ in piece]
    unescaped = [_ESCAPE.sub(lambda match: _ESCAPES[match[0]], token) for token in tokens]
    for spelling in (tokens, unescaped):
        pieces = ["".join(map(_fold, token)) for token in spelling]
        if "".join(pieces) == "".join(folded):
            return [
                (origins[start], origins[end - 1] + 1) if end > start else (0, 0)
                for start, end in consecutive(pieces)
            ]
    return None


@lru_cache(1 << 16)
def _fold(character: str) -> str:
    folded = unicodedata.normalize("NFKD", character).casefold()
    return "".join(c for c in folded if c > " " and not c.isspace())
