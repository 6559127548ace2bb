from itertools import product

import pytest
import sympy
from paper import CUBIC, KDV, NESTED, NLS, T1, TRUNK
from sympy import I, exp

import forests
import steppers
from hopf import Scheme, derive, named_scheme, phi1, tau, z

UNCUT = CUBIC @ 1
ROUGH = steppers.rough_data(32)


def run(scheme, u=ROUGH, step=0.02, **options):
    return steppers.solve(scheme.equation, u, step, 1, scheme, **options).u


def test_the_papers_tables_equal_the_derived_ones():
    assert Scheme(NLS, {(0, (0, 0, 0), T1, UNCUT): -I * tau * phi1(z[0])}) == derive(NLS, 1, iteration="explicit")
    table = {((a,), chi, CUBIC, UNCUT): -I * tau / 16 * phi1(z[0]) for a in (0, 1) for chi in product((0, 1), repeat=3)}
    assert dict(derive(NLS, 1).coefficients) == table
    assert Scheme(NLS, table) == derive(NLS, 1) != derive(NLS, 2)
    assert steppers.Stepper(NLS, 8, 0.1, Scheme(NLS, table)).ffts_per_iteration == 6
    assert derive(KDV, 1) == derive(KDV, 2) != derive(KDV, 2, regularity=2)


def test_averaging_an_increment_with_its_adjoint_gives_the_midpoint_scheme():
    increment = Scheme(NLS, {(0, (0.5, 0.5, 0.5), CUBIC, ()): -I * tau * phi1(z[0])})
    both = {**increment.compact_coefficients, **increment.adjoint().compact_coefficients}
    assert Scheme(NLS, {key: b / 2 for key, b in both.items()}) == derive(NLS, 1)


def test_half_a_table_completes_to_alama_bronsards_scheme():
    scheme = Scheme(NLS, {(0, (0, 0, 0), CUBIC, ()): -I * tau / 2 * phi1(z[0] / 2)}).completed()
    assert scheme.coefficients[(1,), (1, 1, 1), CUBIC, UNCUT] == -I * tau / 2 * exp(z[0]) * phi1(-z[0] / 2)
    assert scheme == named_scheme("alama-bronsard", NLS) == named_scheme("explicit-1", NLS).composed_with_adjoint()
    with pytest.raises(forests.SchemeError, match=r"needs .* at b\(a=\(1\), χ=\(1, 1, 1\)"):
        Scheme(NLS, {(0, (0, 0, 0), CUBIC, ()): tau, (1, (1, 1, 1), CUBIC, ()): tau}).completed()


def test_the_printed_first_order_pair_is_neither_symmetric_nor_consistent():
    pair = {
        (0, (0, 0, 0), CUBIC, ()): I * tau / 2 * phi1(z[0] / 2),
        (1, (1, 1, 1), CUBIC, ()): I * tau / 2 * phi1(-z[0] / 2),
    }
    assert (Scheme(NLS, pair).is_symmetric(), Scheme(NLS, pair).classical_order()) == (False, 0)


def test_the_printed_quintic_coefficients_are_not_symmetric():
    scheme, both_cut = named_scheme("second-order-symmetric", NLS), 1 @ (TRUNK * CUBIC)
    table = dict(scheme.coefficients)
    b = table.pop(((1, 1), (1, 1, 1, 1, 0), NESTED, both_cut))
    assert b == tau**2 / 16 * exp(z[0]) * exp(z[1])
    printed = Scheme(NLS, {**table, ((1, 1), (1, 0, 0, 0, 0), NESTED, both_cut): -b})
    assert scheme.is_symmetric()
    assert not printed.is_symmetric()
    assert {(v.key.chi, v.partner.chi, v.found) for v in printed.symmetry_violations()} == {
        ((0, 0, 0, 0, 1), (1, 1, 1, 1, 0), 0),
        ((1, 0, 0, 0, 0), (0, 1, 1, 1, 1), 0),
    }


@pytest.mark.parametrize(("equation", "order"), [(NLS, 1), (NLS, 3), (KDV, 2)])
def test_the_adjoint_undoes_the_backward_step(equation, order):
    scheme = derive(equation, order, iteration="explicit")
    options = {"dealias": True}
    assert not scheme.is_symmetric()
    assert scheme.adjoint().adjoint() == scheme
    assert abs(run(scheme.adjoint(), run(scheme, step=-0.02, **options), **options) - ROUGH).max() < 1e-12
    halves = run(scheme.adjoint(), run(scheme, step=0.01, **options), step=0.01, **options)
    assert abs(run(scheme.composed_with_adjoint(), **options) - halves).max() < 1e-12


def test_the_conditions_are_not_necessary():
    cancelling = {((0, 0), (0,) * 5, NESTED, cuts): b for cuts, b in (((), tau**2), (NESTED.integral_edges, -(tau**2)))}
    scheme = Scheme(NLS, {**derive(NLS, 1).compact_coefficients, **cancelling})
    assert not scheme.is_symmetric()
    assert abs(run(scheme, run(scheme), step=-0.02) - ROUGH).max() < 1e-12


def test_the_conditions_of_an_ansatz():
    a, b, c = sympy.symbols("a b c")
    table = {
        (0, (0, 0, 0), CUBIC, ()): tau * (a + b * exp(z[0])),
        (1, (1, 1, 1), CUBIC, ()): tau * (c - I / 2 * exp(z[0])),
    }
    ansatz = Scheme(NLS, table)
    assert sympy.solve(ansatz.symmetry_conditions(), [a, b]) == {a: -I / 2, b: c}
    solved = ansatz.subs({a: -I / 2, b: 0, c: 0})
    assert (solved.is_symmetric(), solved.classical_order()) == (True, 2)
    with pytest.raises(forests.SchemeError, match="unknown a, b"):
        run(ansatz)
    f, g = sympy.symbols("f g", cls=sympy.Function)
    free = Scheme(NLS, {(0, (0, 0, 0), CUBIC, ()): f(tau, z[0]), (1, (1, 1, 1), CUBIC, ()): g(tau, z[0])})
    assert free.symmetry_conditions() == [sympy.Eq(g(tau, z[0]), -exp(z[0]) * f(-tau, -z[0]))]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("equation", "name", "order"),
    [
        (NLS, "explicit-1", 1),
        (NLS, "explicit-3", 3),
        (NLS, "midpoint-1", 2),
        (NLS, "midpoint-3", 4),
        (NLS, "alama-bronsard-mixed", 2),
        (NLS, "second-order-symmetric", 2),
        (KDV, "explicit-4", 4),
        (KDV, "midpoint-4", 4),
        ("i u_t + u_xx = i ū² + ū + 1", "explicit-2", 2),
    ],
)
def test_the_order_of_a_table(equation, name, order):
    assert Scheme(equation, named_scheme(name, equation).compact_coefficients).classical_order() == order


def test_the_order_falls_if_a_tree_is_missing():
    table = derive(NLS, 2, iteration="explicit").coefficients
    assert Scheme(NLS, {key: b for key, b in table.items() if key.tree != NESTED}).classical_order() == 1


def test_the_order_with_exact_inner_integrals_and_with_irrational_nodes():
    assert derive(NLS, 2, regularity=1, iteration="explicit").classical_order() == 2
    assert derive(KDV, 3, nodes="gauss").classical_order() == 4


@pytest.mark.parametrize("backend", ["numpy", "direct"])
def test_a_coefficient_in_elementary_functions_gets_its_limit(backend):
    h, x = sympy.symbols("tau z", real=True)
    typed = Scheme(NLS, {(0, (0, 0, 0), CUBIC, ()): -I * h * (exp(x) - 1) / x})
    assert typed == named_scheme("explicit-1", NLS)
    assert abs(run(typed, backend=backend) - run(named_scheme("explicit-1", NLS))).max() < 1e-14
    with pytest.raises(forests.SchemeError, match="no limit"):
        run(Scheme(NLS, {(0, (0, 0, 0), CUBIC, ()): h / x}), backend=backend)


@pytest.mark.parametrize(
    ("key", "b", "reason"),
    [
        (((0, 1), (0, 0, 0), CUBIC, ()), tau, "a has length 2"),
        ((0, (0, 0), CUBIC, ()), tau, "χ has length 2"),
        ((0, (0, 0, 0.25), CUBIC, ()), tau, "each χ"),
        ((2, (0, 0, 0), CUBIC, ()), tau, r"in \[0, 1\]"),
        ((0, (0, 0, 0), CUBIC, TRUNK @ CUBIC), tau, "not a splitting"),
        ((0, (0, 0, 0), CUBIC, ((1, 2),)), tau, "not an integral edge"),
        ((0, (0, 0), "t2(t1(k1) t1(k2))", ()), tau, "Duhamel"),
        ((0, (0, 0, 0), "t2(t1*(k3) t1(k2) t1(k1))", ()), tau, "as duhamel_trees gives it"),
        ((0, (0, 0, 0), CUBIC), tau, "a key is"),
        ((0, (0, 0, 0), CUBIC, ()), -1j * tau, "exact"),
        ((0, (0, 0, 0), CUBIC, ()), "tau", "exact"),
        ((0, (0, 0, 0), CUBIC, ()), z[1], "holds z1"),
    ],
)
def test_a_bad_key_is_refused_by_name(key, b, reason):
    with pytest.raises(forests.SchemeError, match=reason) as caught:
        Scheme(NLS, {key: b})
    assert repr(key) in str(caught.value)


@pytest.mark.parametrize(
    ("options", "reason"),
    [
        ({"order": 0}, "order must be"),
        ({"regularity": 1.5}, "regularity must be"),
        ({"iteration": "midpiont"}, "Did you mean 'midpoint'"),
        ({"nodes": {1: (0, 0)}}, "2 different nodes"),
        ({"nodes": "gaus"}, "Did you mean 'gauss'"),
    ],
)
def test_bad_arguments_of_derive(options, reason):
    with pytest.raises(forests.InputError, match=reason):
        derive(NLS, **options)


def test_a_scheme_prints_about_as_compactly_as_the_paper():
    assert " ".join(derive(NLS, 2).physical_form().split()) == (
        "u⁺ = e^{iτΔ} u - iτ e^{iτΔ} [v² conj((φ₁(2iτΔ) - φ̃₂(2iτΔ)) v)] "
        "- iτ [(e^{iτΔ} v)² conj(e^{-iτΔ} φ̃₂(2iτΔ) v)] v = (u + e^{-iτΔ} u⁺)/2"
    )
    assert "+ 1/6 (1 - mean) [(∂x⁻¹ e^{-τ∂x³} v)²]" in derive(KDV, 2).physical_form()
    assert "b(a=(1), χ=(½, ½, ½), T ⊗ 1) = -iτφ̃₂(z₀)" in str(derive(NLS, 2))
