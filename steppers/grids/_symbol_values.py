"""SymPy multipliers as arrays, without cancellation."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import scipy.sparse
import sympy

from forests.expressions import (
    ARRAYS,
    K_SQUARED,
    SYMBOLS_GIVEN,
    WAVE_VARIABLES,
    Program,
    evaluated,
    given_symbol,
    wave_variables,
)
from hopf import tau
from hopf.integrators.circuits import BAND

POINTS = sympy.Symbol("points")  # In a multiplier, the size of the grid on which products are taken.


def wave_values(modes: Sequence[Any], lengths: Sequence[float]) -> dict[sympy.Symbol, Any]:
    """The wave variables at integer modes."""
    return wave_variables([mode * (2 * math.pi / side) for mode, side in zip(modes, lengths)])


def symbol_values(symbol: sympy.Expr, modes: Sequence[Any], lengths: Sequence[float], tables: Any = None) -> np.ndarray:
    """One symbol at integer modes, which are shaped for broadcasting."""
    waves = wave_values(modes, lengths)
    return evaluated(symbol, {**waves, SYMBOLS_GIVEN: tables or {}}, ARRAYS) + np.zeros(
        np.shape(waves[K_SQUARED]), dtype=complex
    )


class MultiplierProgram:
    """Many multipliers, each a sum of numbers times powers of τ times functions on the grid.

    A scheme's multipliers share few such functions, so one product of matrices does most of the work.
    """

    def __init__(self, multipliers: Sequence[sympy.Expr]) -> None:
        functions: dict[sympy.Expr, int] = {}
        scales: dict[sympy.Expr, int] = {}
        entries = []
        for row, multiplier in enumerate(multipliers):
            for term in sympy.Add.make_args(sympy.expand_mul(multiplier, deep=False)):
                scalar, function = term.as_independent(BAND, given_symbol, *WAVE_VARIABLES, as_Add=False)
                number, scale = scalar.as_independent(tau, POINTS, as_Add=False)
                place = (scales.setdefault(scale, len(scales)), row, functions.setdefault(function, len(functions)))
                entries.append((place, complex(number)))
        places, self._numbers = np.array([place for place, _ in entries]), np.array([number for _, number in entries])
        self._scale_of, rows, columns = places.T
        self._scales = len(scales)
        self._matrix = (
            columns.astype(np.int32),
            np.searchsorted(rows, np.arange(len(multipliers) + 1)).astype(np.int32),
        )
        self._program = Program([*scales, *functions], ARRAYS)
        self.variables = self._program.variables
        self.varies = np.array([m.has(BAND, *WAVE_VARIABLES) for m in multipliers], dtype=np.int64)

    def stacked(self, known: Mapping[sympy.Symbol, Any], shape: tuple[int, ...]) -> np.ndarray:
        """One flat row for each multiplier."""
        values, count = self._program(known), self._scales
        functions = np.empty((len(values) - count, *shape), dtype=complex)
        for row, own in zip(functions, values[count:]):
            row[...] = own
        numbers = self._numbers * np.array(values[:count])[self._scale_of]
        matrix = scipy.sparse.csr_array((numbers, *self._matrix), shape=(len(self.varies), len(functions)))
        return matrix @ functions.reshape(len(functions), -1)
