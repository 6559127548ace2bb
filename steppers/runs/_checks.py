"""Cheap checks that a run means something. Each warns with the cause and the remedy."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar

import numpy as np

from steppers.grids import GOLDEN_SECTION, Measurement, doubt, jumping_coefficients, pop_reached_jumps

from ._components import Norms
from ._engine import Engine, State
from ._errors import StepError
from ._request import Request
from ._time_coefficients import steps_to_follow_time

# One step and two half steps differ by up to 0.09 of the nonlinear change on the paper's rough data, and by 0.8 for a
# soliton whose carrier wave the step misses.
_WORST_QUIET_STEP = 0.25
_NEGLIGIBLE, _WORST_QUIET_MISS_IN_TIME = 1e-3, 1e-2  # Relative to u.
_GROWTH_OF_HIGH_MODES = 5
_MOST_LOOKS = 24
# Relative to the invariant, or to a tenth of its terms if these cancel. On rough data all but the mass rest on the
# highest modes, which may be wrong without harm to the others.
_WORST_QUIET_DRIFT_OF_MASS, _WORST_QUIET_DRIFT, _WORST_QUIET_DRIFT_IF_ROUGH = 0.02, 0.05, 0.5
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


class Evidence:
    """What a run shows on its way: its highest modes, the jumps that it reaches, and the drift of its invariants.

    ``looks`` has the steps at which to look at its state. They are spread unevenly, so as to fit no period.
    """

    def __init__(self, request: Request, engine: Engine) -> None:
        self._request, self._engine, settings = request, engine, request.settings
        shares = GOLDEN_SECTION * np.arange(min(_MOST_LOOKS, request.steps // 4)) % 1
        self.looks = {*(int(share * request.steps) for share in shares), request.steps}
        times = request.start_time + request.t_end * np.array([0, GOLDEN_SECTION])
        self._jumps = jumping_coefficients(settings.equation, settings.given, settings.shape, settings.torus, times)
        self._modes: dict[float, dict[str, Norms]] = {}  # By the time of the look.
        self._first_invariants: Mapping[str, Measurement] = {}
        self._reached: list[str] = []  # The warnings about jumps that a trial has reached.
        self._worst_drift = (0.0, "")
        self.look()

    def look(self) -> None:
        engine = self._engine
        self._modes[self._request.time(engine.steps)] = engine.components.highest_modes(engine.loop.coefficients)
        for warning in pop_reached_jumps(self._jumps, engine.fields()) if self._jumps else ():
            (doubt if self._request.search is None else self._reached.append)(warning)

    def compare(self, invariants: Mapping[str, Measurement]) -> None:
        """The first call gives the values that later ones should keep."""
        self._first_invariants, start = self._first_invariants or invariants, next(iter(self._modes.values())).values()
        worst_quiet = _WORST_QUIET_DRIFT_IF_ROUGH if any(n.high > 1e-6 * n.size for n in start) else _WORST_QUIET_DRIFT
        round_off = 1e-12 * max(norms.size for norms in start) ** 2
        for name, first in self._first_invariants.items():
            value, size = invariants.get(name, first)
            drift = abs(value - first.value) / (max(abs(first.value), first.size / 10, size / 10, round_off) or 1)
            if drift > (_WORST_QUIET_DRIFT_OF_MASS if name == "mass" else worst_quiet):
                change = f"the {name}, but it has gone from {first.value:.4g} to {value:.4g}"
                self._worst_drift = max(self._worst_drift, (drift, change))

    def _growths(self) -> Iterator[tuple[float, float, str]]:
        """The share of an unknown in its highest modes, with the time and its name, wherever they have grown."""
        looks = list(self._modes.values())
        largest = {name: max(look[name].size for look in looks) for name in looks[0]}
        for time, look in self._modes.items():
            for name, (high, size) in look.items():
                scale = size if look is looks[-1] else largest[name]  # On the way, an unknown may pass through zero.
                is_round_off = scale <= 1e-10 * max(norms.size for norms in look.values())
                if high > _GROWTH_OF_HIGH_MODES * looks[0][name].high and not is_round_off:
                    yield high / scale, time, name

    def _check_time(self) -> None:
        """A pulse on a forcing matters most while u is small, and one on a nonlinear term while it is large."""
        first, *later = (max(norms.size for norms in look.values()) for look in self._modes.values())
        sizes = [first, max(later)] if max(later, default=0) > 2 * first else [first]
        needed = max(steps_to_follow_time(self._request, size, _WORST_QUIET_MISS_IN_TIME) for size in sizes)
        if 2 * self._request.steps < needed:
            doubt(
                f"{self._request.steps} steps cannot follow the equation's coefficients in time, as when they step "
                f"over a pulse. Take {needed} steps or more, or let a small accuracy= choose them"
            )

    def warn(self) -> None:
        if not _steps_are_studied.get():
            self._check_time()
        for warning in self._reached:
            doubt(warning)
        share, time, name = max(self._growths(), default=(0, 0, ""))
        if share > _NEGLIGIBLE:
            doubt(
                f"the highest modes of {name} have grown to {share:.1%} of it at t = {time:.3g}. Either the grid is "
                "too coarse, and you need more points, or the step is unstable, and you need more steps"
            )
        elif (change := self._worst_drift[1]) and not _steps_are_studied.get():
            doubt(f"the equation conserves {change}. Take more steps or another method, or else more points")
