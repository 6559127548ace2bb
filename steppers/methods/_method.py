"""What a method's name or scheme stands for, on the grid at hand."""

from dataclasses import dataclass
from functools import cached_property
from typing import TypeAlias

import sympy

from forests import Equation, InputError, SchemeError
from forests.equations import form_of, on_a_line
from forests.support import unknown_name
from hopf import Scheme, named_scheme
from hopf.circuits import Circuit, Lowering
from hopf.schemes import SCHEME_NAMES, circuit_of, formula_of, is_scheme_name, origin_of
from steppers.backends import SplittingMethod
from steppers.grids import Shape, Spectrum

from ._baselines import (
    BASELINE_ORDERS,
    EXPONENTIAL,
    FILTERED,
    SPLITTINGS,
    has_filtered_scheme,
    splitting_method,
    with_filtered_term,
)
from ._exponential import exponential_circuit

MethodLike: TypeAlias = Scheme | str


def checked_method(method: object, equation: Equation) -> MethodLike:
    """None is the default for the equation. An integrating factor would lose accuracy to strong viscosity."""
    if method is None:
        if equation.system.form is not None:
            return "midpoint-2"
        system = equation.system
        return EXPONENTIAL if system.is_viscous or system.is_antiviscous else "resonant-4"
    if isinstance(method, Scheme):
        if method.equation != equation:
            raise SchemeError(f"{method.name} is a scheme for {method.equation}, not for {equation}")
    elif not isinstance(method, str) or not (method in BASELINE_ORDERS or is_scheme_name(method)):
        raise InputError(unknown_name("method", method, (*SCHEME_NAMES, *BASELINE_ORDERS)) + ", or a hopf.Scheme")
    return method


@dataclass(frozen=True)
class Method:
    """``equation`` is the one that a name is looked up for.

    On a line it has ∂x² for Δ, so that both give one method.
    """

    given: MethodLike
    equation: Equation

    @property
    def name(self) -> str:
        return self.given if isinstance(self.given, str) else self.given.name

    @property
    def is_splitting(self) -> bool:
        return isinstance(self.given, str) and self.given in SPLITTINGS

    @property
    def is_filtered(self) -> bool:
        return self.given == FILTERED and has_filtered_scheme(form_of(self.equation))

    @cached_property
    def scheme(self) -> Scheme | None:
        """The forest formula that it is built on, if any."""
        if isinstance(self.given, Scheme):
            return self.given
        if self.given in BASELINE_ORDERS:
            return None
        return named_scheme("explicit-1" if self.is_filtered else self.given, self.equation)

    @property
    def highest_order(self) -> int | None:
        """What it shows on smooth data, if that is known without work. Symmetry can add one to an odd order."""
        if self.scheme is None:
            return BASELINE_ORDERS[self.name]
        origin = origin_of(self.scheme)
        if origin is None:
            return None
        return origin.order + (self.is_filtered or (origin.order % 2 and not self.scheme.is_explicit))

    @property
    def is_summable(self) -> bool:
        """Whether it is a forest formula and nothing else, as the direct backend needs."""
        return self.scheme is not None and not self.is_filtered

    @property
    def runs_only_forwards(self) -> bool:
        """Whether no linear flow in it goes against the step."""
        if self.is_splitting:
            return all(share >= 0 for shares in SPLITTINGS[self.name] for share in shares)
        return self.scheme is None or formula_of(self.scheme).runs_only_forwards

    @property
    def needs_dealiasing(self) -> bool:
        return self.scheme is not None and formula_of(self.scheme).needs_dealiasing

    @property
    def mean_drift(self) -> sympy.Expr | None:
        return None if self.scheme is None else formula_of(self.scheme).mean_drift

    def splitting(self, spectrum: Spectrum) -> SplittingMethod:
        return splitting_method(self.name, self.equation, spectrum.has_band)

    def circuit(self, spectrum: Spectrum) -> Circuit:
        """For a splitting, that of the nonlinearity alone."""
        if self.is_splitting:
            return self.splitting(spectrum).velocity
        if self.scheme is None:
            return exponential_circuit(self.equation)
        circuit = circuit_of(self.scheme, Lowering(spectrum.has_band, keeps_digits=True))
        return with_filtered_term(circuit, form_of(self.equation), spectrum.real) if self.is_filtered else circuit


def method_on_grid(method: object, equation: Equation, shape: Shape) -> Method:
    given = checked_method(method, equation)
    return Method(given, on_a_line(equation) if len(shape) == 1 and isinstance(given, str) else equation)
