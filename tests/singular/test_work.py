"""Derivatives and lists cost what their results are worth, and are refused past the limit."""

from fractions import Fraction
from itertools import combinations_with_replacement

import pytest
import sympy

import forests
from forests import SPDE
from forests.singular import Grading

u = sympy.Symbol("u")
PAM = "u_t = Δu + f(u) ξ"


def test_an_explicit_function_has_the_trees_of_an_undefined_one():
    spde = SPDE("u_t = Δu + tanh(u)/sqrt(1 + u^2) ξ", 1, "-9/5")
    assert spde.negative_trees() == SPDE(PAM, 1, "-9/5").negative_trees()
    force = sympy.tanh(u) / sympy.sqrt(1 + u**2)
    assert abs((spde.upsilon("Ξ I(Ξ)^3") - force.diff(u, 3) * force**3).evalf(subs={u: 0.3})) < 1e-12


@pytest.mark.parametrize("one", ["sin(u)^2 + cos(u)^2", "u/(1 + u) + 1/(1 + u)"])
def test_a_constant_in_disguise_has_no_derivative(one):
    assert SPDE(f"u_t = Δu + ({one}) ξ", 1).upsilon("Ξ I(Ξ)") == 0


def test_upsilon_of_a_high_power_of_x_is_faa_di_brunos_sum():
    """It has a term for each partition of 14, and for e^u at u = e^x its coefficients add up to Bell's number."""
    found = SPDE("u_t = Δu + exp(u) ξ", 1).upsilon(f"X_{'x' * 14} Ξ")
    assert len(found.args) == 135
    assert found.xreplace({symbol: sympy.Integer(symbol != u) for symbol in found.free_symbols}) == sympy.bell(14)


@pytest.mark.parametrize("tree", [f"X_{'x' * 60} Ξ", "Ξ I(Ξ)^1500"], ids=["powers", "edges"])
def test_a_huge_upsilon_is_refused(tree):
    with forests.limits(terms=10**5), pytest.raises(forests.LimitError, match="derivatives in Υ"):
        SPDE(PAM, 1).upsilon(tree)


def test_the_directions_below_a_bound_are_all_there_and_are_counted():
    grading = Grading(Fraction(3, 2), {0: Fraction(-1)}, 2, [""])
    every = (axes for length in range(6) for axes in combinations_with_replacement(range(3), length))
    expected = [axes for axes in every if len(axes) + axes.count(0) / 2 < 4]
    assert sorted(grading.directions_below(grading.bound(Fraction(4)))) == sorted(expected)
    with pytest.raises(forests.LimitError):
        next(grading.directions_below(grading.bound(Fraction(500))))
