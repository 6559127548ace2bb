"""Two sums on arrays: the integral of a wave over a simplex, and a product of factors over their axes."""

import math
from collections.abc import Sequence
from itertools import combinations, product
from typing import Any

import numpy as np

from forests.support import count_work

_CLOSE = 1e-2  # Below this spread, differences of exp would cancel.
_SERIES_TERMS = 9
_WORK_PER_GAP, _GAPS_PER_UNIT = 20, 40


def simplex_integral(points: Sequence[Any]) -> np.ndarray:
    """The divided difference of exp at these points. Its recurrence always divides by the widest gap."""
    own = np.array(np.broadcast_arrays(*points), dtype=complex)
    return _divided_exp(own.reshape(len(points), -1)).reshape(own.shape[1:])


def _divided_exp(points: np.ndarray) -> np.ndarray:
    if len(points) == 2:
        first, second = points
        if (is_larger := second.real > first.real).any():  # From the larger one, no exponential overflows.
            first, second = np.where(is_larger, points[::-1], points)
        gap = second - first
        return np.exp(first) * np.where(gap == 0, 1, np.expm1(gap) / (gap + (gap == 0)))
    pairs = list(combinations(range(len(points)), 2))
    count_work(len(pairs) * (_WORK_PER_GAP + points.shape[1] // _GAPS_PER_UNIT))
    gaps = np.array([abs(points[first] - points[last]) for first, last in pairs])
    widest, is_close, value = gaps.argmax(axis=0), gaps.max(axis=0) < _CLOSE, np.empty_like(points[0])
    for number, (first, last) in enumerate(pairs):
        if (own := points[:, (chosen := (widest == number) & ~is_close)]).size:
            difference = _divided_exp(np.delete(own, first, 0)) - _divided_exp(np.delete(own, last, 0))
            value[chosen] = difference / (own[last] - own[first])
    # Close points take e^z·Σ h_m/(m + n)!, with the complete symmetric h_m of their distances from the first.
    first, *others = points[:, is_close]
    symmetric = [np.ones_like(first), *[np.zeros_like(first)] * _SERIES_TERMS]
    for point, m in product(others, range(1, len(symmetric))):
        symmetric[m] = symmetric[m] + (point - first) * symmetric[m - 1]
    value[is_close] = np.exp(first) * sum(h / math.factorial(m + len(others)) for m, h in enumerate(symmetric))
    return value


def contracted(factors: Sequence[Any]) -> complex:
    """The sum of their product over all axes. Small factors are joined first, and summed where no other varies."""
    arrays = [np.asarray(own) for own in factors if np.ndim(own)]
    number = math.prod(own for own in factors if not np.ndim(own))
    while len(arrays) > 1:
        small, *arrays = sorted(arrays, key=np.size)
        if len(arrays) == 1 and small.shape == arrays[0].shape:
            return number * np.einsum("i,i", small.ravel(), arrays[0].ravel())
        for axis in range(small.ndim):
            if all(own.shape[axis] == 1 for own in arrays):
                small = small.sum(axis=axis, keepdims=True)
        partner = min(range(len(arrays)), key=lambda i: math.prod(map(max, arrays[i].shape, small.shape)))
        arrays[partner] = arrays[partner] * small
    return number * arrays[0].sum() if arrays else number
