"""FFTW's transforms on a line, for the compiled loop to call by their addresses. pyFFTW's wheel carries the library.

Plans are estimated and not measured. That takes no time, and gives every process the same bits, as a resumed run needs.
On grids of more dimensions such plans are slower than pocketfft.
"""

import ctypes
from functools import cache, lru_cache
from importlib.machinery import EXTENSION_SUFFIXES
from importlib.util import find_spec
from pathlib import Path
from typing import Any, NamedTuple

from steppers.grids import Spectrum, aligned_zeros

_ESTIMATE, _FORWARD, _BACKWARD = 64, -1, 1
_LONGEST_LINE = 2**13


class Transform(NamedTuple):
    """``function(plan, source, target)``, by addresses. They are 0 where pocketfft does the work."""

    function: int = 0
    plan: int = 0


@cache
def _library() -> Any:
    """Importing pyFFTW would outlast a small run. Its calls keep the GIL, as the planner is not thread-safe."""
    spec = find_spec("pyfftw")
    folder = Path(spec.origin).parent if spec and spec.origin else None
    for suffix in EXTENSION_SUFFIXES if folder else ():
        try:
            library = ctypes.PyDLL(f"{folder}/pyfftw{suffix}")
        except OSError:
            continue
        return library if hasattr(library, "fftw_execute_dft") else None
    return None


def _planned(kind: str, points: int, source: Any, target: Any, *sign: int) -> Transform:
    planner, execute = getattr(_library(), f"fftw_plan_{kind}_1d"), getattr(_library(), f"fftw_execute_{kind}")
    planner.restype = ctypes.c_void_p
    plan = planner(points, ctypes.c_void_p(source.ctypes.data), ctypes.c_void_p(target.ctypes.data), *sign, _ESTIMATE)
    return Transform(ctypes.cast(execute, ctypes.c_void_p).value or 0, plan) if plan else Transform()


@lru_cache(maxsize=_LONGEST_LINE)
def _for_a_line(points: int, real: bool) -> tuple[Transform, Transform]:
    """A plan is small and lives on, since a loop in any thread may hold it."""
    spectrum, values = aligned_zeros(points), aligned_zeros(points)
    if real:
        return _planned("dft_c2r", points, spectrum, values), _planned("dft_r2c", points, values, spectrum)
    return _planned("dft", points, spectrum, values, _BACKWARD), _planned("dft", points, values, spectrum, _FORWARD)


def transforms_for(spectrum: Spectrum) -> tuple[Transform, Transform]:
    """To the values and back, from one row to another. Real rows of odd length would not be aligned as the plan's."""
    points, *other_axes = spectrum.fine_shape
    if other_axes or points > _LONGEST_LINE or (spectrum.real and points % 2) or _library() is None:
        return Transform(), Transform()
    return _for_a_line(points, spectrum.real)
