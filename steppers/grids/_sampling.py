"""Data on a grid, from its values or from a function of the coordinates."""

from collections.abc import Callable, Mapping
from typing import TypeAlias

import numpy as np
import sympy
from numpy.typing import ArrayLike

from forests import InputError
from forests.expressions import ARRAYS, COORDINATES, RADIUS, Program

from ._inputs import Points, Shape, as_shape, as_values, called_on_arrays
from ._resolution import check_function
from ._torus import Torus

GridData: TypeAlias = ArrayLike | Callable[..., ArrayLike]


def data_shape(data: GridData, points: Points | None, what: str) -> Shape:
    """The grid, found without making or copying the data, so that one past the limits costs nothing."""
    if callable(data):
        if points is None:
            raise InputError(f"{what} is a function, so give the size of the grid too: points=256, or points=(64, 64)")
        return as_shape(points)
    if np.isscalar(data) and points is not None:
        return as_shape(points)
    shape = (
        as_shape(data.shape)
        if isinstance(data, np.ndarray) and data.ndim and data.size
        else as_values(data, what).shape
    )
    if points is not None and shape != as_shape(points):
        raise InputError(f"{what} has shape {shape}, but points is {points}")
    return shape


def sampled(data: GridData, shape: Shape, torus: Torus, what: str, is_coefficient: bool = False) -> np.ndarray:
    """A number stands for a constant."""
    given = called_on_arrays(data, torus.points(shape), what) if callable(data) else data
    values = as_values(np.full(shape, given) if np.isscalar(given) else given, what)
    if values.shape != shape:
        raise InputError(f"{what} has shape {values.shape}, but the grid of points has shape {shape}")
    if callable(data) and not np.isscalar(given):
        check_function(values, lambda own: as_values(data(*own.points(shape)), what), torus, what, is_coefficient)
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


def checked_formula_values(
    formula: sympy.Expr, shape: Shape, torus: Torus, what: str, is_coefficient: bool
) -> np.ndarray:
    """A formula in the coordinates alone, with a warning if the grid cannot hold it."""
    values = formula_values(formula, shape, torus, {})
    check_function(values, lambda own: formula_values(formula, shape, own, {}), torus, what, is_coefficient)
    return values
