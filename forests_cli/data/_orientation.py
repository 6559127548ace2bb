"""Which index of an array is which axis. The coordinates that are stored beside it decide."""

import re
from collections.abc import Mapping
from itertools import permutations
from typing import NamedTuple

import numpy as np

from forests import FileFormatError, InputError

from ._request import Wanted, wave_number_axis


class Placed(NamedTuple):
    """Values with x on the first index, and the positions along each axis, or none."""

    values: np.ndarray
    positions: list[np.ndarray]
    left_out: list[str]
    remark: str = ""


def _counts_the_points(x: np.ndarray) -> bool:
    return x.dtype.kind in "iu" and x.ndim == 1 and x[0] in (0, 1) and bool(np.all(np.diff(x) == 1))


def _lines_of(x: np.ndarray, shape: tuple[int, ...]) -> dict[int, np.ndarray]:
    """The indices along which this coordinate may run, each with its positions."""
    if x.ndim == 1:
        return {index: x for index, count in enumerate(shape) if count == len(x)}
    if x.shape != shape:
        return {}
    moved = {index: np.moveaxis(x, index, -1).reshape(-1, count) for index, count in enumerate(shape)}
    return {index: rows[0] for index, rows in moved.items() if np.allclose(rows, rows[0], rtol=1e-12, atol=0)}


def _stated_order(text: str, wanted: Wanted, dimension: int) -> tuple[int, ...]:
    """For each axis, its index in the file."""
    names = re.findall(r"\w+" if "," in text else r"\w", text)
    axes = [wanted.axis_of_coordinate(wave_number_axis(name) or name) for name in names]
    if len(axes) != dimension or set(axes) != set(range(dimension)):
        raise InputError(f"--axes names the coordinate on each of the {dimension} indices, as in y,x; not {text!r}")
    return tuple(map(axes.index, range(dimension)))


def placed(
    values: np.ndarray, coordinates: Mapping[str, np.ndarray], wanted: Wanted, order: str | None, has_y_first: bool
) -> Placed:
    """``order`` is the value of ``--axes``."""
    lines: dict[int | None, dict[int, np.ndarray]] = {}
    left_out = []
    # Where both are stored, the grid X says more than the list x.
    for name, x in sorted(coordinates.items(), key=lambda item: -item[1].ndim):
        axis = wanted.axis_of(name)
        is_usable = x.ndim and x.dtype.kind in "iufc" and (wanted.is_symbol or not _counts_the_points(x))
        if is_usable and axis in range(values.ndim) and axis not in lines:
            lines[axis] = _lines_of(x, values.shape)
        else:
            left_out.append(f"the array {name}")
    orders = [_stated_order(order, wanted, values.ndim)] if order else list(permutations(range(values.ndim)))
    fitting = [own for own in orders if all(own[axis] in lines.get(axis, own) for axis in range(values.ndim))]
    if not fitting:
        raise FileFormatError(f"its positions, {' and '.join(coordinates)}, do not fit the shape {values.shape}")
    if len(lines) < values.ndim:
        unused = [f"the array {name}" for name in coordinates]
        return Placed(values.transpose(fitting[0]), [], unused, "not every axis has positions" if lines else "")
    is_open = any(not np.array_equal(values.transpose(own), values.transpose(fitting[0])) for own in fitting[1:])
    if is_open and has_y_first:
        raise FileFormatError("its positions do not show which index is x: give --axes y,x for meshgrid, or --axes x,y")
    positions = [lines[axis][index] for axis, index in enumerate(fitting[0])]
    remark = "x is taken to be the first index; if it is not, give --axes y,x" if is_open else ""
    return Placed(values.transpose(fitting[0]), positions, left_out, remark)


def from_points(values: np.ndarray, positions: list[np.ndarray]) -> tuple[np.ndarray, list[np.ndarray]]:
    """A list of points, with a column for each coordinate, as a grid."""
    if len(gaps := np.flatnonzero(~np.isfinite(positions).all(axis=0))):
        raise FileFormatError(f"a coordinate of its point {gaps[0] + 1} is missing, NaN or infinite")
    lines, places = zip(*(np.unique(x, return_inverse=True) for x in positions))
    shape = tuple(map(len, lines))
    flat = np.asarray(np.ravel_multi_index(places, shape))
    if len(flat) != np.prod(shape, dtype=float) or len(set(flat.tolist())) < len(flat):
        raise FileFormatError(f"its {len(flat)} points do not fill a grid of shape {shape} once each")
    return values[np.argsort(flat)].reshape(shape), list(lines)
