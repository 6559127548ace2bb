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
from steppers.backends import (
    NUMPY_BACKEND,
    Backend,
    Loop,
    compiled_backend,
    compiler_cache,
    compiler_is_installed,
    when_compiling,
)
from steppers.grids import Spectrum

_SECONDS_TO_LOAD, _SECONDS_TO_COMPILE = 1.0, 12.0
# By the compiled loop, with the work around an FFT.
_SECONDS_SAVED_PER_TRANSFORM, _SECONDS_SAVED_PER_POINT = 2e-5, 2e-8
_seconds_lost = 0.0
_loaded: set[str] = set()  # The kinds of loop that this process holds.


class _Arrears:
    """The seconds that all processes have lost because one kind of loop is not compiled."""

    def __init__(self, folder: Path | None, kind: str) -> None:
        self._file, self.seconds = folder and folder / f"seconds-lost-{kind}.txt", 0.0
        with suppress(OSError, ValueError):  # A missing or damaged file only delays the compilation.
            self.seconds = max(0.0, float(self._file.read_bytes())) if self._file else 0.0

    def add(self, seconds: float) -> None:
        self.seconds += seconds
        with suppress(OSError):
            if self._file:
                self._file.write_bytes(f"{self.seconds:.3f}".encode())


_uncompiled: dict[str, _Arrears] = {}  # For the kinds that this process has found missing from the cache.


class _NotWorthCompiling(BaseException):
    """It passes through numba, which would take an Exception for a fault of the code."""


def _compiled_loop(build: Callable[[Backend], Loop], kind: str, seconds_at_stake: float) -> Loop | None:
    """The loop from the cache, or compiled now if that pays; else None. The seconds are added to the arrears."""

    def before_compiling() -> None:
        arrears = _uncompiled.setdefault(kind, _Arrears(compiler_cache(), kind))
        if arrears.seconds + seconds_at_stake < _SECONDS_TO_COMPILE:
            arrears.add(seconds_at_stake + _SECONDS_TO_LOAD)  # numba was loaded in vain.
            raise _NotWorthCompiling
        arrears.add(-arrears.seconds)
        print("compiling the time loop, which takes some seconds, once on this machine", file=sys.stderr, flush=True)

    if kind in _uncompiled and _uncompiled[kind].seconds + seconds_at_stake < _SECONDS_TO_COMPILE:
        _uncompiled[kind].add(seconds_at_stake)
        return None
    loop = build(compiled_backend())
    with suppress(_NotWorthCompiling), when_compiling(before_compiling):
        loop.advance(0)  # This compiles, or reads the cache.
        _loaded.add(kind)
        _uncompiled.pop(kind, None)
        return loop
    return None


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
    saving = math.inf if asked == "compiled" else saving
    if kind in _loaded or _seconds_lost + saving >= _SECONDS_TO_LOAD:
        try:
            # What this process has lost before is in the arrears from its first attempt on.
            if loop := _compiled_loop(build, kind, saving + (0 if kind in _uncompiled else _seconds_lost)):
                return loop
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
