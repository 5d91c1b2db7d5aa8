"""How numeric loops are compiled, and the array type that they pass around."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numpy as np
from numba import njit

Array = np.ndarray[Any, np.dtype[Any]]
Function = TypeVar("Function", bound=Callable[..., Any])


def kernel(function: Function) -> Function:
    """Compile once, cache on disk, and release the GIL while running."""
    return cast(Function, njit(nogil=True, cache=True, error_model="numpy")(function))


def vector_kernel(function: Function) -> Function:
    """A kernel whose float sums may be reordered, so that its loops can use vector units."""
    relaxed = {"reassoc", "contract", "nsz", "arcp"}
    compiler = njit(nogil=True, cache=True, error_model="numpy", fastmath=relaxed)
    return cast(Function, compiler(function))


def inline(function: Function) -> Function:
    """A step of an inner loop, always merged into its caller."""
    return cast(Function, njit(cache=True, error_model="numpy", forceinline=True)(function))
