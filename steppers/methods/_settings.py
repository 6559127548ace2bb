"""All that fixes one step: the method, the grid and the options, checked and with every default filled in."""

from collections.abc import Collection
from dataclasses import dataclass, field

import numpy as np

from forests import Equation, InputError, SchemeError
from forests.equations import EquationLike, as_equation
from forests.support import one_of, whole_number
from hopf.schemes import NO_SPLITTING_ADVICE, formula_of, origin_of
from steppers.backends import check_direct_size, check_plan_size, instructions_of
from steppers.grids import Fields, Given, Shape, Spectrum, Torus, check_dimension, real_fields, real_number, spectrum_of

from ._baselines import pointwise_law
from ._method import Method, MethodLike, method_on_grid
from ._posedness import check_direction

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

    @property
    def is_summed(self) -> bool:
        return self.backend == "direct" and self.method.is_summable

    def real_fields(self, fields: Fields) -> frozenset[int]:
        """The numbers of those that are real at all times. A table that a user typed for a system need not keep any."""
        scheme = self.method.scheme
        if scheme is not None and origin_of(scheme) is None and self.equation.system.form is None:
            return frozenset()
        return real_fields(self.equation, fields, self.given)

    def spectrum(self, real: Collection[int] = ()) -> Spectrum:
        """``real`` has the numbers of the fields that are real at all times."""
        system = self.equation.system
        # A product of p factors, cut back to the band, is exact on a grid (p + 1)/2 times as fine.
        padding = (max(1, system.degree) + 1) / 2 if self.dealias and not self.is_summed else 1
        if len(real) == len(system.components) and len(system.laws) == len(system.arrays) and not self.is_summed:
            halved = spectrum_of(self.shape, self.torus.lengths, True, self.drops_nyquist, padding)
            if self.method.circuit(halved).is_real:
                return halved
        return spectrum_of(self.shape, self.torus.lengths, False, self.drops_nyquist, padding)

    def check_size(self) -> None:
        spectrum = self.spectrum()
        if self.method.scheme is not None and self.is_summed:
            check_direct_size(formula_of(self.method.scheme), spectrum)
        else:
            check_plan_size(instructions_of(self.method.circuit(spectrum)), spectrum)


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
    chosen = method_on_grid(method, equation, shape)
    if chosen.scheme is not None and len(shape) > 1 and formula_of(chosen.scheme).needs_a_line:
        advice = f". {NO_SPLITTING_ADVICE}" * chosen.name.startswith("symplectic")
        raise SchemeError(
            f"{chosen.name} multiplies frequencies as numbers, so it needs one dimension, not {shape}{advice}"
        )
    if backend == "direct" and equation.system.form is None:
        raise SchemeError(f"the direct backend sums the schemes of the paper's class, and {equation} is outside it")
    check_direction(equation, chosen, real_number("step", step))
    dealias = _dealiases(dealias, chosen)
    # A pointwise flow is exact on all modes, and would not be on all but one.
    flows_pointwise = chosen.is_splitting and pointwise_law(equation) is not None
    return Settings(
        equation,
        chosen,
        shape,
        torus,
        float(step),
        dealias,
        dealias or (equation.system.is_odd_in_an_axis and not flows_pointwise),
        one_of("backend", backend, ("auto", "numpy", "compiled", "direct")),
        float(tolerance),
        whole_number("max_iterations", max_iterations, 1),
    )
