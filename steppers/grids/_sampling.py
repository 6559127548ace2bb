"""Data on a grid, from its values or from a function of the coordinates."""

from collections.abc import Callable, Mapping
from typing import TypeAlias

import numpy as np
import sympy
from numpy.typing import ArrayLike

from forests import InputError
from forests.expressions import ARRAYS, COORDINATES, RADIUS, Program
from forests.support import warn

from ._inputs import Points, Shape, as_shape, as_values
from ._torus import Torus

GridData: TypeAlias = ArrayLike | Callable[..., ArrayLike]
_NEIGHBOURS = 4  # On each side of the seam.


def data_shape(data: GridData, points: Points | None, what: str) -> Shape:
    """The grid, found without making or copying the data, so that one past the limits costs nothing."""
    if callable(data):
        if points is None:
            raise InputError(f"{what} is a function, so give the size of the grid too: points=256, or points=(64, 64)")
        return as_shape(points)
    shape = (
        as_shape(data.shape)
        if isinstance(data, np.ndarray) and data.ndim and data.size
        else as_values(data, what).shape
    )
    if points is not None and shape != as_shape(points):
        raise InputError(f"{what} has shape {shape}, but points is {points}")
    return shape


def _jump_at_seam(values: np.ndarray, axis: int) -> float:
    """The step from the last point to the first, if it dwarfs the steps beside it; else 0."""
    reach = min(_NEIGHBOURS, values.shape[axis] // 2 - 1)
    if reach < 1:
        return 0
    around = np.moveaxis(np.take(values, range(-reach - 1, reach + 1), axis), axis, 0)
    steps = abs(np.diff(around, axis=0)).reshape(2 * reach + 1, -1).max(axis=1)
    stands_out = steps[reach] > 4 * np.delete(steps, reach).max() and steps[reach] > 1e-3 * abs(values).max()
    return steps[reach] if stands_out else 0


def warn_of_a_jump(values: np.ndarray, torus: Torus, what: str) -> None:
    for axis, (left, right) in enumerate(torus.domain):
        if jump := _jump_at_seam(values, axis):
            warn(
                f"{what} is not periodic on ({left:g}, {right:g}){f' along axis {axis}' * (values.ndim > 1)}: it jumps "
                f"by {jump:.2g} where the ends meet. Give a domain on which it is, as in domain=(-20, 20) for a soliton"
            )


def sampled(data: GridData, shape: Shape, torus: Torus, what: str) -> np.ndarray:
    """A number stands for a constant."""
    given = data(*torus.points(shape)) if callable(data) else data
    values = as_values(np.full(shape, given) if np.isscalar(given) else given, what)
    if values.shape != shape:
        raise InputError(f"{what} has shape {values.shape}, but the grid of points has shape {shape}")
    if callable(data):
        warn_of_a_jump(values, torus, what)
    return values


def formula_values(
    formula: sympy.Expr, shape: Shape, torus: Torus, functions: Mapping[sympy.Expr, np.ndarray]
) -> np.ndarray:
    """A formula in the coordinates and in functions whose values are known."""
    points = torus.points(shape)
    known = {**dict(zip((COORDINATES[letter] for letter in "xyz"), points)), **functions}
    if formula.has(RADIUS):
        known[RADIUS] = np.sqrt(sum(x**2 for x in points))
    letters = {expression: sympy.Dummy() for expression in known}
    if absent := formula.xreplace(letters).free_symbols - set(letters.values()):
        raise InputError(f"{formula} holds {min(map(str, absent))}, but the grid has shape {shape}")
    with np.errstate(all="ignore"):
        values = Program([formula.xreplace(letters)], ARRAYS)(dict(zip(letters.values(), known.values())))[0]
    return as_values(np.broadcast_to(values, shape), str(formula))
