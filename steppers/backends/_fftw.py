"""Transforms of a line through FFTW's interface, for the compiled loop to call by their addresses.

MKL has that interface, and pyFFTW's wheel carries FFTW itself. Plans are estimated and not measured. That takes no
time, and gives every process the same bits, as a resumed run needs.
"""

import ctypes
from functools import lru_cache
from typing import NamedTuple

from steppers.grids import aligned_zeros

from ._fft_libraries import fastest_library

LONGEST_LINE = 2**13  # Beyond it, FFTW's estimated plans are slower than pocketfft.
_ESTIMATE = 64


class Transform(NamedTuple):
    """``function(plan, source, target)``, by addresses. The plan is 0 where pocketfft does the work."""

    is_forward: bool
    function: int = 0
    plan: int = 0


UNPLANNED = Transform(is_forward=False), Transform(is_forward=True)


def _planned(library: ctypes.PyDLL, kind: str, points: int, is_forward: bool) -> Transform:
    """By the guru interface, since some builds of pyFFTW export no other."""
    planner, execute = getattr(library, f"fftw_plan_guru_{kind}"), getattr(library, f"fftw_execute_{kind}")
    line = (ctypes.c_int * 3)(points, 1, 1)  # An fftw_iodim: the length, and the strides of the source and the target.
    source, target = (aligned_zeros(points).ctypes.data_as(ctypes.c_void_p) for _ in range(2))
    sign = [-1 if is_forward else 1] if kind == "dft" else []
    planner.restype = ctypes.c_void_p
    plan = planner(1, line, 0, None, source, target, *sign, _ESTIMATE)
    return Transform(is_forward, ctypes.cast(execute, ctypes.c_void_p).value or 0, plan or 0)


@lru_cache(maxsize=LONGEST_LINE)
def _for_a_line(library: ctypes.PyDLL, points: int, real: bool) -> tuple[Transform, Transform]:
    """A plan is small and lives on, since a loop in any thread may hold it."""
    backward, forward = ("dft_c2r", "dft_r2c") if real else ("dft", "dft")
    return _planned(library, backward, points, is_forward=False), _planned(library, forward, points, is_forward=True)


def transforms_for(points: int, real: bool) -> tuple[Transform, Transform]:
    """To the values and back, from one line to another. Real lines of odd length would not be aligned as the plan's."""
    library = fastest_library()
    if library is None or points > LONGEST_LINE or (real and points % 2):
        return UNPLANNED
    return _for_a_line(library, points, real)
