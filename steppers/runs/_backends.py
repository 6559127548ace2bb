"""Which backend runs a job. One that is done sooner without the compiler does not wait for it.

Waiting pays once the time that NumPy has cost so far, with that of this job, exceeds it. So many small jobs get the
compiled loop in the end, and at most double their time until then.
"""

import math
import sys
from collections.abc import Callable
from typing import Any

from forests import ForestsError, MissingDependencyError
from forests.support import abridged, warn
from steppers.backends import NUMPY_BACKEND, Backend, Loop, compiled_backend, compiler_is_installed, when_compiling
from steppers.grids import Spectrum

_SECONDS_TO_LOAD, _SECONDS_TO_COMPILE = 1.0, 12.0
_SECONDS_SAVED_PER_TRANSFORM, _SECONDS_SAVED_PER_POINT = (
    2e-5,
    2e-8,
)  # By the compiled loop, with the work around an FFT.
_seconds_lost = 0.0
_waits: dict[Any, float] = {}  # For each kind of loop that this process has tried: 0 once it is loaded.


class _NotWorthCompiling(BaseException):
    """It passes through numba, which would take an Exception for a fault of the code."""


def _compiled_loop(build: Callable[[Backend], Loop], may_compile: bool) -> Loop:
    def before_compiling() -> None:
        if not may_compile:
            raise _NotWorthCompiling
        print("compiling the time loop, which takes some seconds, once on this machine", file=sys.stderr, flush=True)

    loop = build(compiled_backend())
    with when_compiling(before_compiling):
        loop.advance(0)  # This compiles, or reads the cache.
    return loop


def fastest_loop(
    build: Callable[[Backend], Loop], asked: str, kind: Any, spectrum: Spectrum, transforms: float
) -> Loop:
    """``transforms`` is the work of the job, in FFTs. Loops of one ``kind`` share a compilation."""
    global _seconds_lost
    if asked == "compiled" and not compiler_is_installed():
        raise MissingDependencyError("backend='compiled' needs the extra `fast`: pip install numba rocket-fft")
    if asked not in ("auto", "compiled") or not compiler_is_installed():
        return build(NUMPY_BACKEND)
    saving = transforms * (_SECONDS_SAVED_PER_TRANSFORM + _SECONDS_SAVED_PER_POINT * math.prod(spectrum.fine_shape))
    worth = math.inf if asked == "compiled" else _seconds_lost + saving
    if worth >= _waits.get(kind, _SECONDS_TO_LOAD):
        try:
            loop = _compiled_loop(build, may_compile=worth >= _SECONDS_TO_COMPILE)
        except _NotWorthCompiling:
            _waits[kind] = _SECONDS_TO_COMPILE
        except (ForestsError, MemoryError):
            raise
        except Exception as error:  # A broken installation or a damaged cache can raise anything.
            reason = f"the compiled backend does not work ({type(error).__name__}: {abridged(error)})"
            remedy = "Reinstall numba and rocket-fft; for a damaged cache, set NUMBA_CACHE_DIR to a new folder"
            if asked == "compiled":
                raise MissingDependencyError(f"{reason}. {remedy}") from error
            warn(f"{reason}, so the slower NumPy backend runs. {remedy}")
        else:
            _waits[kind] = 0
            return loop
    _seconds_lost += saving if math.isfinite(saving) else 0
    return build(NUMPY_BACKEND)
