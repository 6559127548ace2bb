"""What ``solve`` returns."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from forests import Equation, InputError
from forests.support import PathLike, unknown_name
from steppers.backends import Counts
from steppers.grids import Fields, known_name, sobolev_norm

from ._request import Request
from ._result_file import read_run, write_run

_ROUND_OFF = 1e-12


@dataclass(frozen=True, eq=False, repr=False)
class Result:
    """A run, whole or up to its last good state.

    ``u`` holds the values at time ``t``. ``snapshots[i]`` holds those at ``snapshot_times[i]``, and each array in
    ``invariants`` goes with ``invariant_times``. ``backend`` is the one that ran. If an ``accuracy`` was asked for,
    ``error_estimate`` is the error of the time stepping in ``u``, as a root mean square.

    With several unknowns, ``u`` and ``snapshots`` are those of the first. ``result["n_t"]`` gives any by its name.
    """

    u: np.ndarray
    snapshots: np.ndarray
    invariant_times: np.ndarray
    invariants: dict[str, np.ndarray]
    backend: str
    request: Request  #: :meta private:
    solver: dict[str, Any]  #: :meta private:
    invariant_sizes: dict[str, float]  #: What each would be at the start if nothing cancelled. :meta private:
    error_estimate: float | None = None
    _further_fields: Fields = field(default_factory=dict)
    _further_snapshots: Fields = field(default_factory=dict)

    @property
    def _counts(self) -> Counts:
        return Counts(*map(int, self.solver["counters"]))

    def _name(self, name: str) -> str:
        if (known := known_name(name, self.equation.unknowns)) is None:
            raise InputError(f"the result has no unknown {name!r}, only {', '.join(self.equation.unknowns)}")
        return known

    def __getitem__(self, name: str) -> np.ndarray:
        """The values of one of ``equation.unknowns`` at time ``t``."""
        return self._further_fields.get(self._name(name), self.u)

    def snapshots_of(self, name: str) -> np.ndarray:
        """The snapshots of one of ``equation.unknowns``.

        :param name: that of an unknown.
        """
        return self._further_snapshots.get(self._name(name), self.snapshots)

    @property
    def start_time(self) -> float:
        """The t of the equation at the start: 0, unless the run goes on from a result. ``t`` counts from there."""
        return self.request.start_time

    @property
    def equation(self) -> Equation:
        """The equation that was solved."""
        return self.request.settings.equation

    @property
    def method(self) -> str:
        """The name of the method."""
        return self.request.settings.method.name

    @property
    def steps(self) -> int:
        """The number of steps taken."""
        return self._counts.steps

    @property
    def t(self) -> float:
        """The time reached."""
        return self.request.time(self.steps)

    @property
    def x(self) -> tuple[np.ndarray, ...]:
        """The coordinates of the grid points, one array for each axis."""
        return self.request.settings.torus.points(self.u.shape)

    @property
    def domain(self) -> tuple[tuple[float, float], ...]:
        """The left and right end of each axis."""
        return self.request.settings.torus.domain

    @property
    def snapshot_times(self) -> np.ndarray:
        """The times of the snapshots, in the order of the run."""
        return np.array(self.request.snapshot_times[: len(self.snapshots)])

    @property
    def iterations(self) -> int:
        """The number of implicit iterations in all steps together."""
        return self._counts.iterations

    @property
    def most_iterations(self) -> int:
        """The number of implicit iterations in the hardest step."""
        return self._counts.most_iterations

    @property
    def fields(self) -> Fields:
        """:meta private:"""
        return {name: self[name] for name in self.equation.unknowns}

    def distance(self, other: Mapping[str, np.ndarray], sobolev: float = 0) -> float:
        """Over the unknowns in ``other``, without their time derivatives.

        :meta private:
        """
        names, lengths = [law.name for law in self.equation.system.laws], self.request.settings.torus.lengths
        return math.hypot(*(sobolev_norm(self[own] - other[own], sobolev, lengths) for own in names if own in other))

    def starts_at_zero(self, invariant: str) -> bool:
        """:meta private:"""
        return abs(self.invariants[invariant][0]) <= _ROUND_OFF * self.invariant_sizes[invariant]

    def drift(self, invariant: str) -> np.ndarray:
        """The relative error of an invariant at each of ``invariant_times``.

        It is the absolute one if the invariant starts at 0, or if its terms cancel there to round-off.

        :param invariant: one of the names in ``invariants``.
        """
        if invariant not in self.invariants:
            raise InputError(unknown_name("invariant", invariant, self.invariants))
        values = self.invariants[invariant]
        return abs(values - values[0]) / (1 if self.starts_at_zero(invariant) else abs(values[0]))

    def save(self, path: PathLike) -> None:
        """Write a versioned ``.npz`` without pickles, atomically. It is also a checkpoint for :func:`resume`.

        :param path: the file.
        """
        write_run(path, vars(self), self.t)

    @staticmethod
    def load(path: PathLike) -> Result:
        """Read a file that :meth:`save` wrote, or a checkpoint.

        :param path: the file.
        """
        return Result(**read_run(path))

    def __repr__(self) -> str:
        return f"<Result of {self.method} at t = {self.t:g} after {self.steps} steps, u of shape {self.u.shape}>"
