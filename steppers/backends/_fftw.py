"""Transforms of a line through FFTW's interface, for the compiled loop to call by their addresses.

MKL has that interface, and pyFFTW's wheel carries FFTW itself. Plans are estimated and not measured. That takes no
time, and gives every process the same bits, as a resumed run needs.
"""

import ctypes
import os
from contextlib import suppress
from functools import cache, lru_cache
from importlib import metadata
from importlib.machinery import EXTENSION_SUFFIXES
from typing import Any, NamedTuple

from llvmlite.binding import get_host_cpu_name

from steppers.grids import aligned_zeros

LONGEST_LINE = 2**13  # Beyond it, FFTW's estimated plans are slower than pocketfft.
_ESTIMATE = 64
# For each package, how the name of its library starts.
_FILES = {"mkl": ("libmkl_rt.", "mkl_rt."), "pyfftw": tuple(f"pyfftw{suffix}" for suffix in EXTENSION_SUFFIXES)}


class Transform(NamedTuple):
    """``function(plan, source, target)``, by addresses. The plan is 0 where pocketfft does the work."""

    is_forward: bool
    function: int = 0
    plan: int = 0


UNPLANNED = Transform(is_forward=False), Transform(is_forward=True)


def _loaded(package: str) -> Any:
    """None if it is not installed. Calls keep the GIL, as the planner is not thread-safe."""
    with suppress(metadata.PackageNotFoundError, OSError):
        for file in metadata.files(package) or ():
            if file.name.startswith(_FILES[package]):
                library = ctypes.PyDLL(str(file.locate()))
                return library if hasattr(library, "fftw_execute_dft") else None
    return None


@cache
def _libraries() -> dict[str, Any]:
    """MKL offers its functions to the whole process, and an FFTW that is loaded later mixes them with its own.

    That would crash. So FFTW is loaded first, and not at all if such functions are there already, as under conda.
    """
    is_taken = os.name == "posix" and hasattr(ctypes.CDLL(None), "fftw_plan_dft")
    return {"pyfftw": None if is_taken else _loaded("pyfftw"), "mkl": _loaded("mkl")}


def _fastest_library() -> Any:
    """MKL is tuned to Intel's processors. On AMD's, which LLVM calls znver1, znver2, …, FFTW is faster."""
    mkl, fftw = _libraries()["mkl"], _libraries()["pyfftw"]
    return (fftw or mkl) if get_host_cpu_name().startswith("znver") else (mkl or fftw)


def _planned(library: Any, kind: str, points: int, is_forward: bool) -> Transform:
    planner, execute = getattr(library, f"fftw_plan_{kind}_1d"), getattr(library, f"fftw_execute_{kind}")
    source, target = aligned_zeros(points), aligned_zeros(points)
    sign = [-1 if is_forward else 1] if kind == "dft" else []
    planner.restype = ctypes.c_void_p
    plan = planner(points, ctypes.c_void_p(source.ctypes.data), ctypes.c_void_p(target.ctypes.data), *sign, _ESTIMATE)
    return Transform(is_forward, ctypes.cast(execute, ctypes.c_void_p).value or 0, plan or 0)


@lru_cache(maxsize=LONGEST_LINE)
def _for_a_line(library: Any, points: int, real: bool) -> tuple[Transform, Transform]:
    """A plan is small and lives on, since a loop in any thread may hold it."""
    backward, forward = ("dft_c2r", "dft_r2c") if real else ("dft", "dft")
    return _planned(library, backward, points, is_forward=False), _planned(library, forward, points, is_forward=True)


def transforms_for(points: int, real: bool) -> tuple[Transform, Transform]:
    """To the values and back, from one line to another. Real lines of odd length would not be aligned as the plan's."""
    library = _fastest_library()
    if library is None or points > LONGEST_LINE or (real and points % 2):
        return UNPLANNED
    return _for_a_line(library, points, real)
