"""Transforms of a line through FFTW's interface, for the compiled loop to call by their addresses.

MKL has that interface, and pyFFTW's wheel carries FFTW itself. Plans are estimated and not measured. That takes no
time, and gives every process the same bits, as a resumed run needs.

All users of one FFTW share its planner, which holds their wisdom and their number of threads, and which no two threads
may enter at once (FFTW's manual, "Thread safety"). pyFFTW's lock on it is private. So we load a copy of the library's
file, which has a planner of its own: the user's plans and ours cannot affect each other.
"""

import ctypes
import hashlib
import os
from contextlib import suppress
from functools import cache, lru_cache
from importlib import metadata
from importlib.machinery import EXTENSION_SUFFIXES
from pathlib import Path
from typing import NamedTuple

from llvmlite.binding import get_host_cpu_name

from forests import FileFormatError
from forests.support import write_atomically
from steppers.grids import aligned_zeros

from ._numba import cache_folder

LONGEST_LINE = 2**13  # Beyond it, FFTW's estimated plans are slower than pocketfft.
_ESTIMATE = 64
# For each package, how the names of the files that may hold its library start.
_FILES = {
    "mkl": ("libmkl_rt.", "mkl_rt."),
    "pyfftw": ("libfftw3-3.dll", *(f"pyfftw{suffix}" for suffix in EXTENSION_SUFFIXES)),
}
_FUNCTIONS = [f"fftw_{verb}_{kind}" for verb in ("plan_guru", "execute") for kind in ("dft", "dft_r2c", "dft_c2r")]


class Transform(NamedTuple):
    """``function(plan, source, target)``, by addresses. The plan is 0 where pocketfft does the work."""

    is_forward: bool
    function: int = 0
    plan: int = 0


UNPLANNED = Transform(is_forward=False), Transform(is_forward=True)


def _loaded(package: str) -> ctypes.PyDLL | None:
    """A package's library; None if that is missing or lacks a function. Calls keep the GIL, so one thread plans."""
    with suppress(metadata.PackageNotFoundError):
        for file in (file for file in metadata.files(package) or () if file.name.startswith(_FILES[package])):
            with suppress(OSError):
                library = ctypes.PyDLL(str(file.locate()))
                if all(hasattr(library, function) for function in _FUNCTIONS):
                    return library
    return None


def _file_of(library: ctypes.PyDLL) -> Path:
    """The file that holds FFTW's code. Except on Windows, the one that was loaded may only link to it."""
    if os.name != "posix":
        return Path(vars(library)["_name"])
    place = (ctypes.c_char_p * 4)()  # A Dl_info, whose first member is the name of the file.
    ctypes.CDLL(None).dladdr(library.fftw_execute_dft, place)
    return Path(os.fsdecode(place[0] or b""))


def _private_copy(library: ctypes.PyDLL | None) -> ctypes.PyDLL | None:
    """The library, loaded again from a copy of its file; None if the copy cannot be written or loaded."""
    if library is None or (folder := cache_folder()) is None:
        return None
    with suppress(OSError, FileFormatError, AttributeError):  # The last, if the system has no dladdr.
        code = _file_of(library).read_bytes()
        copy = folder / f"fftw-{hashlib.sha256(code).hexdigest()[:12]}.library"
        if not copy.exists() or copy.read_bytes() != code:
            write_atomically(copy, code)
        return ctypes.PyDLL(str(copy))
    return None


@cache
def _libraries() -> dict[str, ctypes.PyDLL | None]:
    """MKL offers its functions to the whole process, and an FFTW that is loaded later mixes them with its own.

    That would crash. So FFTW is loaded first, and not at all if such functions are there already, as under conda.
    """
    is_taken = os.name == "posix" and hasattr(ctypes.CDLL(None), "fftw_execute_dft")
    return {"pyfftw": None if is_taken else _private_copy(_loaded("pyfftw")), "mkl": _loaded("mkl")}


def _fastest_library() -> ctypes.PyDLL | None:
    """MKL is tuned to Intel's processors. On AMD's, which LLVM calls znver1, znver2, …, FFTW is faster."""
    mkl, fftw = _libraries()["mkl"], _libraries()["pyfftw"]
    return (fftw or mkl) if get_host_cpu_name().startswith("znver") else (mkl or fftw)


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
    library = _fastest_library()
    if library is None or points > LONGEST_LINE or (real and points % 2):
        return UNPLANNED
    return _for_a_line(library, points, real)
