"""Verdicts on tables, against what their steps do."""

import numpy as np
import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st
from paper import CUBIC, KDV, NLS
from sympy import I, exp

import forests
import steppers
from hopf import Scheme, derive, inverse, phi1, phi_moment, resonant, tau, z

HALF = sympy.Rational(1, 2)
U = steppers.rough_data(5, decay=0)
PAIR = "t2(t1(k1) t1(k2))"
KERNELS = [1, exp(z[0] / 2), exp(z[0]), phi1(z[0]), 2 * phi_moment(1, z[0]), (exp(z[0]) - 1) * inverse(z[0])]
ends = st.sampled_from([0, HALF, 1])


def step(scheme, size, u=U):
    return steppers.solve(scheme.equation, u, size, 1, scheme, dealias=True, tolerance=1e-15).u


def measured_order(scheme):
    exact = [steppers.solve(scheme.equation, U, t, 8, "midpoint-4", dealias=True).u for t in (2e-3, 1e-3)]
    errors = [np.linalg.norm(step(scheme, t) - u) for t, u in zip((2e-3, 1e-3), exact)]
    return round(np.log2(errors[0] / errors[1])) - 1


def symmetry_defect(scheme):
    return abs(step(scheme, -0.05, step(scheme, 0.05)) - U).max()


@st.composite
def tables(draw):
    equation, tree, leaves = draw(st.sampled_from([(NLS, CUBIC, 3), (KDV, PAIR, 2)]))
    rows = draw(st.lists(st.tuples(ends, st.tuples(*[ends] * leaves)), min_size=1, max_size=2, unique=True))
    scheme = Scheme(equation, {(*row, tree, ()): -I * tau * draw(st.sampled_from(KERNELS)) / len(rows) for row in rows})
    if not draw(st.booleans()):
        return scheme
    # The mean with the adjoint is symmetric, also after its two equal leaves are exchanged.
    table = {key: b / 2 for key, b in scheme.compact_coefficients.items()}
    for key, b in scheme.adjoint().compact_coefficients.items():
        exchanged = key._replace(chi=(*key.chi[:-2], key.chi[-1], key.chi[-2]))
        table[exchanged] = table.get(exchanged, 0) + b / 2
    return Scheme(equation, table)


@pytest.mark.slow
@settings(max_examples=50)
@given(tables())
def test_verdicts_on_random_tables_are_what_is_measured(scheme):
    assert scheme.classical_order() == measured_order(scheme)
    assert scheme.is_symmetric() == (symmetry_defect(scheme) < 1e-12)


def test_which_equal_leaf_is_which_makes_no_difference():
    first, second, other = (
        Scheme(NLS, {(HALF, chi, CUBIC, ()): -I * tau * exp(z[0] / 2)})
        for chi in [(HALF, 0, 1), (HALF, 1, 0), (0, HALF, 1)]
    )
    assert first == second != other
    assert [(s.classical_order(), s.is_symmetric()) for s in (first, second, other)] == [
        (2, True),
        (2, True),
        (1, False),
    ]
    assert first.completed() == first


def test_equal_subtrees_are_exchanged_with_their_nodes():
    tree = next(t for t in forests.duhamel_trees(KDV, 3) if t.symmetry_factor == 8).children[0]

    def scheme(a, b):
        return Scheme("u_t + u_xxx + u_xxxxx = u u_x", {((0, *a), (0,) * 4, tree, ()): tau**3 * b})

    assert scheme((0, 1), 1) == scheme((1, 0), 1) != scheme((1, 1), 1)


def test_the_order_looks_at_resonant_frequencies():
    generic = (exp(z[0]) - 1) * inverse(z[0])
    orders = [
        Scheme(NLS, {(0, (0, 0, 0), CUBIC, ()): -I * tau * b}).classical_order()
        for b in (generic, generic + resonant(z[0]))
    ]
    assert orders == [0, 1]
    table = derive(NLS, 2, regularity=1, iteration="explicit").compact_coefficients
    assert Scheme(NLS, {key: b.replace(resonant, lambda _: 0) for key, b in table.items()}).classical_order() == 1


@pytest.mark.parametrize("backend", ["numpy", "direct"])
def test_a_resonance_is_found_though_the_wave_numbers_are_inexact(backend):
    equation, u = "i u_t + u_xx - 9 u_yy = |u|^2 u", steppers.rough_data((4, 4))
    typed = Scheme(equation, {(0, (0, 0, 0), CUBIC, ()): -I * tau * ((exp(z[0]) - 1) * inverse(z[0]) + resonant(z[0]))})
    first, second = (
        steppers.solve(equation, u, 0.1, 1, m, length=(1.1, 3.3), backend=backend).u for m in (typed, "explicit-1")
    )
    assert abs(first - second).max() < 1e-13
