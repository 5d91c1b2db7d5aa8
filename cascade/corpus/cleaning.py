"""Reasons to drop a pair."""

import re

from cascade.corpus.languages import HAN, HAN_RANGES, LATIN

# Added to both lengths, so that 嗨 against "Hello there, how are you doing today" is not lopsided.
_LENGTH_SLACK = 1

_RUN = re.compile("[0-9A-Za-z０-９Ａ-Ｚａ-ｚ]+(?:[.,][0-9]+)*")
_HAN_RUN = re.compile(f"[{HAN_RANGES}]+")
_KANA_AND_HANGUL = re.compile("[\u3041-\u3096\u30a1-\u30fa\uac00-\ud7a3]")
# Greek to Thai, kana, Chinese and Hangul.
_FOREIGN = re.compile(f"[\u0370-\u0e7f\u3041-\u30fa\uac00-\ud7a3{HAN_RANGES}]")


def judge_pair(chinese: str, english: str, *, max_length: int, max_ratio: float) -> str | None:
    """Why the pair should go: "empty", "wrong language", "too long" or "lopsided"; else None."""
    words = len(english.split())
    if not words or not chinese or chinese.isspace():
        return "empty"
    if not _is_chinese_side(chinese) or not _is_english_side(english, words):
        return "wrong language"
    characters = len("".join(_RUN.sub("0", chinese).split()))
    shorter, longer = (characters, words) if characters < words else (words, characters)
    if longer > max_length:
        return "too long"
    if longer + _LENGTH_SLACK > max_ratio * (shorter + _LENGTH_SLACK):
        return "lopsided"
    return None


def _is_chinese_side(text: str) -> bool:
    """Chinese may quote a little Japanese or Korean."""
    if HAN.search(text) is None:
        return False
    foreign = len(_KANA_AND_HANGUL.findall(text))
    return not foreign or 4 * foreign < sum(map(len, _HAN_RUN.findall(text)))


def _is_english_side(text: str, words: int) -> bool:
    """English may quote a few characters of another script."""
    if LATIN.search(text) is None:
        return False
    return text.isascii() or 2 * len(_FOREIGN.findall(text)) <= words
