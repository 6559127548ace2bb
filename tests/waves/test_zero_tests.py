"""A test for zero by sampling sees both signs of a symbol, and beyond the numbers beside it."""

import pytest
import sympy

import forests
import hopf


@pytest.mark.parametrize("assumptions", [{}, {"integer": True}])
@pytest.mark.parametrize("shift", [0, 5, 1000])
def test_a_phase_that_vanishes_for_some_signs_is_no_resonance(assumptions, shift):
    """For u = (3, −1) the phase is −2, and h = −2/Φ."""
    a, b = sympy.symbols("a b", **assumptions)
    h = hopf.normal_form("i u_t - |∇| u = u^2").transformation
    assert h.coefficient(u=(a + shift, b + shift)).subs({a: 3 - shift, b: -1 - shift}) == h.coefficient(u=(3, -1)) == 1


@pytest.mark.parametrize("size", [sympy.Abs, lambda a: sympy.sqrt(a**2)])
def test_an_order_that_holds_for_one_sign_is_not_claimed(size):
    a = sympy.Symbol("a")
    with pytest.raises(forests.UndecidedError, match="each sign"):
        hopf.Tableau([[], [a]], [1 - 1 / (2 * size(a)), 1 / (2 * size(a))]).order()


def test_a_warning_of_a_metered_verdict_points_to_the_caller():
    with pytest.warns(UserWarning, match="tolerance=") as said:
        hopf.Tableau([[0]], [1 + sympy.Rational(1, 10**20)]).order()
    assert said[0].filename == __file__
