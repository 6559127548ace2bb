"""Checking the numbers and arrays that users pass."""

import math
from collections.abc import Callable, Sequence
from numbers import Real
from typing import Any, TypeAlias

import numpy as np

from forests import Equation, InputError
from forests.support import check_limit, whole_number

Shape = tuple[int, ...]
Points: TypeAlias = int | Sequence[int]


def real_number(what: str, value: Any, positive: bool = False) -> float:
    is_number = isinstance(value, Real) or getattr(value, "is_real", False) is True
    try:
        number = float(value) if is_number and not isinstance(value, bool) else math.nan
    except (OverflowError, TypeError):
        number = math.nan
    if not math.isfinite(number) or (positive and number <= 0):
        raise InputError(f"{what} must be a finite{', positive' * positive} number, not {value!r}")
    return number


def is_sequence(value: Any) -> bool:
    return (
        value.ndim > 0 if isinstance(value, np.ndarray) else isinstance(value, Sequence) and not isinstance(value, str)
    )


def as_shape(points: Any) -> Shape:
    shape = tuple(whole_number("points", n, 1) for n in (points if is_sequence(points) else [points]))
    if not shape:
        raise InputError("points needs at least one size")
    check_limit("points", math.prod(shape), "grid points")
    return shape


def as_values(data: Any, what: str = "u0") -> np.ndarray:
    """A private copy in double precision."""
    try:
        array = np.asarray(data)
        check_limit("points", array.size, "grid points")
        if array.dtype == object:
            array = array.astype(complex)
            array = array if array.imag.any() else array.real
    except (TypeError, ValueError, OverflowError):
        raise InputError(f"{what} must be a rectangular array of numbers") from None
    if array.dtype.kind not in "biufc" or np.ma.is_masked(data):
        raise InputError(f"{what} must hold a number at every point, not {array.dtype} or masked values")
    if not array.ndim or not array.size:
        raise InputError(f"{what} is {'empty' if array.ndim else 'a single number'}: give its values on the grid")
    if not np.isfinite(array).all():
        raise InputError(f"{what} holds NaN or infinity at index {np.argwhere(~np.isfinite(array))[0].tolist()}")
    return np.array(array, dtype=complex if array.dtype.kind == "c" else float, order="C")


def called_on_arrays(function: Callable[..., Any], arrays: Sequence[np.ndarray], what: str) -> Any:
    """A user's function at all the points of a grid."""
    try:
        return function(*arrays)
    except (TypeError, ValueError) as error:
        raise InputError(
            f"{what} failed: {error}. It must take one array for each axis, and the grid has {len(arrays)}. If it is "
            "written for single numbers, with `if` or the module math, wrap it in np.vectorize"
        ) from error


def check_dimension(equation: Equation, shape: Shape) -> None:
    axes = equation.system.named_axes
    if len(shape) < axes or equation.dimension not in (None, len(shape)):
        raise InputError(
            f"{equation} is an equation in {axes} dimensions, but the data has shape {shape}; "
            "an equation with laplacian(u) takes any dimension"
        )
