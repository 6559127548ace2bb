"""A time loop with all its arrays, for each kind of method. Its step can be changed without building it again."""

from __future__ import annotations

import math
import os
from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from functools import cache, partial
from importlib.util import find_spec
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from forests import FileFormatError
from hopf.integrators.circuits import Circuit
from hopf.integrators.tables import Formula
from steppers.grids import Spectrum, aligned_zeros

from ._direct import DirectSum
from ._instructions import Round, as_records, instructions_of
from ._numpy_executor import NumpyExecutor
from ._plan import Plan, make_plan, noise_weights, shorten_sums
from ._splitting_loop import EmbeddedPair, PointwiseLaw, Splitting, advance_splitting
from ._team import team_for
from ._time_loop import HISTORY, START, STEP, STEPS, Work, advance, squared_norm, squared_round_off


class Backend(NamedTuple):
    name: str
    executor: Callable[[Plan, Spectrum, Work], Any]
    advance: Callable[..., int]
    advance_splitting: Callable[..., int]


NUMPY_BACKEND = Backend("numpy", NumpyExecutor, advance, advance_splitting)


@cache
def compiler_is_installed() -> bool:
    return all(find_spec(module) for module in ("numba", "rocket_fft"))


def compiled_backend() -> Backend:
    """Importing numba is slow, so it waits until here."""
    import numba

    if numba.config.DISABLE_JIT:
        raise RuntimeError("NUMBA_DISABLE_JIT is set")
    if not os.environ.get("OMP_NUM_THREADS", "1").isdecimal():  # rocket-fft would fail on "4,2", unless this is set.
        os.environ.setdefault("DUCC0_NUM_THREADS", "1")
    from ._compiled import compiled_advance, compiled_advance_splitting, with_helpers
    from ._compiled_rounds import compiled_executor

    return Backend(
        "compiled",
        compiled_executor,
        partial(with_helpers, compiled_advance),
        partial(with_helpers, compiled_advance_splitting),
    )


def when_compiling(action: Callable[[Path | None], None]) -> Any:
    """A context in which the action is called, with the cache's folder, if a loop is not in the cache."""
    from ._compiled import listening

    return listening(action)


class Counts(NamedTuple):
    steps: int
    iterations: int
    most_iterations: int


class Loop(ABC):
    """It holds the state and the time. ``linear`` is L on the stored modes, for one component after the other."""

    backend_name: str

    def __init__(
        self, spectrum: Spectrum, linear: np.ndarray, spectra: np.ndarray, guesses: range, outputs: range
    ) -> None:
        self._spectrum, self._linear = spectrum, linear
        self._drift: np.ndarray | None = None
        size = len(outputs) * spectrum.size
        self._work = Work(
            states=aligned_zeros(2, 1 + HISTORY, size),
            relaxations=np.ones(2, dtype=complex),
            counters=np.zeros(3, dtype=np.int64),
            clock=np.zeros(3),
            spectra=spectra,
            data=spectra.reshape(-1)[: linear.size],
            guess=spectra[guesses.start : guesses.stop].reshape(-1),
            outputs=spectra[outputs.start : outputs.stop].reshape(-1),
            residual=aligned_zeros(size),
            flow=aligned_zeros(size),
            active=np.tile(spectrum.active.real, linear.size // spectrum.size),
            noise_weights=np.zeros(len(spectra)),
            is_propagated=False,
            real=spectrum.real,
            tolerance=0.0,
            max_iterations=0,
            ceiling=np.inf,
            team=team_for(spectrum),
        )

    def prepare(
        self, given: Sequence[np.ndarray], drift: np.ndarray | None, tolerance: float, max_iterations: int
    ) -> None:
        """``given`` has the coefficients of the given functions. The mean times ``drift`` is added to L."""
        first = self._linear.size // self._spectrum.size
        for row, coefficients in enumerate(given, first):
            self._work.spectra[row] = coefficients
        self._drift, self._work = drift, self._work._replace(tolerance=tolerance, max_iterations=max_iterations)
        if drift is not None:
            self._work.active[0] = 0

    def _set_flow(self) -> None:
        self._work.flow.reshape(-1, self._linear.size)[:] = self.free_flow(self.coefficients, self.step)

    def free_flow(self, coefficients: np.ndarray, time: float) -> np.ndarray:
        """The multiplier by which the linear part alone moves that state."""
        linear = self._linear if self._drift is None else self._linear + coefficients[0] * self._drift
        return np.exp(1j * time * linear)

    def set_step(self, step: float) -> None:
        self._work.clock[STEP] = step
        self._set_flow()

    @abstractmethod
    def advance(self, steps: int) -> int:
        """Take the steps, and give the status."""

    @property
    def counts(self) -> Counts:
        return Counts(*self._work.counters.tolist())

    @property
    def step(self) -> float:
        return float(self._work.clock[STEP])

    @property
    def met_a_nan(self) -> bool:
        return bool(np.isnan(self._work.spectra).any())

    @property
    def time(self) -> float:
        return float(self._work.clock[START]) + self.counts.steps * self.step

    @property
    def coefficients(self) -> np.ndarray:
        return self._work.states[self._work.counters[STEPS] % 2, 0, : self._linear.size]

    @property
    def values_held(self) -> int:
        return self._work.spectra.size

    @property
    def last_change(self) -> float:
        """That of the last implicit iteration, relative to u."""
        return float(np.linalg.norm(self._work.residual) / (np.linalg.norm(self.coefficients) or 1))

    @property
    def amplified_round_off(self) -> float:
        """In the last step and relative to u, if the method divides by phases; else 0."""
        return 0.0

    def start(self, coefficients: np.ndarray, largest_growth: float, time: float) -> None:
        state = np.zeros_like(self._work.states[0])
        state[0, : coefficients.size] = coefficients
        with np.errstate(over="ignore"):
            ceiling = largest_growth**2 * max(1.0, float(np.sum(abs(coefficients) ** 2)))
        self.restore({"state": state, "relaxation": 1, "counters": 0, "ceiling": ceiling}, time)

    def saved(self) -> dict[str, Any]:
        """What :meth:`restore` needs to go on to the very same result."""
        work, now = self._work, self.counts.steps % 2
        return {
            "state": work.states[now].copy(),
            "relaxation": work.relaxations[now],
            "counters": work.counters.copy(),
            "ceiling": work.ceiling,
        }

    def restore(self, saved: Mapping[str, Any], start_time: float) -> None:
        work = self._work = self._work._replace(ceiling=float(saved["ceiling"]))
        if np.shape(saved["state"]) != work.states[0].shape:
            raise FileFormatError("the solver's state in this result does not fit its grid")
        work.counters[:], work.relaxations[:], work.states[:] = saved["counters"], saved["relaxation"], saved["state"]
        work.clock[START] = start_time
        if self._drift is not None:
            with np.errstate(all="ignore"):
                self._set_flow()


class CircuitLoop(Loop):
    def __init__(self, circuit: Circuit, spectrum: Spectrum, linear: np.ndarray, backend: Backend) -> None:
        self._instructions = own = instructions_of(circuit)
        super().__init__(spectrum, linear, aligned_zeros(own.rows, spectrum.size), own.guesses, own.outputs)
        self._work = self._work._replace(is_propagated=circuit.is_propagated)
        self._plan, self._backend, self.backend_name = make_plan(own, spectrum, self._work.clock), backend, backend.name
        self._executor = backend.executor(self._plan, spectrum, self._work)

    def set_step(self, step: float) -> None:
        super().set_step(step)
        self._spectrum.fill(self._plan.multipliers, self._instructions.program, step)
        if self._instructions.sum_rows:
            shorten_sums(self._plan, self._instructions.sum_rows)
        if self._work.guess.size or self._instructions.circuit.divides:
            self._work.noise_weights[:] = noise_weights(self._plan, self._instructions.rows)

    def advance(self, steps: int) -> int:
        return self._backend.advance(self._executor, self._work, steps)

    @property
    def amplified_round_off(self) -> float:
        if not self._instructions.circuit.divides or not (size := squared_norm(self.coefficients)):
            return 0.0
        return math.sqrt(squared_round_off(self._work, size) / size)


class DirectLoop(Loop):
    backend_name = "direct"

    def __init__(self, formula: Formula, spectrum: Spectrum, linear: np.ndarray) -> None:
        self._executor = own = DirectSum(formula, spectrum)
        super().__init__(spectrum, linear, own.spectra, own.guesses, own.outputs)

    def set_step(self, step: float) -> None:
        super().set_step(step)
        self._executor.set_step(step)

    def advance(self, steps: int) -> int:
        return advance(self._executor, self._work, steps)


class SplittingMethod(NamedTuple):
    """The shares of the step that the two flows take in turn, the linear one first and last.

    ``velocity`` is τ times the nonlinearity, as a circuit. It is integrated numerically unless there is a ``law``.
    """

    linear_shares: Sequence[float]
    nonlinear_shares: Sequence[float]
    velocity: Circuit
    law: PointwiseLaw | None


def _dormand_prince(size: int) -> EmbeddedPair:
    from scipy.integrate import DOP853

    weights = np.array([*DOP853.A, DOP853.B, DOP853.E5[:-1], DOP853.E3[:-1]])
    return EmbeddedPair(weights, aligned_zeros(len(DOP853.B), size), aligned_zeros(size))


class SplittingLoop(Loop):
    def __init__(self, method: SplittingMethod, spectrum: Spectrum, linear: np.ndarray, backend: Backend) -> None:
        own = instructions_of(method.velocity)
        super().__init__(spectrum, linear, aligned_zeros(own.rows, spectrum.size), own.guesses, own.outputs)
        self._method, self._backend, self.backend_name = method, backend, backend.name
        plan = make_plan(own, spectrum, self._work.clock)
        flows, durations = aligned_zeros(len(method.linear_shares), linear.size), np.zeros(len(method.nonlinear_shares))
        if method.law is None:
            spectrum.fill(plan.multipliers, own.program, step=1)
            self._splitting = Splitting(
                flows, durations, PointwiseLaw(), np.zeros((0, 0)), _dormand_prince(linear.size)
            )
        else:
            components, given = method.velocity.components, np.zeros((method.velocity.given, spectrum.size))
            there_and_back = as_records(Round, [Round(fields_end=components), Round(products_end=components)])
            plan = plan._replace(rounds=there_and_back, first_rounds=np.array([0, 0, 1, 2]))
            unused = EmbeddedPair(np.zeros((0, 0)), aligned_zeros(0, 0), aligned_zeros(0))
            self._splitting = Splitting(flows, durations, method.law, given, unused)
        self._executor = backend.executor(plan, spectrum, self._work)

    def prepare(
        self, given: Sequence[np.ndarray], drift: np.ndarray | None, tolerance: float, max_iterations: int
    ) -> None:
        super().prepare(given, drift, tolerance, max_iterations)
        for row, coefficients in zip(self._splitting.given, given):
            row[:] = self._spectrum.values(coefficients).real.ravel()

    def set_step(self, step: float) -> None:
        self._work.clock[STEP], flows, shares = step, self._splitting.flows, self._method.linear_shares
        self._splitting.durations[:] = np.multiply(step, self._method.nonlinear_shares)
        by_share = {share: np.exp(1j * share * step * self._linear) for share in set(shares)}
        flows[:] = [by_share[share] for share in shares]
        if self._method.law is not None:
            flows[1:] /= math.prod(self._spectrum.fine_shape)

    def advance(self, steps: int) -> int:
        return self._backend.advance_splitting(self._executor, self._work, self._splitting, steps)
