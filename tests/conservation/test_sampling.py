"""A "yes" that rests on samples must have visited every piece of a function that is defined in pieces."""

import sympy
from paper import NLS

import forests
import hopf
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
