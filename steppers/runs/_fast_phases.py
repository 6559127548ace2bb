"""The error that runs cannot show by their distances, because all their steps miss a fast phase Ω.

While τΩ is large, a method converges to a limit that lacks the slow drift which that phase causes. Only steps with
τΩ < 1 see the drift, and a whole run with them costs too much. So short windows are run with ever finer steps, down to
the fastest phase that matters. A smooth mean over each window removes what only oscillates, and leaves the drift.
"""

import math

import numpy as np

from ._engine import Engine, State

_REFINEMENT = 4
_PARTS = 12  # Of a window.
_LASTING = 0.8  # What is left of a drift in a window four times as long. Of a random walk, a half is left.
_WEIGHTS = np.sin(np.pi * (np.arange(_PARTS) + 0.5) / _PARTS) ** 4


def _fastest_phase(engine: Engine, state: State, duration: float, accuracy: float) -> float:
    """A mode of amplitude a and frequency ω shifts the phases of u by about ω·a²/|u|², as a normal form shows."""
    rates, u = abs(engine.components.linear.real), state.coefficients
    fastest_first = np.argsort(-rates)
    effects = np.cumsum((duration * rates * abs(u) ** 2)[fastest_first]) / (np.linalg.norm(u) or 1)
    that_matter = rates[fastest_first][effects > accuracy / 10]
    return float(that_matter[0]) if that_matter.size else 0.0


def _drift(engine: Engine, state: State, step: float, stride: int) -> np.ndarray:
    """The mean rate at which these steps part from finer ones, in a window whose parts have ``stride`` steps."""
    coarse = engine.path(state, step, stride, _PARTS)
    fine = engine.path(state, step / _REFINEMENT, _REFINEMENT * stride, _PARTS)
    flow = engine.loop.free_flow(state.coefficients, stride * step)
    drift = gap = np.zeros_like(state.coefficients)
    for weight, rough, exact in zip(_WEIGHTS, coarse, fine):
        drift = flow * drift + weight * (rough - exact - flow * gap)
        gap = rough - exact
    return drift / (_WEIGHTS.sum() * abs(stride * step))


def _lasting_error(engine: Engine, state: State, step: float, duration: float, negligible: float) -> float:
    """What the drift adds up to over the ``duration``, if it outlasts longer and longer windows; else 0."""
    damping = np.maximum(engine.components.linear.imag * math.copysign(1, step), 0)
    memory = duration / (1 + duration * damping)  # An error in a damped mode is forgotten.
    noise = engine.settings.tolerance * engine.norm(state.coefficients) * duration / abs(step)
    stride, previous = 1, math.inf
    while (error := engine.norm(memory * _drift(engine, state, step, stride))) > negligible + noise:
        if error > _LASTING * previous or _PARTS * stride * abs(step) > duration:
            return error
        stride, previous = 4 * stride, error
    return 0.0


def hidden_error(engine: Engine, state: State, duration: float, accuracy: float) -> float:
    """The sum of the drifts that finer steps reveal. The engine's own state is lost."""
    step, hidden = engine.settings.step, 0.0
    fastest = _fastest_phase(engine, state, duration, accuracy)
    while abs(step) * fastest > 2:  # Below that, the steps see the phase.
        hidden += _lasting_error(engine, state, step, duration, accuracy / 2)
        step /= _REFINEMENT
    return hidden
