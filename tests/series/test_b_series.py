import pickle
import warnings
from fractions import Fraction

import numpy as np
import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import solve_ivp

import forests
import hopf
from forests import strategies
from hopf import Tableau, elementary_weights, modified_equation, modifying_integrator, tableau, tau
from hopf.series._catalogue import TABLEAU_NAMES

ORDERS = [1, 2, 2, 2, 3, 3, 3, 4, 4, 5, 5, 6, 6, 1, 2, 2, 2, 4, 6, 3, 5, 4]
ROOT = 3**0.5 / 6
entries = st.fractions(-1, 1, max_denominator=2)


@st.composite
def tableaux(draw):
    first = draw(entries)
    return Tableau(
        draw(st.lists(st.lists(entries, min_size=2, max_size=2), min_size=2, max_size=2)), [first, 1 - first]
    )


@pytest.mark.parametrize(("name", "order"), list(zip(TABLEAU_NAMES, ORDERS, strict=True)))
def test_the_catalogue(name, order):
    method, is_gauss = tableau(name), name.startswith(("gauss", "implicit-midpoint"))
    assert method.order() == order
    assert method.is_symplectic() == is_gauss == hopf.is_symplectic(method, order + 2)
    assert (
        method.is_symmetric()
        == (is_gauss or name in ("trapezoidal", "lobatto-iiia-3"))
        == hopf.is_symmetric(name, order + 2)
    )
    assert hopf.from_json(hopf.to_json(method)) == pickle.loads(pickle.dumps(method)) == method


@given(tableaux())
def test_verdicts_for_all_orders_agree_with_the_series(method):
    assert method.is_symmetric() == hopf.is_symmetric(method, 6)
    assert method.is_symplectic() == hopf.is_symplectic(method, 6)
    assert hopf.has_order(method, method.order())
    assert not hopf.has_order(method, method.order() + 1)


def test_redundant_stages_do_not_hide_symmetry_or_symplecticity():
    padded = Tableau([["1/4", "1/4", 0], [1, "-1/2", 0], [7, 0, 3]], ["1/3", "2/3", 0])  # The midpoint rule.
    assert (padded.is_symmetric(), padded.is_symplectic(), padded.order()) == (True, True, 2)


@pytest.mark.parametrize("digits", [7, 10, 16])
def test_floats_from_a_paper(digits):
    gauss = Tableau(np.round([[0.25, 0.25 - ROOT], [0.25 + ROOT, 0.25]], digits), [0.5, 0.5])
    assert (gauss.order(), gauss.is_symmetric(), gauss.is_symplectic()) == (4, True, True)
    rk4 = [np.diag([0.5, 0.5, 1], -1), np.round([1 / 6, 1 / 3, 1 / 3, 1 / 6], digits)]
    assert (Tableau(*rk4).order(), Tableau(*rk4).is_symplectic()) == (4, False)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # With many digits, the miss is near enough for a hint.
        assert Tableau(*rk4, tolerance=0).order() < 4


def test_order_conditions_find_the_methods_with_two_stages():
    a, b = sympy.symbols("a b")
    family = Tableau([[0, 0], [a, 0]], [1 - b, b])
    (solution,) = sympy.solve(list(family.order_conditions(2).values())[1:], b, dict=True)
    assert (family.order(), solution, family.subs(solution).order()) == (1, {b: 1 / (2 * a)}, 2)
    assert sympy.solve(family.subs(solution).leading_errors()[forests.Tree.parse("[[][]]")]) == [sympy.Rational(2, 3)]


def test_an_additive_method_needs_its_coupling_conditions():
    pair = Tableau.additive({"t2": tableau("heun"), "red": tableau("explicit-midpoint")})
    assert (pair.order(), len(pair.order_conditions(2))) == (1, 6)
    assert hopf.from_json(hopf.to_json(pair)) == pair


def test_the_published_sums_of_bseries_jl():
    trees = [tree for n in range(1, 10) for tree in forests.rooted_trees(n)]
    assert sum(map(modified_equation("explicit-midpoint"), trees)) == Fraction(19063, 26880)
    assert sum(map(modifying_integrator("explicit-midpoint"), trees)) == Fraction(5460293, 241920)


@given(st.one_of(tableaux(), st.sampled_from(["gauss-2", "rk4"]).map(tableau)), strategies.rooted_trees(6))
def test_both_modified_fields_against_substitution(method, tree):
    weights, exact = elementary_weights(method), hopf.exact_flow()
    assert hopf.substitute(modified_equation(weights), exact)(tree) == weights(tree)
    assert hopf.substitute(modifying_integrator(weights), weights)(tree) == exact(tree)
    assert sympy.expand(modifying_integrator(hopf.Character(weights))(tree) - modifying_integrator(weights)(tree)) == 0
    assert sympy.expand(elementary_weights(method.adjoint())(tree) - weights.adjoint()(tree)) == 0


@given(strategies.rooted_trees(5, ("t2", "red")))
def test_modified_fields_with_colours_and_symbols(tree):
    theta = sympy.Symbol("theta")
    weights = elementary_weights(Tableau.additive({"t2": Tableau([[theta]], [1]), "red": tableau("euler")}))
    assert hopf.substitute(modified_equation(weights), hopf.exact_flow())(tree) == weights(tree)
    assert hopf.substitute(pickle.loads(pickle.dumps(modifying_integrator(weights))), weights)(tree) == Fraction(
        1, tree.density
    )


def test_composition_takes_its_steps_in_the_stated_order():
    y = sympy.Symbol("y")
    first, second = y + tau * y**2, lambda x: x + tau * (x + tau * x**2 / 2) ** 2
    composed = elementary_weights("euler").then(elementary_weights("explicit-midpoint"))
    assert sympy.series(hopf.b_series(composed, y**2, y, 4)[0] - second(first), tau, 0, 5).removeO().expand() == 0


@pytest.mark.slow
@pytest.mark.parametrize("order", [2, 3, 4])
def test_a_method_follows_its_modified_equation_to_the_stated_order(order):
    variables = p, q = sympy.symbols("p q")
    field, start = sympy.Matrix([p * (2 - q), q * (p - 1)]), np.array([1.5, 1.0])

    def function(expression, h):
        return lambda y: np.ravel(sympy.lambdify(variables, expression.subs(tau, h))(*y))

    def flow(f, h):
        return solve_ivp(lambda _, y: f(y), (0, h), start, "DOP853", rtol=1e-13, atol=1e-14).y[:, -1]

    def heun(f, h):
        return start + h / 2 * (f(start) + f(start + h * f(start)))

    modified, modifying = (
        hopf.b_series(of("heun"), field, variables, order) / tau for of in (modified_equation, modifying_integrator)
    )
    for for_method, for_flow in [(field, modified), (modifying, field)]:
        errors = [
            np.linalg.norm(heun(function(for_method, h), h) - flow(function(for_flow, h), h)) for h in (0.04, 0.02)
        ]
        assert np.log2(errors[0] / errors[1]) == pytest.approx(order + 1, abs=0.2)


def test_energy_preservation_against_a_hamiltonian():
    variables = p, q = sympy.symbols("p q")
    energy = p**2 / 2 + q**4 + p * q**2
    for name, orders in {"heun": 2, "gauss-1": 2, "rk4": 4}.items():
        step = hopf.b_series(elementary_weights(name), [-energy.diff(q), energy.diff(p)], variables, orders + 1)
        change = sympy.Poly(energy.xreplace(dict(zip(variables, step))).subs({p: 1, q: 2}), tau) - energy.subs(
            {p: 1, q: 2}
        )
        assert min(n for (n,) in change.monoms()) == orders + 1
        assert [hopf.preserves_energy(name, n) for n in (orders, orders + 1)] == [True, False]


@pytest.mark.parametrize(
    ("A", "b", "message"),
    [
        ([[0, 0, 1], [1, 0]], [1, 0], "row"),
        ([[0]], [1, 0, 0], "row"),
        ([], [], "at least one"),
        ([[float("nan")]], [1], "finite number"),
        ([["x"]], [1], "finite number"),
        (3, [1], "must be a list"),
    ],
)
def test_a_malformed_tableau_is_refused(A, b, message):
    with pytest.raises(forests.InputError, match=message):
        Tableau(A, b)
