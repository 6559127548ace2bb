"""Vectors of eight doubles for numba: four complex numbers or eight real ones.

numba's own vectorisation takes complex numbers apart and puts them together again, at three times the cost.
LLVM maps these vectors to whatever registers the machine has.
"""

import operator
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, models, overload, register_model

from ._numba import Typed, entry_of

_DOUBLES = 8
_VECTOR = ir.VectorType(ir.DoubleType(), _DOUBLES)
_INDICES = ir.VectorType(ir.IntType(32), _DOUBLES)
_FUSED = ("contract",)


class Lanes(types.Type):
    def __init__(self, dtype: Any) -> None:
        self.doubles = 2 if isinstance(dtype, types.Complex) else 1
        super().__init__(f"Lanes({dtype})")


@register_model(Lanes)
class _LanesModel(models.PrimitiveModel):
    def __init__(self, manager: Any, lanes: Lanes) -> None:
        super().__init__(manager, lanes, _VECTOR)


def _shuffled(builder: Any, first: Any, second: Any, position: Callable[[int], int]) -> Any:
    return builder.shuffle_vector(first, second, ir.Constant(_INDICES, [position(i) for i in range(_DOUBLES)]))


def _repeated(builder: Any, *numbers: Any) -> Any:
    vector = ir.Constant(ir.VectorType(numbers[0].type, _DOUBLES), ir.Undefined)
    for i, number in enumerate(numbers):
        vector = builder.insert_element(vector, number, cgutils.int32_t(i))
    return _shuffled(builder, vector, vector, lambda i: i % len(numbers))


@intrinsic
def width(typing: Any, row: Any) -> Typed:
    return types.intp(row), lambda context, *_: context.get_constant(types.intp, _DOUBLES // Lanes(row.dtype).doubles)


@intrinsic
def load(typing: Any, row: Any, start: Any, count: Any) -> Typed:
    """``count`` elements, then zeros. Where the count is the constant width, LLVM makes the copy one instruction."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        slot, place = (
            cgutils.alloca_once(builder, _VECTOR, zfill=True),
            entry_of(context, builder, signature, arguments),
        )
        cgutils.raw_memcpy(builder, slot, place, arguments[2], row.dtype.bitwidth // 8)
        return builder.load(slot)

    return Lanes(row.dtype)(row, types.intp, types.intp), generate


@intrinsic
def store(typing: Any, row: Any, start: Any, count: Any, value: Any) -> Typed:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        slot, place = cgutils.alloca_once_value(builder, arguments[3]), entry_of(context, builder, signature, arguments)
        cgutils.raw_memcpy(builder, place, slot, arguments[2], row.dtype.bitwidth // 8)
        return context.get_dummy_value()

    return types.void(row, types.intp, types.intp, value), generate


@intrinsic
def repeated(typing: Any, number: Any) -> Typed:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        is_complex = isinstance(number, types.Complex)
        return _repeated(builder, *(cgutils.unpack_tuple(builder, arguments[0], 2) if is_complex else arguments))

    return Lanes(number)(number), generate


@intrinsic
def weighted(typing: Any, value: Any, weights: Any) -> Typed:
    """The real parts times that of ``weights``, and the imaginary parts times its imaginary part."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        parts = cgutils.unpack_tuple(builder, arguments[1], 2)[: value.doubles]
        return builder.fmul(arguments[0], _repeated(builder, *parts), flags=_FUSED)

    return value(value, types.complex128), generate


@intrinsic
def _sum(typing: Any, first: Any, second: Any) -> Typed:
    return first(first, second), lambda context, builder, signature, arguments: builder.fadd(*arguments, flags=_FUSED)


@intrinsic
def _difference(typing: Any, first: Any, second: Any) -> Typed:
    return first(first, second), lambda context, builder, signature, arguments: builder.fsub(*arguments, flags=_FUSED)


@intrinsic
def _product(typing: Any, first: Any, second: Any) -> Typed:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        x, y = arguments
        if first.doubles == 1:
            return builder.fmul(x, y, flags=_FUSED)
        real, imaginary = _shuffled(builder, y, y, lambda i: i & ~1), _shuffled(builder, y, y, lambda i: i | 1)
        straight = builder.fmul(x, real, flags=_FUSED)
        crossed = builder.fmul(_shuffled(builder, x, x, lambda i: i ^ 1), imaginary, flags=_FUSED)
        less, more = builder.fsub(straight, crossed, flags=_FUSED), builder.fadd(straight, crossed, flags=_FUSED)
        return _shuffled(builder, less, more, lambda i: i + _DOUBLES * (i & 1))

    return first(first, second), generate


def _implement(operation: Callable[..., Any], by: Any) -> None:
    def choose(first: Any, second: Any) -> Any:
        return (lambda first, second: by(first, second)) if isinstance(first, Lanes) else None

    overload(operation, strict=False)(choose)


_implement(operator.add, _sum)
_implement(operator.sub, _difference)
_implement(operator.mul, _product)
