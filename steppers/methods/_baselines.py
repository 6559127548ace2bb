"""The methods outside the forest formula, written by hand for comparison. They run on the same backends."""

from functools import lru_cache

import numpy as np
import sympy

from forests import Equation
from forests.equations import NormalForm, form_of
from forests.expressions import KX
from hopf import phi1, tau
from hopf.circuits import BAND, DATA, Circuit, Kind, Part, ProductTerm, Source, Use
from hopf.schemes import velocity_circuit
from steppers.backends import PointwiseLaw, SplittingMethod

FILTERED, EXPONENTIAL = "bruned-schratz", "etd-4"


def _palindrome(*first: float, middle_copies: int) -> tuple[float, ...]:
    """Shares that add up to 1."""
    return (*first, *[(1 - 2 * sum(first)) / middle_copies] * middle_copies, *reversed(first))


# The shares of the linear flows, and of the nonlinear ones between them.
SPLITTINGS = {
    "lie": ((0.0, 1.0), (1.0,)),
    "strang": ((0.5, 0.5), (1.0,)),
    # S₆ of Blanes and Moan, "Practical symplectic partitioned Runge–Kutta and Runge–Kutta–Nyström methods" (2002).
    "splitting-4": (
        _palindrome(0.0792036964311957, 0.353172906049774, -0.0420650803577195, middle_copies=1),
        _palindrome(0.209515106613362, -0.143851773179818, middle_copies=2),
    ),
}
BASELINE_ORDERS = {"lie": 1, "strang": 2, "splitting-4": 4, EXPONENTIAL: 4}


def pointwise_law(equation: Equation) -> PointwiseLaw | None:
    """The nonlinear flow in closed form: for a real potential g(|u|²)·u, and for one term c·uⁿ or c·|u|^2m·u."""
    if equation.system.form is None or (form := form_of(equation)).multiplier != 1 or not form.monomials:
        return None
    if all(n == m + 1 and c.is_real for n, m, c in form.monomials):
        turning = np.zeros(equation.system.degree // 2 + 1)
        for _, m, c in form.monomials:
            turning[m] = c
        return PointwiseLaw(turning)
    (n, m, c), *others = form.monomials
    if others or n < 2 or m not in (0, n - 1):
        return None
    return PointwiseLaw(np.zeros(0), -1j * complex(c), n - 1, m)


@lru_cache(maxsize=32)
def splitting_method(name: str, equation: Equation, has_band: bool) -> SplittingMethod:
    """A flow that is cut back to a band of modes is not pointwise."""
    return SplittingMethod(*SPLITTINGS[name], velocity_circuit(equation), None if has_band else pointwise_law(equation))


def has_filtered_scheme(form: NormalForm) -> bool:
    return form.mean_drift is not None and form.linear == KX**3


@lru_cache(maxsize=32)
def with_filtered_term(first_order: Circuit, form: NormalForm, real: bool) -> Circuit:
    """Bruned and Schratz's ``schemeKdV``: explicit-1 plus (τ²/4)·φ₁(iτ∂²)∂(u ∂(u²)).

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
