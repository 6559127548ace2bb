"""Matching the wave numbers in a symbol's table to the modes of a grid."""

import math
from collections.abc import Sequence

import numpy as np

from forests import FileFormatError
from steppers.grids import Shape, Torus


def _rows_of_modes(wave_numbers: np.ndarray, points: int, length: float, path: str) -> list[int]:
    """For each mode of one axis, its place among the wave numbers, which may be rounded and in any order."""
    if not np.isfinite(wave_numbers).all() or wave_numbers.imag.any():
        raise FileFormatError(f"the wave numbers of {path} must be real and finite")
    listed, spacing = wave_numbers.real, 2 * math.pi / length
    modes = np.rint(listed / spacing)
    if (abs(listed - modes * spacing) > np.minimum(0.1 * spacing, 5e-4 + 1e-4 * abs(listed))).any():
        their_length = 2 * math.pi * (len(listed) - 1) / (np.ptp(listed) or math.inf)
        raise FileFormatError(
            f"the wave numbers of {path} are not all multiples of 2π/length = {spacing:.6g}. "
            f"If they are equally spaced, they fit --length {their_length:.7g}"
        )
    rows = {int(mode): row for row, mode in enumerate(modes)}
    if len(rows) < len(modes):
        raise FileFormatError(f"{path} has a wave number twice")
    if points % 2 == 0 and points // 2 in rows:  # The grid cannot tell the two signs of its highest mode apart.
        rows.setdefault(-points // 2, rows[points // 2])
    needed = np.fft.ifftshift(np.arange(points) - points // 2).tolist()
    if missing := [mode for mode in needed if mode not in rows]:
        raise FileFormatError(
            f"{path} has no value at k = {missing[0] * spacing:.6g}. A grid of {points} points on the length "
            f"{length:.6g} needs those from {min(needed) * spacing:.6g} to {max(needed) * spacing:.6g}"
        )
    return [rows[mode] for mode in needed]


def on_modes(
    values: np.ndarray, wave_numbers: Sequence[np.ndarray], shape: Shape, torus: Torus, path: str
) -> np.ndarray:
    """The values at the modes of the grid, in the order of ``numpy.fft``."""
    return values[np.ix_(*(_rows_of_modes(*axis, path) for axis in zip(wave_numbers, shape, torus.lengths)))]
