"""The time loop with its implicit solve. NumPy runs it as it stands, and numba compiles it with its own kernels.

A step finds the fixed point of the circuit's outputs, of which the first is G, and then sets u ← E·(u + G).
"""

from typing import Any, NamedTuple

import numpy as np

from ._schedule import EACH_ITERATION, EACH_STEP, ONCE
from ._team import Team, shared

DONE, STALLED, DIVERGED, BLEW_UP = range(4)
HISTORY = 3
STEPS, ITERATIONS, MOST_ITERATIONS = range(3)
NOW, STEP, START = range(3)
_EPSILON = float(np.finfo(float).eps)


class Work(NamedTuple):
    """Everything that the loop reads and writes.

    A step writes to the spare half of ``states`` and only then counts itself, so an interrupt finds a whole state.
    """

    states: np.ndarray  # In each half: u, then the backward differences of the outputs, carried along by E.
    relaxations: np.ndarray
    counters: np.ndarray
    clock: np.ndarray  # The time, the step, and the time at the first step.
    spectra: np.ndarray
    data: np.ndarray  # The rows of the spectra with the components of u, as one.
    guess: np.ndarray  # Likewise the guesses. It is empty for an explicit step.
    outputs: np.ndarray  # Likewise the rows of the outputs.
    residual: np.ndarray
    flow: np.ndarray  # E, once for each output.
    active: np.ndarray  # 1 on the modes that enter the nonlinearity.
    noise_weights: np.ndarray
    is_propagated: bool
    real: bool
    tolerance: float
    max_iterations: int
    ceiling: float
    team: Team | None


def run_rounds(executor: Any, cadence: int) -> None:
    executor(cadence)


def squared_norm(row: np.ndarray) -> float:
    return np.vdot(row, row).real


def load_state(data: np.ndarray, active: np.ndarray, row: np.ndarray) -> float:
    np.multiply(data[: row.size], active, out=row)
    return squared_norm(data)


def extrapolate(state: np.ndarray, guess: np.ndarray) -> None:
    """Add up the backward differences of each mode for as long as they fall."""
    sizes = np.abs(state[1:])
    second = sizes[1] < sizes[0]
    np.add(state[1], second * (state[2] + (sizes[2] < sizes[1]) * state[3]), out=guess)


def relax(guess: np.ndarray, outputs: np.ndarray, residual: np.ndarray, relaxation: complex) -> tuple[float, complex]:
    """Move the guess along its residual. Give the residual's squared norm, and its product with the last one."""
    new = outputs - guess
    overlap = np.vdot(new, residual)
    residual[:] = new
    guess += relaxation * new
    return squared_norm(new), overlap


def propagate(new: np.ndarray, old: np.ndarray, increment: np.ndarray, flow: np.ndarray, is_propagated: bool) -> float:
    if is_propagated:
        np.add(flow * old, increment, out=new)
    else:
        np.multiply(flow, old + increment, out=new)
    return squared_norm(new)


def keep_history(old: np.ndarray, new: np.ndarray, outputs: np.ndarray, flow: np.ndarray) -> None:
    new[1] = outputs
    for row in range(2, HISTORY + 1):
        np.subtract(new[row - 1], old[row - 1], out=new[row])
    new[1:] *= flow


def squared_round_off(work: Work, size: float) -> float:
    """How far the last outputs may be from their exact values, with a margin for the FFTs."""
    amplified = 0.0
    for row in range(len(work.noise_weights)):
        if work.noise_weights[row] > 0:
            amplified += work.noise_weights[row] * shared(work.team, squared_norm, work.spectra[row])
    return _EPSILON**2 * (size + 64 * amplified)


def solve_step(executor: Any, work: Work, size: float, relaxation: complex, adapts: bool) -> tuple[int, int, complex]:
    """Iterate from the guess. Give the status, the number of iterations and the relaxation for the next step.

    The relaxation is a running mean of secant estimates of 1/(1 − λ), for the Jacobian's mean eigenvalue λ.
    """
    last, used = 0.0, relaxation
    for iteration in range(1, work.max_iterations + 1):
        run_rounds(executor, EACH_ITERATION)
        change, overlap = shared(work.team, relax, work.guess, work.outputs, work.residual, relaxation)
        if iteration == 1 and size == 0:
            size = change
        if change <= work.tolerance**2 * size:
            return DONE, iteration, relaxation
        if not change < work.ceiling:
            return DIVERGED, iteration, relaxation
        if iteration > 1 and change >= last and change <= squared_round_off(work, size):
            return DONE, iteration, relaxation  # Arithmetic allows no better.
        gap = last + change - 2 * overlap.real  # The squared distance between the last two residuals.
        previous = used  # The relaxation that led from the one to the other.
        used = relaxation
        if adapts and iteration > 1 and gap > 0:
            secant = previous * (last - overlap) / gap
            if work.real:
                secant = complex(secant.real, 0.0)
            target = secant if abs(secant - 1) < 0.5 else 1 + 0j
            relaxation += 0.25 * (target - relaxation)
        last = change
    return STALLED, work.max_iterations, relaxation


def advance(executor: Any, work: Work, steps: int) -> int:
    counters, n = work.counters, work.active.size
    run_rounds(executor, ONCE)
    for _ in range(steps):
        now = counters[STEPS] % 2
        work.clock[NOW] = work.clock[START] + counters[STEPS] * work.clock[STEP]
        old, new, iterations = work.states[now], work.states[1 - now], 0
        size = shared(work.team, load_state, old[0], work.active, work.data)
        run_rounds(executor, EACH_STEP)
        if work.guess.size:
            shared(work.team, extrapolate, old, work.guess)
            status, iterations, relaxation = solve_step(executor, work, size, complex(work.relaxations[now]), True)
            if status != DONE:
                # The shortcuts may be to blame, so the plain iteration has the last word.
                work.guess[:] = 0
                status, more, relaxation = solve_step(executor, work, size, 1 + 0j, False)
                iterations += more
            if status != DONE:
                return status
            work.relaxations[1 - now] = relaxation
            shared(work.team, keep_history, old, new, work.outputs, work.flow)
        else:
            run_rounds(executor, EACH_ITERATION)
        increment, flow = work.outputs[:n], work.flow[:n]
        size = shared(work.team, propagate, new[0, :n], old[0, :n], increment, flow, work.is_propagated)
        if not size < work.ceiling:
            return BLEW_UP
        counters[STEPS] += 1
        counters[ITERATIONS] += iterations
        counters[MOST_ITERATIONS] = max(counters[MOST_ITERATIONS], iterations)
    return DONE
