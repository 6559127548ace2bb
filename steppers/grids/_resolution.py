"""Whether a grid can hold a function, and the warning for every doubt about a run."""

from collections.abc import Callable, Mapping

import numpy as np
import scipy.fft

from forests.support import warn

from ._spectrum import integer_modes
from ._torus import Torus

_NEIGHBOURS = 4  # On each side of the seam.
GOLDEN_SECTION = 0.381966  # None of its multiples is near a whole number, so samples that it spaces hide no period.
_WORST_QUIET_MISS, _NEGLIGIBLE_AT_SEAM = 0.02, 1e-3


class RunWarning(UserWarning):
    """The numbers of a run may be wrong. The message gives the cause and the remedy.

    To silence all such checks, use ``warnings.simplefilter("ignore", steppers.RunWarning)``.
    """


def doubt(message: str) -> None:
    warn(message, RunWarning)


def _jump_at_seam(values: np.ndarray, axis: int) -> float:
    """The step from the last point to the first, if it dwarfs the steps beside it; else 0."""
    reach = min(_NEIGHBOURS, values.shape[axis] // 2 - 1)
    if reach < 1:
        return 0
    around = np.moveaxis(np.take(values, range(-reach - 1, reach + 1), axis), axis, 0)
    steps = abs(np.diff(around, axis=0)).reshape(2 * reach + 1, -1).max(axis=1)
    stands_out = steps[reach] > 4 * np.delete(steps, reach).max() and steps[reach] > 1e-3 * abs(values).max()
    return steps[reach] if stands_out else 0


def _miss_between_points(values: np.ndarray, values_on: Callable[[Torus], np.ndarray], torus: Torus) -> float:
    """How far the function is from the interpolant of its values, relative to how much it varies."""
    shifts = [GOLDEN_SECTION * length / n if n > 1 else 0 for length, n in zip(torus.lengths, values.shape)]
    try:
        with np.errstate(all="ignore"):
            between = values_on(torus._replace(origins=tuple(np.add(torus.origins, shifts))))
    except Exception:  # A user's function may be a table of the grid's own points, and fail in any way elsewhere.
        return 0
    if between.shape != values.shape or np.array_equal(between, values):
        return 0
    for axis in (axis for axis in range(values.ndim) if _jump_at_seam(values, axis)):  # Fade the jump out.
        place, cell = np.ix_(*map(np.arange, values.shape))[axis], np.pi / values.shape[axis]
        values, between = values * np.sin(cell * place) ** 2, between * np.sin(cell * (place + GOLDEN_SECTION)) ** 2
    coefficients = scipy.fft.fftn(values)
    for modes, n in zip(integer_modes(values.shape), values.shape):
        phase = np.exp(2j * np.pi * GOLDEN_SECTION * modes / n)
        coefficients *= np.where(2 * abs(modes) == n, phase.real, phase)
    size = max(abs(values).max(), abs(between).max())
    miss = np.sqrt(np.mean(abs((scipy.fft.ifftn(coefficients) - between) / size) ** 2))
    return float(miss / (np.std(between / size) + 1e-12))


def jumps_at_seams(values: np.ndarray, torus: Torus, what: str) -> dict[int, str]:
    """For each axis along which the values are not periodic, the warning that says so."""
    return {
        axis: f"{what} is not periodic on ({left:g}, {right:g}){f' along axis {axis}' * (values.ndim > 1)}: it jumps "
        f"by {jump:.2g} where the ends meet. Give a domain on which it is, as in domain=(-20, 20) for a soliton"
        for axis, (left, right) in enumerate(torus.domain)
        if (jump := _jump_at_seam(values, axis))
    }


def pop_reached_jumps(jumps: dict[int, str], fields: Mapping[str, np.ndarray]) -> list[str]:
    """Remove and return the warning of each axis at whose ends an unknown is not negligible, so it is given once."""
    reach = {axis: max(abs(u.take([0, -1], axis)).max() for u in fields.values()) for axis in jumps}
    largest = max(abs(u).max() for u in fields.values())
    return [jumps.pop(axis) for axis in reach if reach[axis] > _NEGLIGIBLE_AT_SEAM * largest]


def check_function(
    values: np.ndarray, values_on: Callable[[Torus], np.ndarray], torus: Torus, what: str, is_coefficient: bool
) -> None:
    """Warn if it is not periodic, or varies between the points. ``values_on`` samples it on a shifted torus.

    A coefficient's jump does no harm until the solution reaches it, so that is left to the run.
    """
    if not is_coefficient and (jumps := jumps_at_seams(values, torus, what)):
        doubt(jumps[min(jumps)])
    elif (miss := _miss_between_points(values, values_on, torus)) > _WORST_QUIET_MISS:
        doubt(
            f"the grid of shape {values.shape} cannot hold {what}: between the points, the values miss it by "
            f"{miss:.0%}. Take more points"
        )
