"""From a cut to text."""

import numpy as np

from cascade.text.alphabet import PAD, SPACE, kind_of
from cascade.text.kernels import Array, kernel

#: Stands between words, so that one ``str.split`` can build the list.
SEPARATOR = "\0"


@kernel
def write_words(alphabet: Array, codes: Array, starts: Array, ends: Array, lines: bool) -> Array:
    """A byte-order mark, then the code points with SEPARATOR between words.

    The mark lets Python decode the result as ``utf-32``, which needs no codec look-up.

    With ``lines``, words stand apart by one space, and of the input's white space only line ends
    and what lies inside a word remain.
    """
    out = np.empty(2 * len(codes) + 2, np.uint32)
    out[0] = 0xFEFF
    size, gap, is_first = 1, 32 if lines else PAD, True
    for unit in range(len(ends)):
        start = starts[unit]
        if lines and is_first and ends[unit] and kind_of(alphabet, codes[start]) == SPACE:
            if codes[starts[unit + 1] - 1] == 10:
                size -= out[size - 1] == gap
                out[size] = 10
                size += 1
            if codes[start] == 13 or starts[unit + 1] == start + 1:
                continue
            start += 1  # the space carries a mark
        for position in range(start, starts[unit + 1]):
            out[size] = codes[position]
            size += 1
        out[size] = gap
        is_first = ends[unit]
        size += is_first
    return out[: size - (out[size - 1] == gap)]
