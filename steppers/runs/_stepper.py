"""Single steps, for users' own loops."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any, overload

import numpy as np
from numpy.typing import ArrayLike

from forests import InputError
from forests.equations import EquationLike
from steppers.grids import (
    Domain,
    Fields,
    GridData,
    Length,
    NamedData,
    Points,
    as_shape,
    as_torus,
    checked_given,
    doubt,
    jumping_coefficients,
    pop_reached_jumps,
    real_number,
)
from steppers.methods import DEFAULT_MAX_ITERATIONS, DEFAULT_TOLERANCE, MethodLike, check_constraints, checked_settings

from ._engine import Engine


class Stepper:
    """The map Φ(τ) of one method on one grid. The arguments are those of :func:`solve`, with ``step`` for τ.

    A call depends on its arguments alone. Use one object, or a copy of it, in each thread.

    >>> import forests
    >>> forward, backward = (Stepper(forests.nls(), 16, step) for step in (0.1, -0.1))
    >>> u = np.cos(2 * np.pi * np.arange(16) / 16)
    >>> np.allclose(backward(forward(u)), u, atol=1e-13), forward.ffts_per_iteration
    (True, 6)
    """

    def __init__(
        self,
        equation: EquationLike,
        points: Points,
        step: float,
        method: MethodLike | None = None,
        *,
        given: Mapping[str, GridData] | None = None,
        length: Length | None = None,
        domain: Domain | None = None,
        dealias: bool | None = None,
        backend: str = "auto",
        tolerance: float = DEFAULT_TOLERANCE,
        max_iterations: int = DEFAULT_MAX_ITERATIONS,
    ) -> None:
        shape = as_shape(points)
        options = (dealias, backend, tolerance, max_iterations)
        settings = checked_settings(equation, method, shape, as_torus(shape, length, domain), step, *options)
        settings.check_size()
        self._settings = replace(settings, given=checked_given(settings.equation, given, shape, settings.torus))
        self._jumps = jumping_coefficients(settings.equation, self._settings.given, shape, settings.torus, [0])
        self._iterations = 0
        self._engines: dict[frozenset[int], Engine] = {}
        self._engine_for_real_data()

    def __repr__(self) -> str:
        own = self._settings
        return f"<Stepper {own.method.name} for {own.equation}, step {own.step:g}, grid {own.shape}>"

    def __getstate__(self) -> dict[str, Any]:
        """An engine is a web of views on shared memory, which a copy would tear apart. So each copy makes its own."""
        return {**vars(self), "_engines": {}}

    def _engine(self, fields: Fields) -> Engine:
        real = self._settings.real_fields(fields)
        if real not in self._engines:
            self._engines[real] = Engine(self._settings, real)
        return self._engines[real]

    def _engine_for_real_data(self) -> Engine:
        return self._engine(dict.fromkeys(self._settings.equation.unknowns, np.zeros(0)))

    @property
    def iterations(self) -> int:
        """The number of implicit iterations in the last call."""
        return self._iterations

    @property
    def ffts_per_iteration(self) -> int | None:
        """The transforms in one evaluation of the forest formula; None for a baseline or a direct sum."""
        return self._settings.method.transforms(self._engine_for_real_data().spectrum)

    @overload
    def __call__(self, u: Mapping[str, ArrayLike], t: float = 0) -> dict[str, np.ndarray]: ...

    @overload
    def __call__(self, u: ArrayLike, t: float = 0) -> np.ndarray: ...

    def __call__(self, u: ArrayLike | Mapping[str, ArrayLike], t: float = 0) -> np.ndarray | dict[str, np.ndarray]:
        """One step from the time ``t``. A dictionary of the unknowns gives a dictionary."""
        settings = self._settings
        data = NamedData.of(settings.equation, u, "u")
        if (shape := data.shape(None)) != settings.shape:
            raise InputError(f"u has shape {shape}, but the stepper's grid has shape {settings.shape}")
        fields = data.values(shape, settings.torus)
        check_constraints(settings.equation, fields, settings.torus.lengths)
        for warning in pop_reached_jumps(self._jumps, fields) if self._jumps else ():
            doubt(warning)
        engine = self._engine(fields)
        engine.start(engine.components.coefficients(fields), real_number("t", t))
        engine.advance(1)
        self._iterations = engine.loop.counts.iterations
        return engine.fields() if isinstance(u, Mapping) else engine.fields()[settings.equation.unknowns[0]]
