"""What each character is, and which characters count as the same.

An alphabet is one ``uint32`` for each code point of planes 0 to 3::

    bits 0-15   the symbol: the character with width and script folded away
    bits 16-23  the kind, which tells the scanner how the character joins its neighbours
    bits 24-26  the class, a feature of the taggers

A model carries the alphabet that it was trained with, so using it needs no Unicode data.
"""

import unicodedata
from functools import cache

import numpy as np

from cascade.kernels.jit import Array, inline, kernel

SIZE = 0x40000

# Kinds.
ALONE, SPACE, CONTROL, DIGIT, LOWER, UPPER, MARK, PICTURE, FLAG_HALF, PREFIX = range(10)
# Classes.
EDGE, HAN, NUMERAL, DATE, NUMBER, LATIN, PUNCTUATION, OTHER = range(8)

#: The symbol of white space, and of whatever lies beyond either end of a text.
PAD = 0
#: Symbols have 16 bits. Han characters beyond them share the surrogates' range; all else, the last.
RARE_HAN, RARE = 0xD800, 0xDFFF

# Later patterns override earlier ones.
_KINDS = (
    (r"[\p{L}--\p{Han}]", LOWER),
    (r"\p{Lu}", UPPER),
    (r"\p{Nd}", DIGIT),
    (r"\p{Extended_Pictographic}", PICTURE),
    (r"\p{GCB=Regional_Indicator}", FLAG_HALF),
    (r"\p{GCB=Prepend}", PREFIX),
    (r"[\p{GCB=Extend}\p{GCB=SpacingMark}\p{GCB=ZWJ}]", MARK),
    (r"\p{GCB=Control}", CONTROL),
    (r"[\s\x1c-\x1f]", SPACE),
)
_CLASSES = (
    (r"\p{Han}|[\ud800-\udffe]", HAN),
    (r"[\p{P}\p{Sm}]", PUNCTUATION),
    (r"[〇零一二两三四五六七八九十百千万亿]", NUMERAL),
    (r"[年月日时分秒]", DATE),
    (r"[0-9]", NUMBER),
    (r"[A-Za-z]", LATIN),
    (r"\x00", EDGE),
)
# The same sign in the typography of another region.
_SIGNS = ("“「", "”」", "‘『", "’』", "·‧・•･", "—―─", "〇○◯", ":∶︰", "…⋯")
# Forms that OpenCC exchanges only within certain words.
_WORD_VARIANTS = (
    "着著 借藉 了瞭 干乾 伙夥 复覆 征徵 沈瀋 沈沉 么麽 于於 象像 仿彷 苏甦 具俱 背揹 熏薰 坐座 "
    "链鍊 夫伕 画划 坏坯"
)


def code_points(text: str) -> Array:
    """The text as ``uint32``, lone surrogates included."""
    return np.frombuffer(bytearray(text.encode("utf-32-le", "surrogatepass")), np.uint32)


def text_of(codes: Array) -> str:
    """The inverse of ``code_points``."""
    return str(codes.data, "utf-32-le", "surrogatepass")


@inline
def entry(alphabet: Array, code: int) -> int:
    """The alphabet's entry for any code point."""
    if code < SIZE:
        return np.int64(alphabet[code])  # type: ignore[return-value]
    is_mark = 0xE0020 <= code <= 0xE007F or 0xE0100 <= code <= 0xE01EF
    return RARE | (MARK if is_mark else ALONE) << 16


@inline
def kind_of(alphabet: Array, code: int) -> int:
    """How the character joins its neighbours."""
    return (entry(alphabet, code) >> 16) & 0xFF


@inline
def class_of(alphabet: Array, symbol: int) -> int:
    """The class of a symbol."""
    return entry(alphabet, symbol) >> 24


@inline
def folded(alphabet: Array, code: int) -> int:
    """The code point with width and script folded away."""
    symbol = entry(alphabet, code) & 0xFFFF
    return np.int64(code) if RARE_HAN <= symbol <= RARE else symbol  # type: ignore[return-value]


@kernel
def fold_codes(alphabet: Array, codes: Array) -> Array:
    """Each code point, folded."""
    result = np.empty(len(codes), np.uint32)
    for position in range(len(codes)):
        result[position] = folded(alphabet, codes[position])
    return result


def fold(text: str) -> str:
    """The text with width and script folded away; its length stays."""
    return text_of(fold_codes(standard_alphabet(), code_points(text)))


@cache
def standard_alphabet() -> Array:
    """The alphabet of new models, from Unicode's data and OpenCC's."""
    import regex

    everything = text_of(np.arange(SIZE, dtype=np.uint32))

    def paint(rules: tuple[tuple[str, int], ...], default: int) -> Array:
        values = np.full(SIZE, default, np.uint32)
        for pattern, value in rules:
            for run in regex.finditer(f"(?:{pattern})+", everything, flags=regex.V1):
                values[run.start() : run.end()] = value
        return values

    kinds, classes = paint(_KINDS, ALONE), paint(_CLASSES, OTHER)
    symbols = np.arange(SIZE, dtype=np.uint32)
    for code in (0x3000, *range(0xFE50, 0xFE6C), *range(0xFF01, 0xFF65), *range(0xFFE0, 0xFFE7)):
        symbols[code] = ord(unicodedata.normalize("NFKC", chr(code))[0])
    for signs in _SIGNS:
        symbols[code_points(signs)] = ord(signs[0])
    han = regex.findall(r"\p{Han}", everything[0x3400:])
    for variant, usual in _script_variants(han).items():
        symbols[ord(variant)] = ord(usual)
    beyond = symbols > 0xFFFF
    symbols[beyond] = np.where(classes[beyond] == HAN, RARE_HAN + symbols[beyond] % 2047, RARE)
    symbols[RARE_HAN:RARE] = RARE
    return symbols | kinds << 16 | classes << 24


def _script_variants(characters: list[str]) -> dict[str, str]:
    """Map each character to one form for all that a script conversion can turn into each other."""
    from opencc import OpenCC

    groups: dict[str, set[str]] = {}
    couples = [(pair[0], pair[1]) for pair in _WORD_VARIANTS.split()]
    for scheme in ("t2s", "tw2s", "hk2s", "s2t", "s2tw", "s2hk"):
        converted = OpenCC(scheme).convert("\n".join(characters)).split("\n")
        couples += [(a, b) for a, b in zip(characters, converted, strict=True) if a != b]
    for a, b in couples:
        if len(b) == 1:
            group = groups.get(a, {a}) | groups.get(b, {b})
            groups.update(dict.fromkeys(group, group))
    return {member: min(group, key=_rarity) for member, group in groups.items()}


def _rarity(character: str) -> tuple[bytes, str]:
    """Orders common simplified characters first: GB 2312 lists them first."""
    return character.encode("gb2312", "ignore") or b"\xff", character
