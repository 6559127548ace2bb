"""Cheap checks that a run means something. Each warns with the cause and the remedy."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar

import numpy as np

from steppers.grids import Fields, doubt, norm_of_highest_modes

from ._engine import Engine, State
from ._errors import StepError

# One step and two half steps differ by up to 0.09 of the nonlinear change on the paper's rough data, and by 0.8 for a
# soliton whose carrier wave the step misses.
_WORST_QUIET_STEP = 0.25
_NEGLIGIBLE = 1e-3  # Relative to u.
_GROWTH_OF_HIGH_MODES = 5
_steps_are_studied = ContextVar("steps_are_studied", default=False)


@contextmanager
def studying_steps() -> Iterator[None]:
    """A study takes long steps on purpose, and reports their error itself."""
    token = _steps_are_studied.set(True)
    try:
        yield
    finally:
        _steps_are_studied.reset(token)


def check_steps(engine: Engine, states: Mapping[str, State], steps: int) -> None:
    """Compare one step with two half steps from each state. The engine's own state is lost."""
    if _steps_are_studied.get():
        return
    step, name = engine.settings.step, engine.settings.method.name
    try:
        wholes = [engine.after(state, step, 1) for state in states.values()]
        halves = [engine.after(state, step / 2, 2) for state in states.values()]
    except StepError:
        doubt(f"{name} fails on a step from the {' or '.join(states)} state, so the run may be wrong. Take more steps")
        return
    for (which, state), whole, half in zip(states.items(), wholes, halves):
        free = engine.loop.free_flow(state.coefficients, step) * state.coefficients
        error, change = engine.norm(whole - half), engine.norm(half - free)
        if error > _WORST_QUIET_STEP * change and steps * error > _NEGLIGIBLE * engine.norm(half):
            doubt(
                f"the step {step:.3g} is too long for {name}: at the {which} state, one step and two half steps differ "
                f"by {error / max(change, error):.0%} of what the nonlinearity changes. Take more steps or another "
                "method, or give accuracy= in place of the steps"
            )
            return


def check_highest_modes(first: Fields, last: Fields) -> None:
    sizes = {name: np.linalg.norm(u) / np.sqrt(u.size) for name, u in last.items()}
    for name, u in last.items():
        if sizes[name] <= 1e-10 * max(sizes.values()):  # It is round-off from the others.
            continue
        high = norm_of_highest_modes(u)
        if high > _NEGLIGIBLE * sizes[name] and high > _GROWTH_OF_HIGH_MODES * norm_of_highest_modes(first[name]):
            doubt(
                f"the highest modes of {name} have grown to {high / sizes[name]:.1%} of it. Either the grid is too "
                "coarse, and you need more points, or the step is unstable, and you need more steps"
            )
            return
