"""Which backend runs a job. One that is done sooner without the compiler does not wait for it.

Waiting pays once the time that NumPy has cost so far, with that of this job, exceeds it. So many small jobs get the
compiled loop in the end, and at most double their time until then. A process loads the loop for itself, but compiles it
for all later ones. So the time that is lost for want of a compilation adds up in a file, from one process to the next.
"""

import math
import sys
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

from forests import ForestsError, MissingDependencyError
from forests.support import abridged, warn
from steppers.backends import NUMPY_BACKEND, Backend, Loop, compiled_backend, compiler_is_installed, when_compiling
from steppers.grids import Spectrum

_SECONDS_TO_LOAD, _SECONDS_TO_COMPILE = 1.0, 12.0
_SECONDS_SAVED_PER_TRANSFORM, _SECONDS_SAVED_PER_POINT = 2e-5, 2e-8  # By the compiled loop, in and around an FFT.
_seconds_lost = 0.0
_loaded: set[str] = set()  # The kinds of loop that this process holds.
_uncompiled: dict[str, Path | None] = {}  # The kinds that it has found missing from the cache, and their files.


class _NotWorthCompiling(BaseException):
    """It passes through numba, which would take an Exception for a fault of the code."""


def _add_lost_seconds(kind: str, seconds: float) -> float:
    """Give the new total that all processes have lost for want of a loop. Its file is reset once compiling pays."""
    total = min(seconds, _SECONDS_TO_COMPILE)  # A loop that was asked for is worth infinitely many.
    if file := _uncompiled[kind]:
        with suppress(OSError, ValueError):  # A bad file only delays the compilation.
            total += float(file.read_bytes())
        with suppress(OSError):
            file.write_bytes(str(total if total < _SECONDS_TO_COMPILE else 0).encode())
    return total


def _compiled_loop(build: Callable[[Backend], Loop], kind: str, worth: float) -> Loop:
    def before_compiling(cache: Path | None) -> None:
        _uncompiled[kind] = cache and cache / f"seconds-lost-{kind}.txt"
        if worth < _SECONDS_TO_COMPILE and _add_lost_seconds(kind, worth + _SECONDS_TO_LOAD) < _SECONDS_TO_COMPILE:
            raise _NotWorthCompiling  # Loading numba was in vain, so that time is lost too.
        print("compiling the time loop, which takes some seconds, once on this machine", file=sys.stderr, flush=True)

    loop = build(compiled_backend())
    with when_compiling(before_compiling):
        loop.advance(0)  # This compiles, or reads the cache.
    _loaded.add(kind)
    return loop


def fastest_loop(
    build: Callable[[Backend], Loop], asked: str, kind: str, spectrum: Spectrum, transforms: float
) -> Loop:
    """``transforms`` is the work of the job, in FFTs. Loops of one ``kind`` share a compilation."""
    global _seconds_lost
    if asked == "compiled" and not compiler_is_installed():
        raise MissingDependencyError("backend='compiled' needs the extra `fast`: pip install numba rocket-fft")
    if asked not in ("auto", "compiled") or not compiler_is_installed():
        return build(NUMPY_BACKEND)
    saving = transforms * (_SECONDS_SAVED_PER_TRANSFORM + _SECONDS_SAVED_PER_POINT * math.prod(spectrum.fine_shape))
    worth = math.inf if asked == "compiled" else _seconds_lost + saving
    wait = 0 if kind in _loaded else _SECONDS_TO_COMPILE if kind in _uncompiled else _SECONDS_TO_LOAD
    if wait == _SECONDS_TO_COMPILE:
        worth = max(worth, _add_lost_seconds(kind, saving))
    if worth >= wait:
        try:
            return _compiled_loop(build, kind, worth)
        except _NotWorthCompiling:
            pass
        except (ForestsError, MemoryError):
            raise
        except Exception as error:  # A broken installation or a damaged cache can raise anything.
            reason = f"the compiled backend does not work ({type(error).__name__}: {abridged(error)})"
            remedy = "Reinstall numba and rocket-fft; for a damaged cache, set NUMBA_CACHE_DIR to a new folder"
            if asked == "compiled":
                raise MissingDependencyError(f"{reason}. {remedy}") from error
            warn(f"{reason}, so the slower NumPy backend runs. {remedy}")
    _seconds_lost += saving if math.isfinite(saving) else 0
    return build(NUMPY_BACKEND)
