"""A "yes" that rests on samples must have visited every piece of a function that is defined in pieces."""

import itertools

import pytest
import sympy
from paper import NLS

import forests
import hopf
from forests.expressions import vanishes
from hopf.integrators.conservation import conserved_densities

CUBIC = "t2(t1*(k1) t1(k2) t1(k3))"


def test_the_order_is_tested_at_both_signs():
    line, k1 = forests.Equation.parse("i u_t + u_xx = |u|^2 u"), sympy.Symbol("k1")
    for sign in (1, -1):
        right_for_one_sign = -sympy.I * hopf.tau * sympy.sign(sign * k1)
        assert hopf.Scheme(line, {(0, (0, 0, 0), CUBIC, ()): right_for_one_sign}).classical_order() == 0
    assert hopf.Scheme(NLS, {(0, (0, 0, 0), CUBIC, ()): -sympy.I * hopf.tau}).classical_order() == 1


def test_damping_of_the_high_modes_alone_loses_mass():
    damped = forests.Equation.parse("i u_t + u_xx + i |4 + Δ| u - i (4 + Δ) u = |u|^2 u")
    assert "mass" not in conserved_densities(damped, frozenset(), 1)
    assert "mass" in conserved_densities(forests.Equation.parse("i u_t + |4 + Δ| u = |u|^2 u"), frozenset(), 1)


def test_damping_of_the_low_modes_alone_loses_mass():
    damped = "i u_t + u_xx + i |4 + Δ| u + i (4 + Δ) u = |u|^2 u"
    assert not hopf.runge_kutta(damped, "implicit-midpoint").conserves("mass")


@pytest.mark.parametrize("is_integer", [True, False])
def test_the_test_for_zero_visits_every_sign_and_size(is_integer):
    symbols = a, *_ = sympy.symbols("a b c d", real=True, integer=is_integer or None)
    for signs in itertools.product((1, -1), repeat=4):
        assert not vanishes(sympy.Mul(*(abs(x) + sign * x for x, sign in zip(symbols, signs))))
    for inside in (a**2 - 4, a**2 - 9, 10**6 - a**2, 4000 + a):
        assert not vanishes(abs(inside) - inside)
    assert vanishes(abs(a * symbols[1] + a) / (a - 1) - abs(a) * abs(symbols[1] + 1) / (a - 1))


@pytest.mark.parametrize("m", [3, 10, 37])
def test_a_gain_on_one_shell_of_modes_is_seen(m):
    """The multiplier is 2 at |k| = m, and 0 at all other integers."""
    shell = f"abs(abs(∂_x) - {m - 1}) + abs(abs(∂_x) - {m + 1}) - 2 abs(abs(∂_x) - {m})"
    equation = forests.Equation.parse(f"i u_t + u_xx = |u|^2 u + i ({shell})(|u|^2 u)")
    assert "mass" not in conserved_densities(equation, frozenset(), 1)
    assert not hopf.runge_kutta(equation, hopf.Tableau([["1/2"]], [1])).conserves("mass")
