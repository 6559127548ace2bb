"""The mass and the energy of one unknown under a pointwise force, where its potential has a closed form."""

from functools import lru_cache
from typing import NamedTuple

import sympy

from forests import Equation
from forests.equations import (
    TIME,
    Force,
    Variables,
    conjugate_formula,
    in_usual_functions,
    is_real_formula,
    variables_in,
)
from forests.expressions import KX, conjugated, unknown_field, vanishes

from ._structure import Density

_DEEPEST_NESTING = 3  # Beyond it, SymPy's search for an antiderivative may not end.


class PointwiseInvariant(NamedTuple):
    """The mean of a polynomial density and of a potential in the plain variables."""

    density: Density
    potential: sympy.Expr
    variables: Variables


def _nesting(formula: sympy.Expr) -> int:
    """The most functions that stand inside each other."""
    return formula.is_Function + max(map(_nesting, formula.args), default=0)


def _antiderivative(formula: sympy.Expr, x: sympy.Symbol) -> sympy.Expr | None:
    """The one that vanishes at 0, if that has a value there."""
    from sympy.integrals.manualintegrate import manualintegrate  # SymPy does not load it by itself.

    found = manualintegrate(formula, x)
    if found.has(sympy.Integral, sympy.Piecewise, sympy.erf, sympy.erfi, sympy.Ei, sympy.Si) or not vanishes(
        found.diff(x) - formula
    ):
        return None
    at_zero = found.subs(x, 0)
    return found if at_zero.has(sympy.nan, sympy.zoo, sympy.oo, -sympy.oo) else found - at_zero


def _potential(gradient: sympy.Expr, u: sympy.Symbol) -> sympy.Expr | None:
    """G with G′ = gradient for a real u. For a complex one, ∂G/∂ū = gradient, where that is a real g(|u|²) times u."""
    if (other := conjugate_formula(u)) == u:
        return _antiderivative(gradient, u) if is_real_formula(gradient) else None
    square = sympy.Dummy(positive=True)
    factor = sympy.expand(gradient / u).xreplace({other: square / u})
    if factor.has(u) or not is_real_formula(factor):
        return None
    potential = _antiderivative(factor, square)
    return None if potential is None else potential.xreplace({square: u * other})


@lru_cache(maxsize=64)
def pointwise_invariants(equation: Equation, real: frozenset[int]) -> dict[str, PointwiseInvariant]:
    """For the forms of NLS, Klein–Gordon and KdV, scaled as for polynomials."""
    system = equation.system
    variables, terms = system.law_terms(real)
    law, field, u = system.laws[0], Force.of(0), variables.of(unknown_field(0, 1))
    if len(system.laws) > 1 or law.inertia != 1 or law.friction != 0 or len(terms[0]) != 1:
        return {}
    ((outer, formula),), is_real = terms[0], conjugate_formula(u) == u
    sources = (variables.sources[int(own.name[1:])] for own in variables_in(formula))
    if any(isinstance(own, unknown_field) and own != unknown_field(0, 1) for own in sources) or system.is_damped:
        return {}
    found, half = {}, sympy.S.Half if is_real else sympy.S.One

    def square(symbol: sympy.Expr) -> Density:
        return (Force.of(0, not is_real).times(field.under(symbol)),) if symbol != 0 else ()

    if law.order == 2 and outer == 1:
        density, gradient = (
            (Force.of(1, not is_real).times(Force.of(1)).scaled(half), *square(-half * law.linear)),
            -formula,
        )
    elif law.order == 1 and outer == 1 and not is_real:
        density, gradient = square(sympy.I * law.linear), sympy.I * formula
        if is_real_formula(sympy.expand(gradient / u)):
            found["mass"] = PointwiseInvariant(square(sympy.S.One), sympy.S.Zero, variables)
    elif law.order == 1 and outer == KX and is_real and conjugated(law.linear) == law.linear:
        density, gradient = square(half * sympy.expand(law.linear / (sympy.I * KX))), sympy.expand(-sympy.I * formula)
        if system.has_jumps or law.linear.xreplace({KX: 0}) != 0:
            return {}
        found["mass"] = PointwiseInvariant((field,), sympy.S.Zero, variables)
    else:
        return {}
    may_have_potential = not formula.has(TIME) and _nesting(gradient) <= _DEEPEST_NESTING
    if may_have_potential and (potential := _potential(in_usual_functions(gradient), u)) is not None:
        found["energy"] = PointwiseInvariant(density, potential, variables)
    return found
