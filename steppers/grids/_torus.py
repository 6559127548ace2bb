"""The periodic domain, and the points of a grid on it."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from forests import InputError
from forests.support import abridged

from ._inputs import Points, Shape, as_shape, is_sequence, real_number

Length: TypeAlias = float | Sequence[float]
Domain: TypeAlias = Sequence[float] | Sequence[Sequence[float]]  # (left, right), or one such pair for each axis.
Lengths = tuple[float, ...]


class Torus(NamedTuple):
    """Each axis runs from its origin to origin + length, where it starts again."""

    lengths: Lengths
    origins: tuple[float, ...]

    @property
    def domain(self) -> tuple[tuple[float, float], ...]:
        return tuple((origin, origin + length) for origin, length in zip(self.origins, self.lengths))

    def points(self, shape: Shape) -> tuple[np.ndarray, ...]:
        axes = [origin + np.arange(n) * length / n for n, length, origin in zip(shape, *self)]
        return tuple(np.meshgrid(*axes, indexing="ij"))

    def wave_numbers(self, shape: Shape) -> list[np.ndarray]:
        """The grid's wave numbers along each axis, in the order of ``numpy.fft``."""
        return [2 * math.pi * np.fft.fftfreq(n, length / n) for n, length in zip(shape, self.lengths)]


def _interval(pair: Any) -> tuple[float, float]:
    if not is_sequence(pair) or len(pair) != 2:
        raise InputError(f"domain is a pair such as (-20, 20), or one pair for each axis, not {abridged(repr(pair))}")
    left, right = (real_number("an end of the domain", end) for end in pair)
    if not 0 < right - left < math.inf:
        raise InputError(f"the domain must run from left to right, unlike ({left:g}, {right:g})")
    return left, right


def as_torus(shape: Shape, length: Any = None, domain: Any = None) -> Torus:
    if domain is None:
        sides = list(length) if is_sequence(length) else [2 * math.pi if length is None else length] * len(shape)
        if len(sides) != len(shape):
            raise InputError(f"length has {len(sides)} sides, but the grid has shape {shape}")
        return Torus(tuple(real_number("length", side, positive=True) for side in sides), (0.0,) * len(shape))
    if length is not None:
        raise InputError("give length or domain, not both: length=L means domain=(0, L)")
    is_by_axis = is_sequence(domain) and any(map(is_sequence, domain))
    intervals = [_interval(pair) for pair in (domain if is_by_axis else [domain] * len(shape))]
    if len(intervals) != len(shape):
        raise InputError(f"domain has {len(intervals)} axes, but the grid has shape {shape}")
    return Torus(tuple(right - left for left, right in intervals), tuple(left for left, _ in intervals))


def grid_points(
    points: Points, length: Length | None = None, *, domain: Domain | None = None
) -> tuple[np.ndarray, ...]:
    """The points x_j = left + j·length/M, as one array of the grid's shape for each axis. The right end is left out.

    :param points: the shape of the grid.
    :param length: the side of the torus, or one for each axis; by default 2π.
    :param domain: ``(left, right)``, or one such pair for each axis, in place of the length.

    >>> grid_points(4, length=2.0), grid_points(4, domain=(-1, 1))
    ((array([0. , 0.5, 1. , 1.5]),), (array([-1. , -0.5,  0. ,  0.5]),))
    """
    shape = as_shape(points)
    return as_torus(shape, length, domain).points(shape)
