"""English tokens exactly as sacremoses gives them, without its cost for each sentence.

Moses' rules look no further than the white-space chunk that they are in, whether it is first or
last in the sentence, and the kind of character that starts the next chunk. So each chunk is
tokenised once between stand-ins for its neighbours, and remembered.
"""

import re
from functools import cache, lru_cache
from typing import Any

_CONTROLS = re.compile("[\x00-\x08\x0e-\x1b]")
_REMEMBERED_CHUNKS = 1 << 18
_LONGEST_REMEMBERED = 100
_WORD_AND_MARK = re.compile(r'([("“]*)([A-Za-z0-9]+(?:-[A-Za-z0-9]+)*)([)"”?!;:]*,?)')


def tokenize_english(text: str) -> list[str]:
    """The Moses tokens of a sentence, unescaped and in their own case."""
    # Moses deletes control characters, and spells dots as DOTMULTI while it works.
    if "MULTI" in text or (not text.isprintable() and _CONTROLS.search(text)):
        return _moses(text)
    chunks = text.split()
    tokens: list[str] = []
    last = len(chunks) - 1
    for index, chunk in enumerate(chunks):
        if chunk.isalnum() and chunk.isascii():
            tokens.append(chunk)
            continue
        if "'" in chunk and _shares_space_with_apostrophe(chunks, index):
            return _moses(text)
        before = "A " if index and chunk[0] in "'," else ""
        if index == last:
            after = ""
        else:
            after = _stand_in(chunks[index + 1][0]) if "." in chunk else " A"
        tokenize = _remembered if len(chunk) <= _LONGEST_REMEMBERED else _tokenize_chunk
        tokens += tokenize(before, chunk, after)
    return tokens


def _shares_space_with_apostrophe(chunks: list[str], index: int) -> bool:
    """In `x' 'y` one rule's match uses up the space that the next match needs."""
    return index > 0 and chunks[index][0] == "'" and chunks[index - 1][-1] == "'"


@cache
def _stand_in(initial: str) -> str:
    """A next word that has the same effect on a full stop as one with this initial."""
    if "0" <= initial <= "9":
        return " 0"
    return " a" if _tokenizer().islower(initial) else " A"


def _tokenize_chunk(before: str, chunk: str, after: str) -> tuple[str, ...]:
    if match := _WORD_AND_MARK.fullmatch(chunk):
        return (*match[1], match[2], *match[3])
    tokens = _moses(before + chunk + after)
    return tuple(tokens[bool(before) : len(tokens) - bool(after)])


_remembered = lru_cache(_REMEMBERED_CHUNKS)(_tokenize_chunk)


def _moses(text: str) -> list[str]:
    tokens: list[str] = _tokenizer().tokenize(text, escape=False)
    return tokens


@cache
def _tokenizer() -> Any:
    """Moses' tokenizer, with two tests that otherwise rebuild a large set at each call."""
    from sacremoses import MosesTokenizer

    tokenizer = MosesTokenizer(lang="en")
    lower, letters = frozenset(tokenizer.IsLower), frozenset(tokenizer.IsAlpha)
    tokenizer.islower = lower.issuperset
    tokenizer.isanyalpha = lambda text: not letters.isdisjoint(text)
    return tokenizer
