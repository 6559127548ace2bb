"""The run that was asked for."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace
from typing import Any, NamedTuple

from forests import InputError
from steppers.grids import Fields, real_number, steps_to_follow_time
from steppers.methods import Settings


class Search(NamedTuple):
    """How far a search for an accuracy has come. Its runs all start from ``initial``."""

    accuracy: float
    initial: Fields
    invariants_every: int | None
    previous: Fields | None = None  # The end of the last run, unless that failed.
    distances: tuple[float, ...] = ()  # Between successive runs, since the last failure.
    failure_times: tuple[float, ...] = ()  # Of the runs since the last success.


class Request(NamedTuple):
    settings: Settings
    real: frozenset[int]  # The numbers of the fields that are real at all times.
    t_end: float
    steps: int
    snapshot_times: tuple[float, ...]
    invariants_every: int
    search: Search | None = None  # The one that this run is a trial of.
    start_time: float = 0.0  # The time in the equation at the first step. All other times count from there.

    def time(self, steps: int) -> float:
        return self.t_end * (steps / self.steps)

    def steps_to_follow_time(self, fields: Fields, tolerance: float) -> int:
        settings = self.settings
        return steps_to_follow_time(settings.equation, fields, settings.given, self.start_time, self.t_end, tolerance)

    def as_trial(self, steps: int, search: Search) -> Request:
        settings = replace(self.settings, step=self.t_end / steps)
        return self._replace(
            settings=settings, steps=steps, invariants_every=search.invariants_every or steps, search=search
        )


def checked_snapshot_times(snapshots: Any, t_end: float) -> tuple[float, ...]:
    if not isinstance(snapshots, Iterable) or isinstance(snapshots, str):
        raise InputError(f"snapshots is a sequence of times, such as np.linspace(0, t_end, 11), not {snapshots!r}")
    times = [real_number("a snapshot time", t) for t in snapshots]
    for t in times:
        if not 0 <= t / t_end <= 1 + 1e-12:
            raise InputError(f"the snapshot time {t} is not between 0 and t_end = {t_end}")
    return tuple(sorted((t if abs(t) < abs(t_end) else t_end for t in times), key=abs))
