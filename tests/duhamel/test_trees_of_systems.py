"""Duhamel's trees with a colour for each field."""

import numpy as np
import pytest
import sympy
from catalogue import CASES
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.integrate import quad

import forests
import hopf
import render
from forests import Equation, Tree, duhamel_trees, strategies

GP, ZAKHAROV = forests.gross_pitaevskii(), forests.zakharov()


def test_no_integral_grows_on_a_given_function():
    assert set(map(str, duhamel_trees(GP, 1))) == {"t1(t2(t1*(k1) t1(k2) t1(k3)))", "t1(t2(t1(k1) t1V(k2)))"}
    # Each of the two first trees grows on u or ū of the cubic one, or on u of the other.
    assert len(duhamel_trees(GP, 2)) == 2 * 3


def test_the_phase_of_a_tree_has_each_fields_symbol():
    tree, (k1, k2) = Tree.parse("t2E(t1E(k1) t1np(k2))"), sympy.symbols("k1 k2")
    phase = forests.dominant_part(tree, ZAKHAROV) + forests.lower_part(tree, ZAKHAROV)
    assert phase.subs({k1: 2, k2: -5}) == 3**2 - 2**2 + 5
    value = hopf.exact_integral(ZAKHAROV)(tree).subs({k1: 2, k2: -5, hopf.s: 1})
    assert complex(value) == pytest.approx(quad(lambda s: -1j * np.exp(10j * s), 0, 1, complex_func=True)[0])


def test_upsilon_holds_the_multipliers_of_single_factors():
    (tree,) = duhamel_trees("i u_t + u_xx + i|u|^2 u_x = 0", 1)
    u, (k1, k2, k3) = sympy.Function("u"), sympy.symbols("k1 k2 k3")
    expected = (k2 + k3) * u(k2) * u(k3) * u(k1).conjugate()
    assert sympy.expand(forests.upsilon(tree, "i u_t + u_xx + i|u|^2 u_x = 0") - expected) == 0


@pytest.mark.slow
@settings(max_examples=30)
@given(st.sampled_from(list(CASES)), st.data())
def test_trees_are_written_stored_drawn_and_cut(name, data):
    equation = CASES[name].equation
    tree = data.draw(strategies.duhamel_trees(equation, max_integrals=3))
    assert Tree.parse(str(tree)) == hopf.from_json(hopf.to_json(tree)) == tree
    assert tree.shape in {own.children[0].shape for own in duhamel_trees(equation, len(tree.integral_edges))}
    delta = hopf.bck_coproduct(tree)
    assert delta.apply(hopf.bck_coproduct, leg=0) == delta.apply(hopf.bck_coproduct, leg=1)
    assert render.draw(tree).tikz().count(r"\draw") + render.draw(tree).tikz().count(r"\path") >= len(tree.edges)


@pytest.mark.parametrize(
    ("text", "same"),
    [
        ("u_t + u u_x + |∂_x| u_x = 0", "u_t + u u_x + (-∂_x^2)^(1/2) u_x = 0"),
        ("i A_z + A_tt + |A|^2 A = 0", "i u_t + u_xx + |u|^2 u = 0"),
        ("(1 - ∂_x^2) u_t + u_x + u u_x = 0", str(forests.bbm())),
        (r"i\partial_t \psi + \Delta\psi = (V(x) + |\psi|^2)\psi", "i psi_t + Δ psi = V(x) psi + |psi|^2 psi"),
        ("i E_t + E_xx = n E\nn_tt - n_xx = (|E|^2)_xx", str(ZAKHAROV)),
    ],
)
def test_spellings(text, same):
    assert Equation.parse(text) == Equation.parse(same) == Equation.parse(str(Equation.parse(text)))


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        ("i u_t + u_xx = n u; n - n_xx = |u|^2", "equation 2 has no time derivative"),
        ("u_t + H(u_xx) = 0", "hilbert"),
        ("u_t = Δ^(1/2) u", "not negative"),
        ("u_t + v_t = u; u_t - v_t = v", "one unknown"),
    ],
)
def test_refusals(text, reason):
    with pytest.raises(forests.InputError, match=reason):
        Equation.parse(text)


def test_equal_multipliers_at_equal_frequencies_both_count():
    """The second derivative of −i·(u_x)² by u₃ is 18i, and Π holds the factor −i."""
    u = sympy.Function("u")
    assert forests.upsilon("t1(t2(t1(3) t1(3)))", "i u_t + u_xx = u_x^2") == -18 * u(3) ** 2


def test_a_float_for_chi_is_its_decimal():
    exact, rounded = (forests.upsilon("t1(k1)", forests.nls(), [x]) for x in (sympy.Rational(1, 10), 0.1))
    assert exact == rounded
