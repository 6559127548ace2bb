"""One method on one grid: it holds the state, and advances it with the chosen backend."""

import math
from functools import partial
from typing import NamedTuple

import numpy as np

from steppers.backends import BLEW_UP, DIVERGED, DONE
from steppers.grids import Fields, doubt
from steppers.methods import Settings

from ._backends import fastest_loop
from ._components import Components
from ._errors import BlowUpError, ConvergenceError, StepError

_LARGEST_GROWTH = 1e8
_STEPS_WITH_IMAGINARY_ROUND_OFF = 64
_WORST_QUIET_ROUND_OFF = 1e-9


class State(NamedTuple):
    coefficients: np.ndarray
    time: float


class Engine:
    def __init__(self, settings: Settings, real: frozenset[int], steps: float = math.inf) -> None:
        """``real`` has the numbers of the fields that are real at all times. ``steps`` is how many it may take."""
        self.settings, self.spectrum = settings, settings.spectrum(real)
        self.components = Components(settings.equation, self.spectrum, real, settings.method.keeps_real_data_real)
        method, spectrum, self._has_warned = settings.method, self.spectrum, False
        build = partial(method.loop, spectrum, self.components.linear, real)
        kind = (
            "splitting-" * method.is_a_splitting + "real-" * spectrum.real + ("grid" if settings.shape[1:] else "line")
        )
        self.loop = fastest_loop(build, settings.backend, kind, spectrum, steps * method.cost(spectrum, real))
        # Without its Nyquist mode, a trap like x² would ripple everywhere. On a finer grid that mode has no place.
        kept = self.spectrum.active if self.spectrum.padding > 1 else 1
        given = [kept * self.spectrum.coefficients(values) for values in settings.given.arrays]
        drift = None if settings.method.mean_drift is None else self.spectrum.symbol(settings.method.mean_drift)
        self.loop.prepare(given, drift, settings.tolerance, settings.max_iterations)
        self.loop.set_step(settings.step)

    @property
    def steps(self) -> int:
        return self.loop.counts.steps

    def start(self, coefficients: np.ndarray, time: float = 0) -> None:
        self.loop.start(coefficients, _LARGEST_GROWTH, time)

    def fields(self) -> Fields:
        return self.components.fields(self.loop.coefficients)

    @property
    def state(self) -> State:
        return State(self.loop.coefficients.copy(), self.loop.time)

    def norm(self, coefficients: np.ndarray) -> float:
        """The root mean square of the function with these coefficients, over all components."""
        squares = abs(coefficients.reshape(-1, self.spectrum.size)) ** 2
        return float(np.sqrt(np.sum(squares @ self.spectrum.multiplicities)))

    def path(self, state: State, step: float, stride: int, count: int) -> list[np.ndarray]:
        """The coefficients after each of ``count`` strides of steps, from a state of the caller's choice."""
        if step != self.loop.step:
            self.loop.set_step(step)
        self.start(*state)
        found = []
        for _ in range(count):
            self.advance(stride)
            found.append(self.loop.coefficients.copy())
        return found

    def after(self, state: State, step: float, steps: int) -> np.ndarray:
        return self.path(state, step, steps, 1)[0]

    def advance(self, steps: int) -> None:
        end = self.steps + steps
        while self.steps < end:
            chunk = end - self.steps
            if self.components.mirrors:  # This goes by the count of steps, so that a resumed run has the same bits.
                if (since := self.steps % _STEPS_WITH_IMAGINARY_ROUND_OFF) == 0:
                    self.components.remove_imaginary_parts(self.loop.coefficients)
                chunk = min(chunk, _STEPS_WITH_IMAGINARY_ROUND_OFF - since)
            with np.errstate(all="ignore"):
                status = self.loop.advance(chunk)
            if status != DONE:
                raise self._failure(status)
        if not self._has_warned and (error := self.loop.amplified_round_off) > _WORST_QUIET_ROUND_OFF:
            self._has_warned = True
            doubt(
                f"round-off in {self.settings.method.name} may be {error:.0e} of u in each step, as it divides by "
                "small phases. More steps do not help; lawson-4 and etd-4 divide by none"
            )

    def _failure(self, status: int) -> StepError:
        settings, name, step = self.settings, self.settings.method.name, self.loop.step
        where = f"in the step of size {step:.6g} from t = {self.loop.time + 0.0:.6g}"
        advice = "Take more steps"
        if any(force.multipliers for law in settings.equation.system.laws for force in law.forces):
            advice += " or fewer points: where a scheme's terms hold derivatives, the grid limits the step"
        if settings.equation.system.is_pointwise and self.loop.met_a_nan:
            return BlowUpError(
                f"a formula of the equation left its domain {where}, as a root of a negative number or a division by "
                "zero does, or it overflowed. If more steps do not help, the solution itself leaves the domain"
            )
        if status == BLEW_UP:
            return BlowUpError(
                f"the solution of {name} blew up {where}: its norm grew {_LARGEST_GROWTH:.0e}-fold. "
                f"{advice}. If the time stays the same, the solution itself may blow up"
            )
        if status == DIVERGED:
            return ConvergenceError(f"the implicit iteration of {name} diverged {where}. {advice}")
        return ConvergenceError(
            f"the implicit iteration of {name} did not converge {where}: after {settings.max_iterations} "
            f"iterations it changes by {self.loop.last_change:.1e}, above the tolerance {settings.tolerance:.1e}. "
            f"{advice}; or raise max_iterations or tolerance"
        )
