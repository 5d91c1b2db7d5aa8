"""How numeric loops are compiled, and the array type that they pass around."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numpy as np
from llvmlite import ir
from numba import njit, types
from numba.core import cgutils
from numba.extending import intrinsic

Array = np.ndarray[Any, np.dtype[Any]]
Function = TypeVar("Function", bound=Callable[..., Any])


def _compile(function: Function, **options: Any) -> Function:
    try:
        return cast(Function, njit(cache=True, error_model="numpy", **options)(function))
    except RuntimeError:  # no folder can be written to, so each process compiles for itself
        return cast(Function, njit(error_model="numpy", **options)(function))


def kernel(function: Function) -> Function:
    """Compile once, cache on disk, and release the GIL while running."""
    return _compile(function, nogil=True)


def vector_kernel(function: Function) -> Function:
    """A kernel whose float sums may be reordered, so that its loops can use vector units."""
    return _compile(function, nogil=True, fastmath={"reassoc", "contract", "nsz", "arcp"})


def inline(function: Function) -> Function:
    """A step of an inner loop, always merged into its caller."""
    return _compile(function, forceinline=True)


def _prefetch(_: Any, table: Any, row: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        array = context.make_array(table)(context, builder, arguments[0])
        stride = builder.extract_value(array.strides, 0)
        start = builder.bitcast(array.data, cgutils.voidptr_t)
        address = builder.gep(start, [builder.mul(arguments[1], stride)])
        kind = ir.FunctionType(ir.VoidType(), [cgutils.voidptr_t, *[cgutils.int32_t] * 3])
        function = cgutils.get_or_insert_function(builder.module, kind, "llvm.prefetch.p0")
        builder.call(function, [address, *map(cgutils.int32_t, (0, 3, 1))])  # read, keep, data

    return types.void(table, types.int64), emit


#: In a kernel, asks the processor to start loading ``table[row]``. Look-ups in large tables wait
#: mostly for memory, and asking some steps ahead lets those waits overlap.
prefetch = cast(Callable[[Array, int], None], intrinsic(_prefetch))
