"""Choosing the number of steps for an accuracy, from the convergence that runs with more and more steps show.

If the distances between successive runs fall by the factor ρ, the error of the last is the sum of all distances to
come, d/(ρ − 1). On rough data ρ is small and irregular, so the estimate takes the worst that was seen lately.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import pairwise

import sympy

from forests.support import limit
from steppers.grids import sobolev_norm

from ._engine import Engine, State
from ._errors import AccuracyError, StepError
from ._fast_phases import hidden_error
from ._request import Request, Search
from ._result import Result
from ._time_coefficients import steps_to_follow_time

_FIRST_STEPS = 3
_SAFETY, _SCATTER = 1.5, 6
_GROWTH = 1.62  # Of the number of steps, from one run to the next.
_RATIOS_SEEN = 3
_SLOWEST_RATIO = _GROWTH**0.25  # Below it, the runs are not taken to converge.
_FASTEST_RATIO = _GROWTH**6
ROUND_OFF_PER_STEP = 5e-16
_STEPS_BEFORE_GIVING_UP = 2000  # The best run should be worth keeping.


class _Convergence:
    """The distances between successive runs, none of which failed, up to this one."""

    def __init__(self, search: Search, run: Result) -> None:
        self.distances = [*search.distances, *([] if search.previous is None else [run.distance(search.previous)])]
        size = run.distance({name: 0 * u for name, u in run.fields.items()})
        self.round_off = ROUND_OFF_PER_STEP * run.steps * size
        self.may_scatter = run.equation.system.depends_on_time and len(self.distances) > 5

    @property
    def ratios(self) -> list[float]:
        return [min(a / b if b else math.inf, _FASTEST_RATIO) for a, b in pairwise(self.distances[-_RATIOS_SEEN - 1 :])]

    @property
    def is_at_round_off(self) -> bool:
        """The errors of many steps can add up, so the distances may also stall well above those of one step."""
        if len(self.distances) < 2:
            return False
        has_stalled = self.ratios[-1] < _SLOWEST_RATIO and max(self.distances[-2:]) <= 200 * self.round_off
        return has_stalled or max(self.distances[-2:]) <= self.round_off

    def estimate(self) -> float:
        if self.is_at_round_off:
            return _SAFETY * max(self.distances[-2:]) + self.round_off
        if len(self.ratios) < _RATIOS_SEEN or (ratio := min(self.ratios)) < _SLOWEST_RATIO:
            # At a jump in time the distances scatter, and only their largest values fall.
            latest, earlier = max(self.distances[-3:], default=0), max(self.distances[-6:-3], default=0)
            return _SCATTER * latest + self.round_off if self.may_scatter and 2 * latest < earlier else math.inf
        # The last distance may be small by chance.
        return _SAFETY * max(self.distances[-1], self.distances[-2] / (1.5 * ratio)) / (ratio - 1) + self.round_off


def _more(steps: int) -> int:
    """Counts with a common factor would share the resonances of the step size, and hide their error in the distance."""
    return int(sympy.nextprime(int(_GROWTH * steps)))


def _is_blow_up(failure_times: Sequence[float], steps: int) -> bool:
    """A failure that comes from the step size moves when that changes."""
    latest = failure_times[-3:]
    return len(latest) == 3 and steps > _STEPS_BEFORE_GIVING_UP and 0.98 * max(latest) < min(latest)


def _hidden_error(result: Result, accuracy: float) -> float:
    engine = Engine(replace(result.request.settings, backend=result.backend), result.request.real)
    state = State(engine.components.coefficients(result.fields), result.start_time + result.t)
    try:
        return hidden_error(engine, state, abs(result.t), accuracy)
    except StepError:  # The solution may well end soon after t_end.
        return 0.0


def first_trial(request: Request, search: Search) -> Request:
    """No run before the third is accepted, so that one must see the coefficients in time."""
    size = max(1, *map(sobolev_norm, search.initial.values()))  # Small data may grow.
    steps = int(steps_to_follow_time(request, size, search.accuracy / size) / _GROWTH**2)
    return request.as_trial(min(max(_FIRST_STEPS, steps), limit("steps")), search)


def run_to_accuracy(run: Callable[[Request], Result], trial: Request) -> Result:
    """Go on from this trial. Each carries the state of the search, so that its checkpoint can resume it."""
    best, order = None, trial.settings.method.highest_order
    while True:
        assert trial.search is not None
        search, steps, accuracy = trial.search, trial.steps, trial.search.accuracy
        try:
            result = run(trial)
        except StepError as error:
            failure_times = (*search.failure_times, abs(error.result.t) if error.result else 0)
            if _is_blow_up(failure_times, steps) or _more(steps) > limit("steps"):
                raise
            search = search._replace(previous=None, distances=(), failure_times=failure_times)
        else:
            convergence = _Convergence(search, result)
            search = search._replace(previous=result.fields, distances=(*convergence.distances,), failure_times=())
            estimate, result = convergence.estimate(), replace(result, request=trial._replace(search=None))
            if estimate <= accuracy:
                estimate = max(estimate, _hidden_error(result, accuracy))
            if best is None or estimate <= (best.error_estimate or 0):
                best = replace(result, error_estimate=estimate)
            if estimate <= accuracy:
                return replace(result, error_estimate=estimate)
            if reason := _why_to_give_up(convergence, steps, accuracy, order):
                failure = AccuracyError(
                    f"{result.method} cannot reach the accuracy {accuracy:.1e}: {reason}. The best run took "
                    f"{best.steps} steps, and its error is about {best.error_estimate:.1e}"
                )
                failure.result = best
                raise failure
        trial = trial.as_trial(_more(steps), search)


def _why_to_give_up(convergence: _Convergence, steps: int, accuracy: float, order: int | None) -> str | None:
    if convergence.is_at_round_off:
        return "round-off allows no better"
    needed, estimate = float(_more(steps)), convergence.estimate()
    if steps > _STEPS_BEFORE_GIVING_UP and math.isfinite(estimate):
        at_best = order or math.log(max(convergence.ratios), _GROWTH) + 1
        needed = max(needed, steps * (estimate / accuracy) ** (1 / at_best))
    if needed > limit("steps"):
        return (
            f"it would take {needed:.1e} steps or more, above the limit of {limit('steps'):,}. Take a method of higher "
            "order, such as resonant-4, or use `with forests.limits(steps=...):`"
        )
    return None
