"""The symbols that the user gives, such as ω(k), as tables on the modes of a grid."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from forests import InputError

from ._inputs import Shape, as_values, called_on_arrays
from ._torus import Lengths, Torus


@dataclass(frozen=True, eq=False)
class SymbolTable:
    """Values in the order of ``numpy.fft``. A Nyquist mode has one value for both its signs."""

    values: np.ndarray
    lengths: Lengths

    def __call__(self, *wave_numbers: Any) -> np.ndarray:
        """Past the grid, where no product has a mode, it repeats."""
        modes = (np.rint(k * side / (2 * math.pi)).astype(int) for k, side in zip(wave_numbers, self.lengths))
        return self.values[tuple(mode % n for mode, n in zip(modes, self.values.shape))]


class SymbolTables(dict[str, SymbolTable]):
    """Caches know a set of tables by its identity, and the empty one by its value."""

    def __hash__(self) -> int:  # type: ignore[override]
        return hash(tuple(self.values()))


def symbol_values_given(data: Any, axes: int, shape: Shape, torus: Torus, what: str) -> np.ndarray:
    """From a function of the wave numbers, or from values."""
    if axes != len(shape):
        raise InputError(
            f"{what} has {axes} wave numbers, but the grid has shape {shape}; in a plane, write ω(k_x, k_y)"
        )
    waves = np.meshgrid(*torus.wave_numbers(shape), indexing="ij")
    with np.errstate(all="ignore"):
        found = _with_limits(lambda *k: called_on_arrays(data, k, what), waves) if callable(data) else data
    values = as_values(np.full(shape, found) if np.isscalar(found) else found, what)
    if values.shape != shape:
        raise InputError(
            f"{what} has shape {values.shape}, but it needs a value for each mode of a grid of shape {shape}"
        )
    if np.any(values.imag):
        raise InputError(f"{what} must be real; put a factor i into the equation")
    return values.real


def _with_limits(function: Any, waves: Sequence[np.ndarray]) -> np.ndarray:
    """Where it is 0/0, the value is that on both sides, if they agree."""
    values = np.asarray(function(*waves))
    if values.dtype.kind not in "fc" or values.shape != waves[0].shape or not np.isnan(values).any():
        return values[()]
    gap = min((abs(k.flat[np.flatnonzero(k)[0]]) for k in waves if k.any()), default=1)
    left, right = (np.asarray(function(*(k + side * gap * 1e-7 for k in waves))) for side in (-1, 1))
    has_a_limit = abs(left - right) <= 1e-5 * (abs(left) + np.nanmedian(abs(values)))
    is_bounded = abs(left) <= 10 * np.nanmax(abs(values))
    return np.where(np.isnan(values) & has_a_limit & is_bounded, (left + right) / 2, values)


def tables_of(functions: Mapping[str, np.ndarray], names: Mapping[str, int], lengths: Lengths) -> SymbolTables:
    return SymbolTables({name: SymbolTable(functions[name], lengths) for name in names})
