"""The options and the small tools that all compiled code shares."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import numba
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

# Reordering sums lets the loops vectorise. NaN and infinity keep their meaning, as the loop looks for them.
# The kernels allocate nothing, so they need not count references.
KERNEL_OPTIONS = {"fastmath": {"reassoc", "contract", "nsz"}, "error_model": "numpy", "_nrt": False}
kernel = numba.njit(no_cpython_wrapper=True, no_cfunc_wrapper=True, **KERNEL_OPTIONS)
inlined = numba.njit(forceinline=True, no_cpython_wrapper=True, no_cfunc_wrapper=True, **KERNEL_OPTIONS)
# numba compiles a function anew inside each of its callers, so one that mostly calls others is pasted into its own.
pasted = numba.njit(inline="always", **KERNEL_OPTIONS)
Typed = tuple[Any, Callable[..., Any]]  # What an intrinsic gives: its signature, and what emits its code.
_CACHE_LINE = 64


def cache_folder() -> Path | None:
    """Where numba keeps the compiled loops; None if it finds no folder that it can write to."""
    try:
        return Path(numba.njit(cache=True)(cache_folder).stats.cache_path)
    except RuntimeError:
        return None


def entry_of(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    """For an intrinsic whose first arguments are a row and an index, the address of that entry."""
    return builder.gep(context.make_array(signature.args[0])(context, builder, arguments[0]).data, [arguments[1]])


@intrinsic(prefer_literal=True)
def on_stack(typing: Any, kind: Any, count: Any) -> Typed:
    """An array for scratch that needs no allocation, and that no other thread has."""
    row = types.Array(kind.dtype, 1, "C")

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        entry, array = context.get_data_type(kind.dtype), context.make_array(row)(context, builder)
        room, size = cgutils.alloca_once(builder, entry, count.literal_value), context.get_abi_sizeof(entry)
        room.align = _CACHE_LINE
        context.populate_array(
            array, data=room, shape=arguments[1:], strides=[cgutils.intp_t(size)], itemsize=size, meminfo=None
        )
        return array._getvalue()  # noqa: SLF001 (numba's documented way)

    return row(kind, count), generate


def callable_in_llvm(context: Any, function: Any, kinds: Any) -> Callable[..., Any]:
    """For the type of a compiled function and those of its arguments, what emits a call, given a builder and values."""
    return context.get_function(function, function.get_call_type(context.typing_context, tuple(kinds), {}))
