"""Writing terms as one differential operator N on a polynomial p(u, ū), as u·u_x is (u²/2)_x. That costs fewer FFTs."""

import sympy

from forests.expressions import K_SQUARED, KX, KY, KZ, canonical, reciprocal

from ._differential import UNDIFFERENTIATED, DifferentialPolynomial
from ._forces import Force, Slot
from ._form import monic

_Derivatives = dict[tuple[int, ...], sympy.Expr]  # An operator: the orders in each direction, with their coefficient.


def _symbol(derivatives: _Derivatives) -> sympy.Expr:
    further_axes = K_SQUARED - KX**2 - KY**2 - KZ**2
    terms = (
        c * sympy.I ** (x + y + z + w) * KX**x * KY**y * KZ**z * further_axes ** (w // 2)
        for (x, y, z, w), c in derivatives.items()
    )
    return sympy.expand(sympy.Add(*terms))


def _operators_by_monomial(terms: DifferentialPolynomial) -> dict[tuple[int, int], _Derivatives]:
    """Read c·N from the terms of N(c uⁿ ūᵐ) in which one factor takes all the derivatives."""
    operators: dict[tuple[int, int], _Derivatives] = {}
    for factors, c in terms.terms.items():
        differentiated = [factor for factor in factors if any(factor.orders)]
        if len(differentiated) > 1:
            continue
        bars = [factor.conjugate for factor in factors]
        own = operators.setdefault((bars.count(False), bars.count(True)), {})
        if differentiated:
            own[differentiated[0].orders] = c / bars.count(differentiated[0].conjugate)
        else:
            own[UNDIFFERENTIATED] = c
    return operators


def as_one_operator(terms: DifferentialPolynomial, array: int) -> list[Force] | None:
    """The terms of N p in that array, if there are such N and p. One monomial gives N, and all of p confirms it."""
    operators = _operators_by_monomial(terms)
    shared = next(iter(operators.values()), {UNDIFFERENTIATED: sympy.S.One})
    probe = next(iter(shared))
    weights = {powers: own.get(probe, 0) * reciprocal(shared[probe]) for powers, own in operators.items()}
    inner = DifferentialPolynomial.sum(DifferentialPolynomial.monomial(*nm).scaled(c) for nm, c in weights.items())
    if inner.under(_symbol(shared)).terms != terms.terms:
        return None
    scale, multiplier = monic(_symbol(shared))
    return [
        Force(canonical(weights[n, m] * scale), (Slot(array),) * n + (Slot(array, True),) * m).under(multiplier)
        for n, m in sorted(weights)
    ]
