"""The methods that are forest formulae: run by FFTs, summed directly, or with Bruned and Schratz's filtered term."""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
import sympy

from forests import Equation
from forests.equations import NormalForm, form_of
from forests.expressions import KX
from hopf import Scheme, named_scheme, phi1, tau
from hopf.integrators.circuits import BAND, DATA, Circuit, Kind, Lowering, Part, ProductTerm, Source, Use
from steppers.backends import Backend, DirectLoop, Loop, check_direct_size
from steppers.grids import Spectrum

from ._method import CircuitMethod, Method


@dataclass(frozen=True, eq=False)
class SchemeMethod(CircuitMethod):
    scheme: Scheme
    is_named: bool = True

    def circuit(self, spectrum: Spectrum, real: frozenset[int]) -> Circuit:
        return self.scheme.circuit(Lowering(spectrum.has_band, keeps_digits=True))

    @property
    def highest_order(self) -> int | None:
        if self.scheme.origin is None:
            return None
        order = self.scheme.origin.order
        might_be_symmetric = not self.scheme.is_explicit  # Then its order is even.
        return order + 1 if order % 2 and might_be_symmetric else order

    @property
    def keeps_real_data_real(self) -> bool:
        return self.is_named or self.scheme.origin is not None

    @property
    def runs_only_forwards(self) -> bool:
        return self.scheme.formula.runs_only_forwards

    @property
    def needs_dealiasing(self) -> bool:
        return self.scheme.formula.needs_dealiasing

    @property
    def mean_drift(self) -> sympy.Expr | None:
        return self.scheme.formula.mean_drift

    @property
    def own_scheme(self) -> Scheme | None:
        return None if self.is_named else self.scheme

    def transforms(self, spectrum: Spectrum) -> int | None:
        return self.circuit(spectrum, frozenset()).transforms


class SummedScheme(SchemeMethod):
    """The sum over all frequencies of the leaves, which needs no form in physical space."""

    def loop(self, spectrum: Spectrum, linear: np.ndarray, real: frozenset[int], backend: Backend) -> Loop:
        return DirectLoop(self.scheme.formula, spectrum, linear)

    def cost(self, spectrum: Spectrum, real: frozenset[int]) -> float:
        return math.inf

    def check_size(self, spectrum: Spectrum, real: frozenset[int]) -> None:
        check_direct_size(self.scheme.formula, spectrum)

    def keeps_transforms_real(self, spectrum: Spectrum) -> bool:
        return False

    def transforms(self, spectrum: Spectrum) -> None:
        return None


class _Filtered(SchemeMethod):
    def circuit(self, spectrum: Spectrum, real: frozenset[int]) -> Circuit:
        return _with_filtered_term(super().circuit(spectrum, real), form_of(self.equation), spectrum.real)

    @property
    def highest_order(self) -> int:
        return 2

    def transforms(self, spectrum: Spectrum) -> None:
        return None


@lru_cache(maxsize=32)
def _with_filtered_term(first_order: Circuit, form: NormalForm, real: bool) -> Circuit:
    """Bruned and Schratz's second-order scheme for KdV: explicit-1 plus (τ²/4)·φ₁(iτ∂²)∂(u ∂(u²)).

    The filter is not a real operator, so real data gets the real part of the term.
    """
    u, inner = Use(len(first_order.fields)), Use(len(first_order.fields) + 1)
    square, outer = (Source(Kind.PRODUCT, len(first_order.products) + i) for i in range(2))
    derivative, argument = sympy.I * KX * BAND, -sympy.I * tau * KX**2
    damping = (phi1(argument) + phi1(-argument)) / 2 if real else phi1(argument)
    term = Part(outer, (tau * form.monomials[0].coefficient) ** 2 * derivative * damping)
    return Circuit(
        fields=(*first_order.fields, (Part(DATA, sympy.S.One),), (Part(square, derivative),)),
        products=(*first_order.products, (ProductTerm(sympy.S.One, (u, u)),), (ProductTerm(sympy.S.One, (u, inner)),)),
        outputs=((*first_order.outputs[0], term),),
    )


def of_named_scheme(name: str, equation: Equation) -> Method:
    return SchemeMethod(name, equation, named_scheme(name, equation))


def bruned_schratz(name: str, equation: Equation) -> Method:
    form = form_of(equation)
    if form.mean_drift is not None and form.linear == KX**3:
        return _Filtered(name, equation, named_scheme("explicit-1", equation))
    return of_named_scheme(name, equation)
