"""Finding and loading FFTW and MKL.

All users of one FFTW share its planner, which holds their wisdom and their number of threads, and which no two threads
may enter at once (FFTW's manual, "Thread safety"). pyFFTW's lock on it is private. So we load a copy of the library's
file, which has a planner of its own: the user's plans and ours cannot affect each other.
"""

import ctypes
import hashlib
import os
from contextlib import suppress
from functools import cache
from importlib import metadata
from importlib.machinery import EXTENSION_SUFFIXES
from pathlib import Path

from llvmlite.binding import get_host_cpu_name

from forests import FileFormatError
from forests.support import write_atomically

from ._numba import cache_folder

# For each package, how the names of the files that may hold its library start.
_FILES = {
    "mkl": ("libmkl_rt.", "mkl_rt."),
    "pyfftw": ("libfftw3-3.dll", *(f"pyfftw{suffix}" for suffix in EXTENSION_SUFFIXES)),
}
_FUNCTIONS = [f"fftw_{verb}_{kind}" for verb in ("plan_guru", "execute") for kind in ("dft", "dft_r2c", "dft_c2r")]


def _loaded(package: str) -> ctypes.PyDLL | None:
    """None if it is not installed, or lacks a function. Calls keep the GIL, so one thread at a time plans."""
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
    """None if the copy cannot be written or loaded."""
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


def fastest_library() -> ctypes.PyDLL | None:
    """MKL is tuned to Intel's processors. On AMD's, which LLVM calls znver1, znver2, …, FFTW is faster."""
    mkl, fftw = _libraries()["mkl"], _libraries()["pyfftw"]
    return (fftw or mkl) if get_host_cpu_name().startswith("znver") else (mkl or fftw)
