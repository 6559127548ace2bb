"""Divided differences of exp, which the corrections need where a tree joins several symbols."""

import math
from itertools import combinations
from typing import Any

import mpmath
import numpy as np
import sympy

from forests.expressions import DIGITS

from ._functions import is_precise

_SERIES_SPREAD, _SERIES_TERMS = 1.5, 22


def divided_exp_values(*arguments: Any) -> np.ndarray:
    """For points on the imaginary axis. Once they are sorted, the recurrence divides only by large gaps.

    Close points take the series e^z·Σ_m h_m/(m + n)! instead, where h_m is the complete symmetric polynomial in the
    distances from z to the n other points.
    """
    points = 1j * np.sort(np.array(np.broadcast_arrays(*arguments), dtype=complex).imag, axis=0)
    waves = differences = np.exp(points)
    symmetric = np.zeros((_SERIES_TERMS, *points.shape), dtype=complex)
    symmetric[0] = 1
    for n in range(1, len(points)):
        gaps, symmetric = points[n:] - points[:-n], symmetric[:, :-1]
        is_close = abs(gaps) < _SERIES_SPREAD
        small_gaps = gaps * is_close
        for m in range(1, _SERIES_TERMS):
            symmetric[m] += small_gaps * symmetric[m - 1]
        series = sum(symmetric[m] * (1 / math.factorial(m + n)) for m in range(_SERIES_TERMS))
        differences = np.where(is_close, waves[:-n] * series, np.diff(differences, axis=0) / (gaps + is_close))
    return differences[0]


class divided_exp(sympy.Function):
    """exp[z₀, …, zₙ]: the integral of exp(Σ tᵢzᵢ) over the simplex Σ tᵢ = 1. Points may repeat."""

    on_arrays = staticmethod(divided_exp_values)

    @staticmethod
    def on_digits(context: Any, *points: Any) -> Any:
        """By Opitz's formula, it is the corner of the exponential of the matrix with the points on its diagonal."""
        points = tuple(+context.convert(point) for point in points)
        if all(abs(x - y) > 0.01 for x, y in combinations(points, 2)):
            return context.fsum(context.exp(x) / context.fprod(x - y for y in points if y is not x) for x in points)
        matrix = context.diag(points)
        for row in range(1, len(points)):
            matrix[row - 1, row] = 1
        return context.expm(matrix)[0, len(points) - 1]

    @staticmethod
    def _imp_(*points: Any) -> Any:
        """What ``sympy.lambdify`` calls."""
        if any(map(is_precise, points)):
            return divided_exp.on_digits(mpmath.mp, *points)
        if not any(np.any(np.real(point)) for point in points):
            return divided_exp_values(*points)
        anywhere = np.vectorize(lambda *x: complex(divided_exp.on_digits(DIGITS.context, *map(complex, x))))
        return anywhere(*points)[()]

    def _eval_mpmath(self) -> tuple[Any, Any]:
        def value(*points: Any) -> Any:
            with mpmath.extradps(5 * len(points)):
                return self.on_digits(mpmath.mp, *points)

        return value, self.args

    @classmethod
    def eval(cls, *points: sympy.Expr) -> sympy.Expr | None:
        if len(set(points)) == 1:
            return sympy.exp(points[0]) / math.factorial(len(points) - 1)
        ordered = tuple(sorted(points, key=sympy.default_sort_key))
        return None if ordered == points else cls(*ordered)

    def _eval_rewrite_as_exp(self, *points: sympy.Expr, **hints: Any) -> sympy.Expr:
        without_first, without_last = (divided_exp(*rest).rewrite(sympy.exp) for rest in (points[1:], points[:-1]))
        return (without_first - without_last) / (points[-1] - points[0])
