"""How many steps it takes to see the coefficients that depend on time, judged from samples apart from the steps.

Runs that all step over a pulse agree with each other, so no comparison of runs can show it. Here the equation's terms,
with the unknowns held constant, are integrated in time by Gauss's rule: on very many intervals, and on few.
"""

from collections.abc import Iterator

import numpy as np
import sympy

from forests import Equation
from forests.equations import TIME
from forests.expressions import ARRAYS, Program, unknown_field

from ._fields import Fields, Given
from ._resolution import GOLDEN_SECTION

_NODES = 8  # In an interval. It stands for as many steps.
_LEVELS = 12  # The finest of them has 2**12 intervals.
_SPREAD_POINTS = 6


def _telling_points(fields: Fields, given: Given) -> list[int]:
    """Places in the flat grid: where each array is largest and smallest, and a few that are spread over the rest."""
    arrays = [*fields.values(), *given.arrays]
    places = [place for values in given.arrays for place in (abs(values).argmax(), abs(values).argmin())]
    spread = arrays[0].size * (GOLDEN_SECTION * np.arange(1, _SPREAD_POINTS + 1) % 1)
    return list({*map(int, (*places, *spread)), int(abs(arrays[0]).argmax())}) if given.arrays else [0]


def _integrals(equation: Equation, fields: Fields, given: Given, start: float, duration: float) -> Iterator[np.ndarray]:
    """For each level, finest first, the integrals of the terms relative to u: by term, point and interval."""
    size = max(np.sqrt(np.mean(abs(u) ** 2)) for u in fields.values()) or 1.0
    system, points = equation.system, _telling_points(fields, given)
    terms = [term for law in system.formulas_by_multiplier for term in law.values() if term.has(TIME)]
    values = {part: array.ravel()[points, None] for part, array in zip(system.static_parts, given.arrays)}
    values |= {field: np.float64(size) for term in terms for field in term.atoms(unknown_field)}
    letters = {part: sympy.Dummy() for part in values}
    program = Program([term.xreplace(letters) for term in terms], ARRAYS)
    nodes, weights = np.polynomial.legendre.leggauss(_NODES)
    for intervals in (2**level for level in range(_LEVELS, -1, -1)):
        times = start + duration / intervals * (np.arange(intervals)[:, None] + (nodes + 1) / 2).ravel()
        with np.errstate(all="ignore"):
            known = {TIME: times, **dict(zip(letters.values(), values.values()))}
            rates = np.array([np.broadcast_to(rate, (len(points), times.size)) for rate in program(known)])
            found = rates.reshape(*rates.shape[:2], intervals, _NODES) @ weights * (duration / intervals / 2 / size)
        yield np.where(np.isfinite(found), found, 0)


def steps_to_follow_time(
    equation: Equation, fields: Fields, given: Given, start: float, duration: float, tolerance: float
) -> int:
    """The fewest steps whose samples miss less than ``tolerance`` of u, to a factor of two; 0 if any number will do."""
    if not any(formula.has(TIME) for formula in equation.system.given):
        return 0
    levels = _integrals(equation, fields, given, start, duration)
    exact = next(levels)
    round_off = 1e-13 * abs(exact).sum(axis=-1).max()
    for coarse in levels:
        exact = exact.reshape(*coarse.shape, 2).sum(axis=-1)
        if abs(coarse - exact).sum(axis=-1).max() > tolerance + round_off:
            return 2 * _NODES * coarse.shape[-1]
    return 0
