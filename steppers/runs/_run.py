"""Driving an engine through a run: what to record and when, progress, checkpoints and interrupts."""

import math
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import cached_property
from typing import Any, NamedTuple, Self

import numpy as np

from steppers.grids import ByInvariant, Fields, Invariants, Measurement, by_invariant

from ._checks import Evidence, check_steps
from ._engine import Engine
from ._errors import Interrupted, StepError
from ._request import Request
from ._result import Result
from ._watchers import Watchers

_CHUNK_SECONDS = 0.1  # Compiled code sees Ctrl-C only between chunks.
_FIRST_CHUNK_VALUES = 2**20
_CHECKPOINT_SECONDS = 30
_LONG_RUN = 2000  # Steps. Such a run is checked at its start, where a warning saves time, and not afterwards.


class _Snapshot(NamedTuple):
    step: float  # The last at or before it.
    delay: float = 0  # The time from that step to it.


@contextmanager
def _keeping(result: Callable[[], Result]) -> Iterator[None]:
    """A failure or an interrupt carries the run so far."""
    try:
        yield
    except StepError as error:
        error.result = result()
        raise
    except KeyboardInterrupt:
        so_far = result()
        interrupt = Interrupted(f"stopped at t = {so_far.t:g}; see .result")
        interrupt.result = so_far
        raise interrupt from None


class Run:
    evidence: Evidence  # From the state in which it is started or restored.

    def __init__(self, request: Request, backend: str | None = None) -> None:
        """A run goes on with the ``backend`` that it had, to give the same bits."""
        self.request, settings = request, request.settings
        if settings.backend == "auto" and backend == "numpy":
            settings = replace(settings, backend=backend)
        self.engine = Engine(settings, request.real, math.inf if backend else request.steps)
        self.invariants = Invariants(
            settings.equation, settings.shape, settings.torus.lengths, settings.given, request.real
        )
        self.invariant_sizes: dict[str, float] = {}
        self.snapshots: list[Fields] = []
        self.records: dict[float, dict[str, Any]] = {}

    @classmethod
    def started(cls, request: Request, fields: Fields) -> Self:
        run = cls(request)
        run.engine.start(run.engine.components.coefficients(fields), request.start_time)
        run.evidence, found = Evidence(request, run.engine), run._measure(fields)
        run.invariant_sizes = ByInvariant(
            {name: own.size for name, own in found.items() if run.invariants.holds(name, fields)}
        )
        run.evidence.compare({name: found[name] for name in run.invariant_sizes})
        return run

    def _measure(self, fields: Fields) -> dict[str, Measurement]:
        with np.errstate(all="ignore"):
            found = self.invariants.measure(fields)
        self.records[self.request.time(self.engine.steps)] = {name: own.value for name, own in found.items()}
        return found

    @classmethod
    def restored(cls, result: Result) -> Self:
        run = cls(result.request, result.backend)
        run.engine.loop.restore(result.solver, result.start_time)
        run.invariant_sizes, names = result.invariant_sizes, result.equation.unknowns
        run.snapshots = [dict(zip(names, arrays)) for arrays in zip(*map(result.snapshots_of, names))]
        for i, t in enumerate(result.invariant_times.tolist()):
            run.records[t] = {name: values[i] for name, values in result.invariants.items()}
        run.evidence, at_start = Evidence(result.request, run.engine), run.records[0]
        run.evidence.compare({name: Measurement(at_start[name], size) for name, size in run.invariant_sizes.items()})
        return run

    def result(self) -> Result:
        fields = self.engine.fields()
        snapshots = {
            name: np.array([own[name] for own in self.snapshots])
            if self.snapshots
            else np.empty((0, *u.shape), u.dtype)
            for name, u in fields.items()
        }
        first, rows = next(iter(fields)), self.records.values()
        invariants = {name: np.array([row.get(name, np.nan) for row in rows]) for name in self.invariant_sizes}
        return Result(
            u=fields.pop(first),
            snapshots=snapshots.pop(first),
            invariant_times=np.array(list(self.records)),
            invariants=by_invariant(self.request.settings.equation, invariants),
            backend=self.engine.loop.backend_name,
            request=self.request,
            solver=self.engine.loop.saved(),
            invariant_sizes=self.invariant_sizes,
            _further_fields=fields,
            _further_snapshots=snapshots,
        )

    def _next_snapshot(self) -> _Snapshot:
        request = self.request
        if len(self.snapshots) == len(request.snapshot_times):
            return _Snapshot(math.inf)
        wanted = request.snapshot_times[len(self.snapshots)]
        position = wanted / request.settings.step if wanted else 0
        if abs(position - round(position)) < 1e-9 + 1e-14 * position:
            return _Snapshot(round(position))
        return _Snapshot(math.floor(position), wanted - request.time(math.floor(position)))

    @cached_property
    def _side_engine(self) -> Engine:
        return Engine(replace(self.request.settings, backend=self.engine.loop.backend_name), self.request.real)

    def _values_after(self, time: float) -> Fields:
        """A short step to the side leaves the run itself as it would be without the snapshot."""
        side = self._side_engine
        return side.components.fields(side.after(self.engine.state, time, 1))

    def _record(self) -> None:
        request, done = self.request, self.engine.steps
        if done and (done % request.invariants_every == 0 or done == request.steps):
            self.evidence.compare(self._measure(self.engine.fields()))
        if done in self.evidence.looks:
            self.evidence.look()
        while (snapshot := self._next_snapshot()).step == done:
            self.snapshots.append(self._values_after(snapshot.delay) if snapshot.delay else self.engine.fields())

    def _march(self, watchers: Watchers, show_progress: Callable[[int], object]) -> None:
        callback, every = watchers.callback, watchers.callback_every
        request, engine, last_saved = self.request, self.engine, time.monotonic()
        chunk = max(1, _FIRST_CHUNK_VALUES // engine.loop.values_held) if engine.loop.backend_name == "compiled" else 1
        strides = [request.invariants_every, *([every] if callback else [])]
        self._record()
        while (done := engine.steps) < request.steps:
            stops = [request.steps, done + chunk, self._next_snapshot().step, *((done // n + 1) * n for n in strides)]
            stops += [look for look in self.evidence.looks if look > done]
            started, steps = time.monotonic(), int(min(stops)) - done
            engine.advance(steps)
            now = time.monotonic()
            chunk = max(1, min(8 * chunk, int(steps * _CHUNK_SECONDS / max(now - started, 1e-6))))
            self._record()
            show_progress(steps)
            if callback and (engine.steps % every == 0 or engine.steps == request.steps):
                first, *others = (fields := engine.fields()).values()
                callback(request.time(engine.steps), fields if others else first)
            if watchers.checkpoint is not None and now - last_saved > _CHECKPOINT_SECONDS:
                watchers.keep(self.result())
                last_saved = now

    def finish(self, watchers: Watchers) -> Result:
        """Run to the end, and check the run unless it is a trial of a search."""
        first, is_trial = self.engine.state, self.request.search is not None
        unchecked = {"first": first}
        if not is_trial and self.request.steps - self.engine.steps > _LONG_RUN:
            check_steps(self._side_engine, {"first": unchecked.pop("first")}, self.request.steps)
            del self._side_engine
        result = self._to_the_end(watchers)
        if not is_trial:
            with _keeping(lambda: result):
                check_steps(self.engine, {**unchecked, "last": self.engine.state}, self.request.steps)
                self.evidence.warn()
        return result

    def _to_the_end(self, watchers: Watchers) -> Result:
        try:
            with _keeping(self.result), watchers.bar(self.engine.steps, self.request.steps) as show_progress:
                self._march(watchers, show_progress)
        finally:
            if watchers.checkpoint is not None:
                watchers.keep(self.result())
        return self.result()
