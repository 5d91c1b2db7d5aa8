"""Pharaoh links (`0-0 1-2`), and working out which tokens their numbers count."""

import re
from collections.abc import Callable, Sequence
from typing import NamedTuple

from cascade.corpus.english import tokenize_english

Tokenizer = Callable[[str], list[str]]

_LINK = re.compile(r"([0-9]{1,9})[-p?]([0-9]{1,9})")
_RUN_OR_CHARACTER = re.compile(r"[0-9A-Za-z０-９Ａ-Ｚａ-ｚ]+|\S")
_CHARACTER = re.compile(r"\S")

# Coarsest first. Links that fit coarse tokens also fit finer ones, so the first to fit is right.
CHINESE_TOKENIZERS: tuple[Tokenizer, ...] = (
    str.split,
    _RUN_OR_CHARACTER.findall,
    _CHARACTER.findall,
)
ENGLISH_TOKENIZERS: tuple[Tokenizer, ...] = (str.split, tokenize_english)

# Links made on finer tokens overrun most sentences that the two cut differently. A smaller share
# than this is damage to be reported, not a reason to read the whole file another way.
_MAX_DAMAGED_SHARE = 0.2
# Character links reach nearly to the end of a sentence; word links stop at about 0.6 of it.
_MIN_REACH = 0.75
_MIN_PAIRS_FOR_REACH = 20


def parse_links(line: str) -> list[tuple[int, int]]:
    """The distinct (left, right) links on a line, in order."""
    links = set()
    for field in line.split():
        match = _LINK.fullmatch(field)
        if match is None:
            raise ValueError(f"{field[:30]!r} is not a link such as 0-1")
        links.add((int(match[1]), int(match[2])))
    return sorted(links)


class Fit:
    """How well one side of the links fits one side of the pairs under each tokenizer."""

    def __init__(self, tokenizers: Sequence[Tokenizer]) -> None:
        self._tokenizers = tokenizers
        self.pairs = 0
        self._reached = 0
        self._tokens = [0] * len(tokenizers)
        self._overruns = [0] * len(tokenizers)
        self._coarser = [0] * len(tokenizers)

    def add(self, counts: Sequence[int], highest: int) -> None:
        """Count a sentence with these numbers of tokens, whose highest linked token is given."""
        self.pairs += 1
        self._reached += highest + 1
        for index, count in enumerate(counts):
            self._tokens[index] += count
            self._overruns[index] += count <= highest < counts[-1]
            self._coarser[index] += count < counts[-1]
        self._overruns[-1] += highest >= counts[-1]

    @property
    def misfits(self) -> int:
        """The sentences that the links overrun under every tokenizer."""
        return self._overruns[-1]

    @property
    def tokenizer(self) -> Tokenizer:
        """The coarsest tokenizer that the links fit."""
        return self._tokenizers[self._choice()]

    @property
    def falls_short(self) -> bool:
        """Whether the links stop so early that they must count larger tokens."""
        if self.pairs < _MIN_PAIRS_FOR_REACH or self._choice() == 0:
            return False
        return self._reached < _MIN_REACH * self._tokens[self._choice()]

    def _choice(self) -> int:
        last = len(self._tokenizers) - 1
        unspaced = self._tokens[0] == self.pairs
        fitting = (
            index
            for index in range(1 if unspaced else 0, last)
            if self._overruns[index] <= _MAX_DAMAGED_SHARE * self._coarser[index]
        )
        return next(fitting, last)


class Reading(NamedTuple):
    """How to read a file of links."""

    chinese: Tokenizer
    english: Tokenizer
    english_first: bool
    falls_short: bool
    lacks_zero: bool


class Survey:
    """The evidence of a whole file on its tokens and on which language stands left."""

    def __init__(self) -> None:
        self._straight = Fit(CHINESE_TOKENIZERS), Fit(ENGLISH_TOKENIZERS)
        self._swapped = Fit(CHINESE_TOKENIZERS), Fit(ENGLISH_TOKENIZERS)
        self._has_zero = False

    def add(self, chinese: str, english: str, links: Sequence[tuple[int, int]]) -> None:
        """Count one pair and its links."""
        if not links:
            return
        lefts, rights = zip(*links, strict=True)
        self._has_zero = self._has_zero or 0 in lefts or 0 in rights
        chinese_counts = [len(tokenize(chinese)) for tokenize in CHINESE_TOKENIZERS]
        english_counts = [len(tokenize(english)) for tokenize in ENGLISH_TOKENIZERS]
        for fits, sides in ((self._straight, (lefts, rights)), (self._swapped, (rights, lefts))):
            fits[0].add(chinese_counts, max(sides[0]))
            fits[1].add(english_counts, max(sides[1]))

    def reading(self) -> Reading:
        """Chinese stands left, unless many pairs deny it and hardly any deny the reverse."""
        straight = sum(fit.misfits for fit in self._straight)
        swapped = sum(fit.misfits for fit in self._swapped)
        many = max(1, _MAX_DAMAGED_SHARE * self._straight[0].pairs)
        english_first = straight > many and 10 * swapped < straight
        chinese, english = self._swapped if english_first else self._straight
        return Reading(
            chinese.tokenizer,
            english.tokenizer,
            english_first,
            chinese.falls_short,
            not self._has_zero,
        )
