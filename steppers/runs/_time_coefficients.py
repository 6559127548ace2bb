"""How many steps it takes to see the coefficients that depend on time, judged from samples apart from the steps.

Runs that all step over a pulse agree with each other, so no comparison of runs can show it. Here the equation's terms,
with the unknowns held constant, are integrated in time by Gauss's rule: on very many intervals, and on few.
"""

from collections.abc import Iterator

import numpy as np
import sympy

from forests.equations import TIME
from forests.expressions import ARRAYS, Program, unknown_field
from steppers.grids import GOLDEN_SECTION, Given

from ._request import Request

_NODES = 8  # In an interval. It stands for as many steps.
_LEVELS = 12  # The finest of them has 2**12 intervals.
_SPREAD_POINTS = 6


def _telling_points(given: Given) -> list[int]:
    """Places in the flat grid: the extremes of each function of space, and a few that are spread over it."""
    spread = GOLDEN_SECTION * np.arange(1, _SPREAD_POINTS + 1) % 1
    return list({int(i) for f in map(abs, given.arrays) for i in (f.argmax(), f.argmin(), *f.size * spread)}) or [0]


def _integrals(request: Request, size: float) -> Iterator[np.ndarray]:
    """For each level, finest first, the integrals of the terms relative to u: by term, point and interval."""
    system, given, start = request.settings.equation.system, request.settings.given, request.start_time
    points, duration = _telling_points(given), request.t_end
    terms = [term for law in system.formulas_by_multiplier for term in law.values() if term.has(TIME)]
    values = {part: array.ravel()[points, None] for part, array in zip(system.static_parts, given.arrays)}
    unknowns = sorted(sympy.Tuple(*terms).atoms(unknown_field), key=str)  # Unrelated values, so that no term cancels.
    values |= {u: size * np.exp(-0.1 / n + 1j * n * GOLDEN_SECTION) for n, u in enumerate(unknowns, 1)}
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


def steps_to_follow_time(request: Request, size: float, tolerance: float) -> int:
    """The fewest steps whose samples miss less than ``tolerance`` of a u of that size, to a factor of two; or 0."""
    if not request.settings.equation.system.depends_on_time:
        return 0
    levels = _integrals(request, size or 1.0)
    exact = next(levels)
    round_off = 1e-13 * abs(exact).sum(axis=-1).max()
    for coarse in levels:
        exact = exact.reshape(*coarse.shape, 2).sum(axis=-1)
        if abs(coarse - exact).sum(axis=-1).max() > tolerance + round_off:
            return 2 * _NODES * coarse.shape[-1]
    return 0
