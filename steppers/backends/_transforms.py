"""The FFTs of the compiled loop, along one axis at a time. They go to FFTW if it has a plan, else to pocketfft."""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
import rocket_fft
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, overload

from steppers.grids import Spectrum

from ._fftw import LONGEST_LINE, UNPLANNED, Transform, transforms_for
from ._instructions import as_records
from ._numba import KERNEL_OPTIONS, Typed, kernel, on_stack, pasted
from ._sharing import Part, span

_STRIP = 8  # Neighbouring columns, which are copied together.
_LONGEST_COLUMN = 1024
_PADDING = 4  # Copies that are a power of two apart would compete for one place in the cache.
_ROOM = (_STRIP + 1) * (_LONGEST_COLUMN + _PADDING)


class Lines(NamedTuple):
    """The last axis of the grid. The arrays are indexed by the row, the line, and the place on it."""

    spectra: np.ndarray
    values: np.ndarray
    to_values: Transform
    from_values: Transform


class Axis(NamedTuple):
    """Any other axis. A row of spectra has the shape (layers, points, breadth), and a column runs along the middle."""

    layers: int
    points: int
    breadth: int
    function: int
    backward_plan: int
    forward_plan: int


def lines_of(spectrum: Spectrum, spectra: np.ndarray, values: np.ndarray) -> Lines:
    modes, points = spectrum.stored_shape[-1], spectrum.fine_shape[-1]
    return Lines(
        spectra.reshape(len(spectra), -1, modes),
        values.reshape(len(values), -1, points),
        *transforms_for(points, spectrum.real),
    )


def other_axes_of(spectrum: Spectrum) -> np.ndarray:
    shape, axes = spectrum.stored_shape, []
    for axis, points in enumerate(shape[:-1]):
        backward, forward = transforms_for(points, False) if points <= _LONGEST_COLUMN else UNPLANNED
        layers, breadth = math.prod(shape[:axis]), math.prod(shape[axis + 1 :])
        axes.append(Axis(layers, points, breadth, forward.function, backward.plan, forward.plan))
    return as_records(Axis, axes)


@intrinsic
def _call(typing: Any, function: Any, plan: Any, source: Any, target: Any) -> Typed:
    """A C function of three pointers, by its address. That is data, so the compiled loop can still be cached."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        pointer = cgutils.voidptr_t
        callee = builder.inttoptr(arguments[0], ir.FunctionType(ir.VoidType(), [pointer] * 3).as_pointer())
        rows = (
            context.make_array(kind)(context, builder, row).data for kind, row in zip(signature.args[2:], arguments[2:])
        )
        builder.call(
            callee, [builder.inttoptr(arguments[1], pointer), *(builder.bitcast(row, pointer) for row in rows)]
        )
        return context.get_dummy_value()

    return types.void(types.int64, types.int64, source, target), generate


def _by_pocketfft(source: np.ndarray, target: np.ndarray, axis: int, is_forward: bool) -> None:
    """Only numba calls it."""


@overload(_by_pocketfft, jit_options=KERNEL_OPTIONS, strict=False)
def _by_pocketfft_for(source: Any, target: Any, axis: Any, is_forward: Any) -> Callable[..., None]:
    if source.dtype == target.dtype:
        transform = rocket_fft.c2c
    else:
        transform = rocket_fft.r2c if source.dtype == types.float64 else rocket_fft.c2r

    def by_pocketfft(source: np.ndarray, target: np.ndarray, axis: int, is_forward: bool) -> None:
        axes = on_stack(np.uint64, 1)
        axes[0] = axis
        transform(source, target, axes, is_forward, 1.0, 1)

    return by_pocketfft


@pasted
def _transform_line(transform: Transform, source: np.ndarray, target: np.ndarray) -> None:
    """In place, a copy and a plan between two lines beat FFTW's own plan."""
    if source.ctypes.data == target.ctypes.data:
        copy = on_stack(np.complex128, LONGEST_LINE)
        for j in range(source.size):
            copy[j] = source[j]
        _call(transform.function, transform.plan, copy, target)
    else:
        _call(transform.function, transform.plan, source, target)


@kernel
def transform_lines(transform: Transform, source: Any, target: Any, rows: slice, own: slice) -> None:
    if transform.plan:
        for row in range(rows.start, rows.stop):
            for line in range(own.start, own.stop):
                _transform_line(transform, source[row, line], target[row, line])
    elif rows.start == rows.stop or own.start == own.stop:
        return
    elif source.shape[1] == 1:  # Each further axis costs as much as a short transform.
        _by_pocketfft(source[rows, 0], target[rows, 0], 1, transform.is_forward)
    else:
        _by_pocketfft(source[rows, own], target[rows, own], 2, transform.is_forward)


@pasted
def _transform_strip(transform: Transform, row: np.ndarray, corner: int, points: int, breadth: int, count: int) -> None:
    """FFTW's estimated plans are slow on columns, so each is copied into a line. Its transform moves one line up."""
    copies, pitch = on_stack(np.complex128, _ROOM), points + _PADDING
    # Unsigned indices spare the test for negative ones.
    for j in range(points):
        for column in range(count):
            copies[np.uintp((column + 1) * pitch + j)] = row[np.uintp(corner + j * breadth + column)]
    for column in range(count):
        _call(transform.function, transform.plan, copies[(column + 1) * pitch :], copies[column * pitch :])
    for j in range(points):
        for column in range(count):
            row[np.uintp(corner + j * breadth + column)] = copies[np.uintp(column * pitch + j)]


@kernel
def transform_columns(part: Part, axis: Axis, rows: np.ndarray, is_forward: bool) -> None:
    transform = Transform(is_forward, axis.function, axis.forward_plan if is_forward else axis.backward_plan)
    strips = (axis.breadth + _STRIP - 1) // _STRIP
    own = span(part, axis.layers * strips, 1)
    for number in range(len(rows)):
        row = rows[number]
        for index in range(own.start, own.stop):
            layer, start = index // strips, index % strips * _STRIP
            corner = layer * axis.points * axis.breadth + start
            if not transform.plan:
                strip = row.reshape(axis.layers, axis.points, axis.breadth)[layer, :, start : start + _STRIP]
                _by_pocketfft(strip, strip, 0, is_forward)
            else:
                _transform_strip(transform, row, corner, axis.points, axis.breadth, min(_STRIP, axis.breadth - start))
