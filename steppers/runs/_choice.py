"""The method "auto": the one that reaches an accuracy with the fewest FFTs, or the most accurate at given steps.

A trial takes a few steps from the data, and twice as many of half the size. It counts FFTs and not seconds, so the same
input gives the same choice.
"""

import math
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace

from forests import ForestsError
from steppers.grids import Fields
from steppers.methods import Settings

from ._accuracy import ROUND_OFF_PER_STEP
from ._engine import Engine, State
from ._errors import StepError

_FEWEST_STEPS, _TRIAL_STEPS = 12, 6
_GROWTH_WITH_TIME = 0.75  # A drift grows as t, and the errors of rough data as √t.
_AIM = 1.15  # A trial that just misses costs two more, so each takes rather more steps than the last suggests.
_WORTH_A_DERIVATION = 2**21  # FFTs times points.
_CLEAR_GAIN = 1.3
_MOST_TRIALS = 7
SettingsOf = Callable[[str], Settings]


def _worth_a_trial(points: int, is_derived: bool) -> float:
    """In FFTs: a shorter run is over before another method is set up. On a large grid only a derived one takes long."""
    return 1500 if is_derived or points <= 1024 else 300 + 1200 * 1024 / points


class _Candidate:
    def __init__(self, settings: Settings, real: frozenset[int], fields: Fields, t_end: float, start: float) -> None:
        settings.check_size()
        self.settings, self.t_end = settings, t_end
        self.engine = Engine(replace(settings, step=t_end / _FEWEST_STEPS), real, steps=100)
        self.state = State(self.engine.components.coefficients(fields), start)
        self.cost = settings.method.cost(self.engine.spectrum, real)
        self.order = settings.method.highest_order or 2

    def error(self, steps: float) -> float:
        """That of a run with so many steps, as the trial suggests."""
        step, count = self.t_end / steps, round(min(steps, max(_TRIAL_STEPS, min(steps / 40, 40))))
        try:
            coarse, fine = (self.engine.after(self.state, step / n, n * count) for n in (1, 2))
        except StepError:
            return math.inf
        return self.engine.norm(coarse - fine) * (steps / count) ** _GROWTH_WITH_TIME

    def work_for(self, accuracy: float, to_beat: float) -> float:
        """The FFTs that reach the accuracy; infinity if ``to_beat`` of them are too few."""
        round_off = ROUND_OFF_PER_STEP * (self.engine.norm(self.state.coefficients) or 1)
        accuracy = max(accuracy, 1000 * round_off)  # Where none can reach it, the method that comes closest is best.
        enough, too_few = to_beat / self.cost, 0.0
        # With still more steps, a trial would measure round-off alone.
        steps = min(enough, accuracy / round_off) if math.isfinite(enough) else _FEWEST_STEPS
        for _ in range(_MOST_TRIALS):
            if steps < _FEWEST_STEPS:
                break
            error = self.error(steps)
            if error > accuracy and steps == enough:
                return math.inf
            enough, too_few = (steps, too_few) if error <= accuracy else (enough, steps)
            guess = steps * min(16, max(1 / 16, (error / accuracy) ** (1 / self.order)))
            if enough < 2 * max(too_few, _FEWEST_STEPS / 1.9) or (error <= accuracy and guess > steps / _CLEAR_GAIN):
                break
            steps = max(_FEWEST_STEPS, min(max(_AIM * guess, 2 * too_few), enough / _CLEAR_GAIN))
        return self.cost * (enough if math.isfinite(enough) else steps)


def _names(default: Settings, real: frozenset[int]) -> Iterator[tuple[str, bool]]:
    """The cheapest to set up come first. Each says whether it needs a long derivation."""
    system, method = default.equation.system, default.method
    has_closed_flow = default.has_closed_flow(real)
    if has_closed_flow:
        yield from (("strang", False), ("splitting-4", False))
    if system.is_viscous or not has_closed_flow:
        yield "etd-4", False
    if not has_closed_flow:
        yield "lawson-4", False
    if method.needs_dealiasing:
        yield method.name, False
    if not system.is_viscous:
        yield "resonant-3", True


def chosen_settings(
    default: Settings,
    settings_of: SettingsOf,
    fields: Fields,
    t_end: float,
    steps: int,
    accuracy: float | None,
    start: float,
) -> Settings:
    """``default`` has a method that works, and the dealiasing that all candidates get."""
    real, points = default.real_fields(fields), math.prod(default.shape)
    best, least = default, math.inf
    for name, is_derived in _names(default, real):
        work = least if accuracy is not None else 16 * steps
        is_short = accuracy is not None and work < _worth_a_trial(points, is_derived)
        if is_short or (is_derived and work * points < _WORTH_A_DERIVATION):
            continue
        with suppress(ForestsError):  # A method that this equation or grid refuses is no candidate.
            own = _Candidate(replace(settings_of(name), given=default.given), real, fields, t_end, start)
            if accuracy is None:
                score = max(own.error(steps), 1e-14 * steps * own.engine.norm(own.state.coefficients))
            else:
                score = own.work_for(accuracy, least / _CLEAR_GAIN)
            if score <= least / _CLEAR_GAIN and math.isfinite(score):
                best, least = own.settings, score
    return best
