"""All that fixes one step: the method, the grid and the options, checked and with every default filled in."""

from collections.abc import Collection
from dataclasses import dataclass, field

import numpy as np

from forests import Equation, InputError, SchemeError
from forests.equations import EquationLike, as_equation
from forests.support import one_of, whole_number
from hopf.integrators.schemes import NO_SPLITTING_ADVICE
from steppers.grids import Fields, Given, Shape, Spectrum, Torus, check_dimension, real_fields, real_number, spectrum_of

from ._method import Method
from ._posedness import check_direction
from ._registry import MethodLike, method_on_grid
from ._schemes import SchemeMethod, SummedScheme
from ._splittings import pointwise_law

DEFAULT_TOLERANCE, DEFAULT_MAX_ITERATIONS = 1e-13, 200


@dataclass(frozen=True, eq=False)
class Settings:
    equation: Equation
    method: Method
    shape: Shape
    torus: Torus
    step: float
    dealias: bool
    drops_nyquist: bool
    backend: str
    tolerance: float
    max_iterations: int
    given: Given = field(default_factory=Given)

    def real_fields(self, fields: Fields) -> frozenset[int]:
        """The numbers of those that are real at all times."""
        return real_fields(self.equation, fields, self.given)

    def spectrum(self, real: Collection[int] = ()) -> Spectrum:
        """``real`` has the numbers of the fields that are real at all times."""
        system = self.equation.system
        # A product of p factors, cut back to the band, is exact on a grid (p + 1)/2 times as fine.
        padding = (max(1, system.degree) + 1) / 2 if self.dealias and not isinstance(self.method, SummedScheme) else 1
        layout = (self.drops_nyquist, padding, self.dealias, self.given.tables)
        if len(real) == len(system.components) and len(system.laws) == len(system.arrays):
            halved = spectrum_of(self.shape, self.torus.lengths, True, *layout)
            if self.method.keeps_transforms_real(halved):
                return halved
        return spectrum_of(self.shape, self.torus.lengths, False, *layout)

    def has_closed_flow(self, real: frozenset[int]) -> bool:
        """Whether a splitting needs no substeps."""
        return not self.dealias and pointwise_law(self.equation, real) is not None

    def check_size(self) -> None:
        self.method.check_size(self.spectrum(), frozenset())


def _dealiases(dealias: object, method: Method) -> bool:
    if dealias is None:
        return method.needs_dealiasing
    if not isinstance(dealias, bool | np.bool_):
        raise InputError(f"dealias must be True or False, or None for where it is needed, not {dealias!r}")
    return bool(dealias)


def checked_settings(
    equation: EquationLike,
    method: MethodLike | None,
    shape: Shape,
    torus: Torus,
    step: float,
    dealias: bool | None = None,
    backend: str = "auto",
    tolerance: float = DEFAULT_TOLERANCE,
    max_iterations: int = DEFAULT_MAX_ITERATIONS,
) -> Settings:
    equation = as_equation(equation)
    check_dimension(equation, shape)
    if not real_number("tolerance", tolerance, positive=True) < 1:
        raise InputError(f"tolerance is relative to the norm of u, so it must be below 1, not {tolerance}")
    chosen = method_on_grid(method, equation, len(shape), is_summed=backend == "direct")
    if isinstance(chosen, SchemeMethod) and len(shape) > 1 and chosen.scheme.formula.needs_a_line:
        advice = f". {NO_SPLITTING_ADVICE}" if chosen.name.startswith("symplectic") else ""
        raise SchemeError(
            f"{chosen.name} multiplies frequencies as numbers, so it needs one dimension, not {shape}{advice}"
        )
    if backend == "direct" and equation.system.form is None:
        raise SchemeError(f"the direct backend sums the schemes of the paper's class, and {equation} is outside it")
    check_direction(equation, chosen, real_number("step", step))
    dealias = _dealiases(dealias, chosen)
    if dealias and equation.system.is_pointwise:
        raise InputError("no finer grid makes a pointwise formula exact, so it is not dealiased; take more points")
    return Settings(
        equation,
        chosen,
        shape,
        torus,
        float(step),
        dealias,
        dealias or (equation.system.is_odd_in_an_axis and not chosen.is_pointwise),
        one_of("backend", backend, ("auto", "numpy", "compiled", "direct")),
        float(tolerance),
        whole_number("max_iterations", max_iterations, 1),
    )
