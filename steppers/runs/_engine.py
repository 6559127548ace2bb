"""One method on one grid: it holds the state, and advances it with the chosen backend."""

import math
from typing import Any

import numpy as np

from forests import FileFormatError, ForestsError, MissingDependencyError
from forests.support import abridged, warn
from hopf.schemes import formula_of
from steppers.backends import (
    BLEW_UP,
    DIVERGED,
    DONE,
    NUMPY_BACKEND,
    STEPS,
    Backend,
    CircuitLoop,
    DirectLoop,
    Loop,
    SplittingLoop,
    compiled_backend,
    compiler_is_installed,
    squared_norm,
    squared_round_off,
)
from steppers.grids import Fields
from steppers.methods import Settings

from ._components import Components
from ._errors import BlowUpError, ConvergenceError, StepError

_LARGEST_GROWTH = 1e8
_STEPS_WITH_IMAGINARY_ROUND_OFF = 64
_WORST_QUIET_ROUND_OFF = 1e-9


class Engine:
    def __init__(self, settings: Settings, real: frozenset[int]) -> None:
        """``real`` has the numbers of the fields that are real at all times."""
        self.settings, self.spectrum, system = settings, settings.spectrum(real), settings.equation.system
        self.components = Components(settings.equation, self.spectrum, real)
        self.backend, self.loop = self._fastest_loop()
        # Without its Nyquist mode, a trap like x² would ripple everywhere. On a finer grid that mode has no place.
        kept = self.spectrum.active if self.spectrum.padding > 1 else 1
        for row, values in enumerate(settings.given.arrays, len(system.arrays)):
            self.loop.work.spectra[row] = kept * self.spectrum.coefficients(values)
        self.loop.set_step(settings.step)
        drift = settings.method.mean_drift
        self._drift = None if drift is None else self.spectrum.symbol(drift)
        if drift is not None:
            self.loop.work.active[0] = 0
        self._may_lose_digits = not settings.is_summed and settings.method.circuit(self.spectrum).divides

    def _loop_on(self, backend: Backend) -> Loop:
        settings, method, spectrum = self.settings, self.settings.method, self.spectrum
        linear = self.components.linear
        loop: Loop
        if method.scheme is not None and settings.is_summed:
            loop = DirectLoop(formula_of(method.scheme), spectrum, linear, settings.dealias)
        elif method.is_splitting:
            loop = SplittingLoop(method.splitting(spectrum), spectrum, linear, backend)
        else:
            loop = CircuitLoop(method.circuit(spectrum), spectrum, linear, backend)
        loop.work = loop.work._replace(tolerance=settings.tolerance, max_iterations=settings.max_iterations)
        return loop

    def _fastest_loop(self) -> tuple[str, Loop]:
        asked = self.settings.backend
        if asked == "compiled" and not compiler_is_installed():
            raise MissingDependencyError("backend='compiled' needs the extra `fast`: pip install numba rocket-fft")
        if asked in ("auto", "compiled") and compiler_is_installed():
            try:
                loop = self._loop_on(compiled_backend())
                loop.advance(0)  # This compiles, or reads the cache.
                return "compiled", loop
            except (ForestsError, MemoryError):
                raise
            except Exception as error:  # A broken installation or a damaged cache can raise anything.
                reason = f"the compiled backend does not work ({type(error).__name__}: {abridged(error)})"
                remedy = "Reinstall numba and rocket-fft; for a damaged cache, set NUMBA_CACHE_DIR to a new folder"
                if asked == "compiled":
                    raise MissingDependencyError(f"{reason}. {remedy}") from error
                warn(f"{reason}, so the slower NumPy backend runs. {remedy}")
        return "direct" if self.settings.is_summed else "numpy", self._loop_on(NUMPY_BACKEND)

    @property
    def steps(self) -> int:
        return int(self.loop.work.counters[STEPS])

    @property
    def coefficients(self) -> np.ndarray:
        return self.loop.work.states[self.steps % 2, 0, : self.components.linear.size]

    def start(self, coefficients: np.ndarray) -> None:
        state = np.zeros_like(self.loop.work.states[0])
        state[0, : coefficients.size] = coefficients
        with np.errstate(over="ignore"):
            ceiling = _LARGEST_GROWTH**2 * max(1.0, float(np.sum(abs(coefficients) ** 2)))
        self.restore({"state": state, "relaxation": 1, "counters": 0, "ceiling": ceiling})

    def saved(self) -> dict[str, Any]:
        """What :meth:`restore` needs to go on to the very same result."""
        work, now = self.loop.work, self.steps % 2
        return {
            "state": work.states[now].copy(),
            "relaxation": work.relaxations[now],
            "counters": work.counters.copy(),
            "ceiling": work.ceiling,
        }

    def restore(self, saved: dict[str, Any]) -> None:
        work = self.loop.work = self.loop.work._replace(ceiling=float(saved["ceiling"]))
        if np.shape(saved["state"]) != work.states[0].shape:
            raise FileFormatError("the solver's state in this result does not fit its grid")
        work.counters[:], work.relaxations[:], work.states[:] = saved["counters"], saved["relaxation"], saved["state"]
        if self._drift is not None:
            with np.errstate(all="ignore"):
                self.loop.set_flow(self.loop.linear + self.coefficients[0] * self._drift)

    def fields(self) -> Fields:
        return self.components.fields(self.coefficients)

    def advance(self, steps: int) -> None:
        end = self.steps + steps
        while self.steps < end:
            chunk = end - self.steps
            if self.components.mirrors:  # This goes by the count of steps, so that a resumed run has the same bits.
                if (since := self.steps % _STEPS_WITH_IMAGINARY_ROUND_OFF) == 0:
                    self.components.remove_imaginary_parts(self.coefficients)
                chunk = min(chunk, _STEPS_WITH_IMAGINARY_ROUND_OFF - since)
            with np.errstate(all="ignore"):
                status = self.loop.advance(chunk)
            if status != DONE:
                raise self._failure(status)
        if self._may_lose_digits:
            self._check_round_off()

    def _check_round_off(self) -> None:
        size = squared_norm(self.coefficients)
        if size and (error := math.sqrt(squared_round_off(self.loop.work, size) / size)) > _WORST_QUIET_ROUND_OFF:
            self._may_lose_digits = False
            warn(
                f"round-off in {self.settings.method.name} may be {error:.0e} of u in each step, as it divides by "
                "small phases. More steps do not help; lawson-4 and etd-4 divide by none"
            )

    def _failure(self, status: int) -> StepError:
        settings, name, step = self.settings, self.settings.method.name, self.loop.step
        where = f"in the step of size {step:.6g} from t = {self.steps * step + 0.0:.6g}"
        advice = "Take more steps"
        if any(force.multipliers for law in settings.equation.system.laws for force in law.forces):
            advice += " or fewer points: where a scheme's terms hold derivatives, the grid limits the step"
        if status == BLEW_UP:
            return BlowUpError(
                f"the solution of {name} blew up {where}: its norm grew {_LARGEST_GROWTH:.0e}-fold. "
                f"{advice}. If the time stays the same, the solution itself may blow up"
            )
        if status == DIVERGED:
            return ConvergenceError(f"the implicit iteration of {name} diverged {where}. {advice}")
        reached = np.linalg.norm(self.loop.work.residual) / (np.linalg.norm(self.coefficients) or 1)
        return ConvergenceError(
            f"the implicit iteration of {name} did not converge {where}: after {settings.max_iterations} "
            f"iterations it changes by {reached:.1e}, above the tolerance {settings.tolerance:.1e}. {advice}; "
            "or raise max_iterations or tolerance"
        )
