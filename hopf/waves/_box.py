"""Arrays of variances, and the box of modes that the trees reach from them.

A frequency is one integer, its code: its place in the box, counted from the centre. So sums of frequencies are sums of
integers in any dimension.
"""

import math
from collections.abc import Collection, Mapping, Sequence
from functools import cache
from typing import Any

import numpy as np
import sympy

from forests import InputError
from forests.equations import System
from forests.expressions import ARRAYS, evaluated, wave_variables
from forests.support import check_limit

from ._modes import check_allowed, linear_fraction

_TABLES_AT_ONCE = 8


def checked_arrays(variances: Mapping[int, Any], real: Collection[int]) -> dict[int, np.ndarray]:
    """``real`` has the numbers of the real fields."""
    arrays = {}
    for number, given in variances.items():
        try:
            array = np.asarray(given)
        except ValueError:
            raise InputError("the rows of an array of variances must have one length") from None
        if array.dtype.kind not in "biuf" or not array.ndim or not array.size:
            raise InputError("variances are a dictionary from frequencies, or an array of real numbers")
        check_limit("points", array.size, "modes in the array of variances")
        arrays[number] = array = array.astype(float)
        if not np.all(np.isfinite(array) & (array >= 0)):
            raise InputError("an array of variances holds real numbers that are finite and not negative")
        if number in real and not _is_even(array):
            raise InputError(
                "a real field has one variance at k and at −k, and so none on the Nyquist mode of an even grid"
            )
    if len({array.shape for array in arrays.values()}) > 1:
        raise InputError("the arrays of variances must have one shape")
    return arrays


def _is_even(array: np.ndarray) -> bool:
    opposite = array[np.ix_(*(-np.arange(n) for n in array.shape))]
    has_nyquist = any(array.take(n // 2, axis).any() for axis, n in enumerate(array.shape) if n % 2 == 0)
    return np.allclose(array, opposite, rtol=1e-12, atol=0) and not has_nyquist


def _modes_at(indices: Sequence[np.ndarray], shape: Sequence[int]) -> list[np.ndarray]:
    """The components of the frequencies at these indices of an array in the order of the FFT."""
    return [(index + n // 2) % n - n // 2 for index, n in zip(indices, shape)]


class Box:
    """The frequencies that a paired tree with that many ``pairs`` can reach from the modes with a variance."""

    def __init__(self, system: System, variances: Mapping[int, np.ndarray], pairs: int) -> None:
        self._shape = next(iter(variances.values())).shape
        occupied = {number: _modes_at(array.nonzero(), self._shape) for number, array in variances.items()}
        extents = [int(abs(np.concatenate(along)).max(initial=0)) for along in zip(*occupied.values())]
        self._reaches = [min(n // 2, pairs * extent) for n, extent in zip(self._shape, extents)]  # Those of the root.
        # A frequency in a tree holds that of the root once at most, and that of each other pair twice.
        self.sides = [2 * (reach + 2 * max(pairs - 1, 0) * x) + 1 for reach, x in zip(self._reaches, extents)]
        size = math.prod(self.sides)
        check_limit("points", _TABLES_AT_ONCE * size, "values on the modes that the trees reach")
        self.centre = size // 2
        self.components = [
            axis.ravel() - side // 2 for axis, side in zip(np.indices(self.sides, dtype=float), self.sides)
        ]
        self.largest_root, self.largest_pair = int(self._codes(self._reaches)), int(self._codes(extents))
        self.supports = {number: np.sort(self._codes(modes)) for number, modes in occupied.items()}
        self.variances = {number: np.zeros(size) for number in variances}
        for number, array in variances.items():
            self.variances[number][self._codes(occupied[number]) + self.centre] = array[array.nonzero()]
        self.table = cache(self._table)
        for number, support in self.supports.items():
            places = support + self.centre
            for place in places[self.table(linear_fraction(system, number)[1])[places] == 0]:
                check_allowed(system, number, tuple(int(axis[place]) for axis in self.components))

    def _codes(self, components: Sequence[Any]) -> Any:
        return sum(x * math.prod(self.sides[axis + 1 :]) for axis, x in enumerate(components))

    def roots(self, mode: Sequence[int] | None) -> tuple[np.ndarray, np.ndarray]:
        """The codes of the array's modes within reach, or of one of them, and their flat places in the array."""
        modes = [np.arange(-reach, min(reach + 1, n - n // 2)) for reach, n in zip(self._reaches, self._shape)]
        grid = np.ix_(*(modes if mode is None else [along[along == x] for along, x in zip(modes, mode)]))
        return self._codes(grid).ravel(), np.ravel_multi_index(grid, self._shape, mode="wrap").ravel()

    def _table(self, symbol: sympy.Expr, times: int = 1) -> np.ndarray:
        values = times * evaluated(symbol, wave_variables(self.components), ARRAYS) + 0 * self.components[0]
        is_whole = np.isrealobj(values) and np.all(values == values.round()) and abs(values).max() < 2**50
        return values.astype(np.int64) if is_whole else values
