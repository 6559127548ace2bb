import math

import mpmath
import numpy as np
import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st
from paper import CUBIC, KDV, NESTED, NLS, T1, T2, T3

import forests
import hopf
from forests import Tree, strategies
from hopf import approximate, s, tau

KDV_NESTED = forests.duhamel_trees(KDV, 2)[0]


def by_quadrature(tree, equation, point, time, step=None, root=True):
    """Π by nested Gauss quadrature, at an array of times. With a step it is Π_mid."""
    k = tree.frequency.subs(point)
    sign = -1 if tree.conjugate else 1
    phase = sign * float(equation.symbol.subs("k", k)) * (1 if tree.kind == "t1" else -1)

    def integrand(t):
        above = math.prod(by_quadrature(child, equation, point, t, step, False) for child in tree.children)
        return t ** tree.monomial[0] * np.exp(1j * phase * t) * above

    if tree.kind == "t1":
        return integrand(time)
    nodes, weights = np.polynomial.legendre.leggauss(40)
    starts = [0] if root or step is None else [0, step]
    spans = [(start, (np.asarray(time)[..., None] - start) / 2) for start in starts]
    total = sum((half * weights * integrand(start + half * (nodes + 1))).sum(axis=-1) for start, half in spans)
    return -1j * sign * float(equation.multiplier.subs("k", k)) * total / len(starts)


def value(expression, point, digits=30):
    return sympy.S(expression).subs(point).evalf(digits)


def frequencies(tree, values):
    return dict(zip(sorted(tree.frequency.free_symbols, key=str), values))


@settings(max_examples=25)
@given(st.sampled_from([NLS, KDV]), st.sampled_from(["explicit", "midpoint"]), st.data())
def test_exact_integrals_against_quadrature(equation, iteration, data):
    tree = data.draw(strategies.duhamel_trees(equation, max_integrals=3, root=data.draw(st.sampled_from(["t1", "t2"]))))
    point = frequencies(tree, data.draw(st.lists(st.integers(-1, 2), min_size=7, max_size=7)))  # Often resonant.
    expected = by_quadrature(tree, equation, point, 0.1, 0.25 if iteration == "midpoint" else None)
    found = value(
        hopf.exact_integral(equation, iteration)(tree), {**point, s: sympy.Rational(1, 10), tau: sympy.Rational(1, 4)}
    )
    assert complex(found) == pytest.approx(complex(expected), abs=1e-13)


def test_an_exact_integral_with_a_monomial_and_integer_frequencies():
    tree = Tree.parse("t2*(t1(1) t1*(3; 2,0) t1*(-1))")
    assert complex(value(hopf.exact_integral(NLS)(tree), {s: 1})) == pytest.approx(by_quadrature(tree, NLS, {}, 1.0))


def test_the_papers_example_of_k():
    k1, low = sympy.Symbol("k1"), forests.lower_part(CUBIC, NLS)
    xi = sympy.Symbol("xi")
    point = {**frequencies(CUBIC, (2, 3, -5)), s: sympy.Rational(1, 7), tau: sympy.Rational(1, 5)}
    moments = [sympy.integrate(xi**q * sympy.exp(2 * sympy.I * xi * point[k1] ** 2), (xi, 0, s)) for q in range(3)]
    with_xi = "t2(t1*(k1) t1(k2) t1(k3); 1,0)"
    first = -sympy.I * moments[1] * (1 + sympy.exp(sympy.I * tau * low)) / 2
    second = -sympy.I * (moments[1] + moments[2] * (sympy.exp(sympy.I * tau * low) - 1) / tau)
    found = hopf.approximate_integral(NLS, 1, nodes={0: (0, 1)})(f"{with_xi}^1")
    assert abs(value(found - first, point)) < 1e-25
    assert abs(value(hopf.approximate_integral(NLS, 2)(f"{with_xi}^2") - second, point)) < 1e-25


@pytest.mark.parametrize("iteration", ["explicit", "midpoint"])
def test_k_is_exact_on_a_resonant_polynomial(iteration):
    found = hopf.approximate_integral(NLS, 9, iteration)("t2(t1*(1) t1(1; 2,1) t1(2))^3")
    assert sympy.simplify(found + sympy.I * tau * s**3 / 3) == 0


def random_point(tree, data):
    values = data.draw(st.lists(st.integers(-3, 3), min_size=7, max_size=7))
    return {**frequencies(tree, values), s: sympy.Rational(1, 7), tau: sympy.Rational(1, 5)}


@settings(max_examples=15)
@given(st.sampled_from([NLS, KDV]), st.integers(1, 5), st.data())
def test_the_birkhoff_factorisation(equation, n, data):
    tree = data.draw(strategies.approximated_trees(strategies.duhamel_trees(equation, max_integrals=2)))
    point, oscillatory = random_point(tree, data), hopf.oscillatory_part(equation, n)
    factorised = oscillatory * hopf.counterterm(equation, n)
    assert abs(value(factorised(tree) - hopf.approximate_integral(equation, n)(tree), point)) < 1e-20
    wave = sympy.exp(sympy.I * s * forests.dominant_part(tree, equation))
    amplitude = hopf.amplitude(equation, n)(tree)
    assert amplitude.is_polynomial(s)
    assert abs(value(oscillatory(tree) - amplitude * wave, point)) < 1e-20


@pytest.mark.parametrize(
    ("tree", "equation", "r", "n"),
    [
        (T2, NLS, 1, 1),
        (T3, NLS, 2, 3),
        (NESTED, NLS, 2, 4),
        (forests.duhamel_trees(KDV, 3)[1], KDV, 2, 3),
        (forests.duhamel_trees(KDV, 3)[0], KDV, 2, 5),
    ],
)
def test_the_deformed_forest_formula_sums_to_the_same_value(tree, equation, r, n):
    (forest,) = approximate(tree, r)
    terms = hopf.deformed_forest_formula(forest, equation, n)
    point = {**frequencies(tree, (1, 3, -2, 4, 7)), s: sympy.Rational(1, 7), tau: sympy.Rational(1, 5)}
    whole = value(hopf.approximate_integral(equation, n)(forest), point)
    assert set(terms) <= set(hopf.psi(forest))
    assert abs(whole) > 1e-6
    assert abs(value(sum(terms.values()), point) - whole) < 1e-20


@pytest.mark.parametrize("iteration", ["explicit", "midpoint"])
@pytest.mark.parametrize(("equation", "order", "n"), [(NLS, 3, 3), (KDV, 3, 5)])
def test_the_table_sums_to_the_character(equation, order, n, iteration):
    tree, step = forests.duhamel_trees(equation, 2)[0].children[0], sympy.Rational(1, 5)
    point, total = {**frequencies(tree, (1, 3, -2, 4, 7)), s: step, tau: step}, 0
    for (a, _, listed, (trunk, cut)), b in hopf.derive(equation, order, n, iteration).compact_coefficients.items():
        if listed == tree:
            tops = [top for piece in (*trunk, *cut) for top in piece.subtrees if top.kind == "t2"]
            tops.sort(key=lambda top: top.frequency != tree.frequency)
            phases = {z: sympy.I * tau * forests.dominant_part(top, equation) for z, top in zip(hopf.z, tops)}
            lower = sum(node * forests.lower_part(top, equation) for node, top in zip(a, tops))
            constant = math.prod(equation.multiplier.subs("k", top.frequency) for top in tops)
            total += value(constant * b.xreplace(phases) * sympy.exp(sympy.I * tau * lower), point)
    expected = value(hopf.approximate_integral(equation, n, iteration)(approximate(tree, order - 1)), point)
    assert abs(total - expected) < 1e-20 < abs(expected)


def error_function(tree, equation, order, n, iteration):
    """|(Π − Π^{n,r})T(τ)| / τ^{r+2}, to many digits."""
    top = tree.children[0]
    difference = hopf.exact_integral(equation, iteration)(top)
    difference -= hopf.approximate_integral(equation, n, iteration)(approximate(top, order - 1))
    names = sorted(top.frequency.free_symbols, key=str)
    special = {"inverse": lambda x: 1 / mpmath.mpf(x) if x else 0, "resonant": lambda x: int(not x)}
    function = sympy.lambdify([tau, *names], difference.xreplace({s: tau}), [special, "mpmath"], cse=True)
    return lambda step, point: abs(function(step, *map(mpmath.mpf, point[: len(names)]))) / step ** (order + 1)


@pytest.mark.parametrize("iteration", ["explicit", "midpoint"])
@pytest.mark.parametrize(("tree", "order", "n"), [(T1, 1, 1), (T1, 3, 4), (T2, 2, 1), (T2, 3, 3), (T3, 3, 4)])
@pytest.mark.parametrize("point", [(1, 2, 4, 3, -2), (0, 1, 2, 0, 1)], ids=["generic", "resonant"])
def test_the_error_is_of_order_r_plus_2(tree, order, n, iteration, point):
    error = error_function(tree, NLS, order, n, iteration)
    with mpmath.workdps(100):
        assert error(mpmath.mpf("1e-12"), point) <= 1.01 * error(mpmath.mpf("1e-6"), point) < 1e5


def measured_growth(tree, equation, order, n, iteration):
    """For each leaf, the exponent of K in the largest scaled error, over steps on each scale of the phases."""
    error, base, exponents = error_function(tree, equation, order, n, iteration), (2, 3, 7, 5, 13), {}
    with mpmath.workdps(250):
        for leaf in range(len(tree.leaves)):
            sizes = []
            for big in (mpmath.mpf(10) ** 5, mpmath.mpf(10) ** 10):
                point = [big if i == leaf else k for i, k in enumerate(base)]
                sizes.append(max(error(c / big**p, point) for p in (0, 1, 2, 3) for c in (0.03, 0.1, 0.7)))
            exponents[f"k{leaf + 1}"] = round(float(mpmath.log10(sizes[1] / sizes[0])) / 5)
    return exponents


@pytest.mark.slow
@pytest.mark.parametrize(
    ("equation", "order", "n", "iteration", "needs"),
    [
        (NLS, 1, 1, "midpoint", 1),
        (NLS, 2, 2, "midpoint", 2),
        (NLS, 2, 2, "explicit", 2),
        (NLS, 3, 4, "midpoint", 4),
        (NLS, 3, 3, "explicit", 3),
        (NLS, 4, 6, "midpoint", 6),
        (NLS, 4, 5, "explicit", 5),
        (NLS, 4, 4, "explicit", 5),
        (KDV, 1, 1, "midpoint", 2),
        (KDV, 2, 3, "midpoint", 4),
    ],
)
def test_the_local_error_against_measured_growth(equation, order, n, iteration, needs):
    worst = 0
    for tree in (tree for size in (1, 2) for tree in forests.duhamel_trees(equation, size)):
        bound = hopf.local_error(tree, equation, order, n, iteration)
        measured = measured_growth(tree, equation, order, n, iteration) if not is_exact(tree, equation) else {}
        assert all(measured[leaf] <= bound.growth[leaf] for leaf in measured)
        assert sympy.degree(bound.operator, sympy.Symbol("k")) >= max(bound.growth.values())
        worst = max([worst, *measured.values()])
    assert worst == needs == hopf.derive(equation, order, n, iteration).regularity


def is_exact(tree, equation):
    return len(tree.integral_edges) == 1 and forests.lower_part(tree.children[0], equation) == 0


def test_the_local_error_operator_by_hand():
    k = sympy.Symbol("k")
    assert hopf.local_error(T1, NLS, 1).operator == 1 + k
    assert hopf.local_error(T2, NLS, 2).operator == 2 + (1 + k**2) + k**2
    assert hopf.local_error(KDV_NESTED, KDV, 2).operator == sympy.expand(k * (1 + k + k**3) + k**4)
    assert set(hopf.derive(NLS, 2).local_error) == {tree.children[0] for tree in (T1, T2, T3)}


@pytest.mark.parametrize("q", [0, 1, 2, 5, 9])
def test_phi_moments_have_no_cancellation(q):
    sizes = np.array([0, 1e-300, 1e-12, 1e-4, 0.5, 1.99, 2.01, q + 1.99, q + 2.01, 2 * np.pi, 30, 1e3, 1e9])
    with mpmath.workdps(50):
        expected = [complex(mpmath.hyp1f1(q + 1, q + 2, z) / (q + 1)) for z in 1j * np.r_[sizes, -sizes]]
        assert complex(mpmath.quad(lambda t: t**q * mpmath.exp(0.5j * t), [0, 1])) == pytest.approx(expected[4])
    np.testing.assert_allclose(hopf.phi_moment.on_arrays(q, 1j * np.r_[sizes, -sizes]), expected, rtol=1e-14)
    symbolic, function = hopf.phi_moment(q, sympy.I / 2), hopf.phi_moment(q, s)
    assert sympy.expand(function.diff(s).rewrite(sympy.exp) - function.rewrite(sympy.exp).diff(s)) == 0
    assert complex(symbolic.evalf()) == pytest.approx(expected[4]) == complex(symbolic.rewrite(sympy.exp).evalf(40))


@pytest.mark.parametrize("name", ["s", "tau", "z0"])
def test_a_frequency_does_not_merge_with_our_symbols(name):
    tree = f"t2(t1*(r) t1({name}) t1(q))"
    for character, argument in [(hopf.exact_integral(NLS), tree), (hopf.approximate_integral(NLS, 1), f"{tree}^0")]:
        with pytest.raises(forests.DomainError, match=f"frequency {name} would merge"):
            character(argument)
