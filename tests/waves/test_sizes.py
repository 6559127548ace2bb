"""Large requests are answered where that is cheap, and refused where it is not. Odd ones are refused by name."""

import functools
import math
import pickle

import numpy as np
import pytest
import sympy
from paper import KDV, NLS

import forests
import hopf

SYMBOLS = a, b, c, d, e = sympy.symbols("a:e")
CUBIC = {"u": (1, 3), "conj": (2,)}


def test_a_symbolic_coefficient_that_vanishes_is_zero():
    assert hopf.normal_form(NLS).coefficient(u=(a, b, c), conj=(a, b)) == 0


@pytest.mark.parametrize(
    ("equation", "u", "conj"),
    [
        (NLS, (a, b, c), (d, e)),
        (KDV, (a, b, c), ()),
        ("i u_t + u_xx = (1 + 2i) u^2", (a, b, 3), ()),
        pytest.param(KDV, SYMBOLS, (), marks=pytest.mark.slow),
    ],
)
def test_a_symbolic_coefficient_has_the_values_of_the_numeric_one(equation, u, conj):
    h, values = hopf.normal_form(equation).transformation, dict(zip(SYMBOLS, (2, 17, -40, 101, 7)))
    numbers = {name: tuple(values.get(k, k) for k in modes) for name, modes in (("u", u), ("conj", conj))}
    assert sympy.expand(h.coefficient(u=u, conj=conj).xreplace(values)) == h.coefficient(**numbers) != 0


def test_a_short_symbolic_coefficient_is_in_factors():
    assert hopf.normal_form(KDV).transformation.coefficient(u=(a, b)) == -1 / (3 * a * b)
    assert hopf.normal_form(NLS).transformation.coefficient(u=(a, b), conj=(c,)) == -1 / ((a - c) * (b - c))


@pytest.mark.parametrize(
    "join", [lambda whole, step, n: whole.then(step), lambda x, y, n: x.then(y) if n % 2 else y.then(x)]
)
def test_many_steps_make_the_long_flow(join):
    whole = step = hopf.duhamel_series(NLS, 1)
    for n in range(499):
        whole = join(whole, step, n)
    assert pickle.loads(pickle.dumps(whole)).coefficient(**CUBIC) == sympy.exp(-1000 * sympy.I) - 1


def test_regrouping_keeps_the_order_of_the_steps():
    """On the first tree a step adds its coefficient, turned by the phase over the time before it."""
    schemes = [hopf.named_scheme(name, NLS) for name in ("lawson-1", "lawson-2")]
    steps = [hopf.duhamel_series(schemes[n % 3 == 0], n) for n in range(1, 12)]
    turned = (sympy.exp(-sympy.I * n * (n + 1)) * step.coefficient(**CUBIC) for n, step in enumerate(steps))
    expected = sympy.expand(sum(turned))
    assert functools.reduce(lambda x, y: x.then(y), steps).coefficient(**CUBIC) == expected
    assert functools.reduce(lambda x, y: y.then(x), steps[::-1]).coefficient(**CUBIC) == expected


def test_deep_nesting_and_long_work_are_refused():
    with pytest.raises(forests.LimitError, match="nested"):
        functools.reduce(lambda series, _: series.inverse(), range(1000), hopf.duhamel_series(NLS))
    with forests.limits(terms=2_000), pytest.raises(forests.LimitError, match="work on the coefficient"):
        hopf.derive(NLS).modified_equation().coefficient(u=(a, b, c), conj=(d, e))


@pytest.mark.parametrize("modes", [{0: 1, 1: 2, -2: 1}, {0: 1, 3000: 2, -1: 1}])
def test_a_sparse_spectrum_on_a_large_grid(modes):
    variances = np.zeros(2**16)
    variances[list(modes)] = np.array(list(modes.values())) / 100
    found = hopf.second_moment(NLS, variances, None, 0.5)
    exact = {k: sympy.Rational(n, 100) for k, n in modes.items()}
    reached = {p + q - r for p in modes for q in modes for r in modes}
    assert set(found.nonzero()[0]) == {k % 2**16 for k in reached}
    for k in sorted(reached)[:3]:
        assert found[k] == pytest.approx(float(hopf.second_moment(NLS, exact, k, 0.5)), rel=1e-7)


def test_a_sum_in_slices_is_the_whole_sum(monkeypatch):
    variances = np.random.default_rng(0).uniform(0, 0.01, 12)
    whole = hopf.second_moment(NLS, variances, None, 0.5)
    monkeypatch.setattr("hopf.waves._spectra._POINTS_AT_ONCE", 5)
    assert hopf.second_moment(NLS, variances, 2, 0.5) == pytest.approx(whole[2], rel=1e-12)


def test_strong_damping_overflows_nothing():
    equation, modes = "u_t = u_xx + u^2", {0: 0.01, 30: 0.01}
    variances = np.zeros(128)
    variances[list(modes)] = list(modes.values())
    found = hopf.second_moment(equation, variances, None, 1)
    assert found[0] == pytest.approx(float(hopf.second_moment(equation, modes, 0, 1)))
    assert np.isfinite(found).all()


def test_a_negative_moment_warns():
    for variances, k in [({0: 1, 1: 1}, 1), (np.array([1.0, 1, 0, 0, 0, 0]), None)]:
        with pytest.warns(UserWarning, match="negative"):
            hopf.second_moment(NLS, variances, k, 1)


@pytest.mark.parametrize(
    ("action", "message"),
    [
        (lambda: hopf.duhamel_series(NLS, "a"), "a time is"),
        (lambda: hopf.duhamel_series(NLS, sympy.oo), "a time is"),
        (lambda: hopf.normal_form(NLS).flow((1, 2)), "a time is"),
        (lambda: hopf.derive(NLS).modified_equation().resonant_steps(math.inf, **CUBIC), "the largest step is"),
        (lambda: hopf.normal_form(NLS).coefficient(u=(10**5000,)), "1,000 digits"),
        (lambda: hopf.normal_form(NLS).coefficient(u=(sympy.nan,)), "a frequency is"),
        (lambda: hopf.normal_form(NLS).resonances(3, 1, dimension=10**9), "above the limit"),
        (lambda: hopf.normal_form(NLS)("t1(k1)", [1]), "map the names"),
        (lambda: hopf.second_moment(NLS, {0: math.nan}, 0, 1), "a variance is"),
        (lambda: hopf.second_moment(NLS, {0: 1}, 0, 1, real=["u"]), "True or False"),
        (lambda: hopf.second_moment(NLS, [[1, 2], [3]], 0, 1), "one length"),
        (lambda: hopf.second_moment(NLS, np.ones(8), None, 1e300), "range of floats"),
        (lambda: hopf.second_moment(NLS, np.ones(8), None, 1e9), "cancel"),
        (lambda: hopf.second_moment("i u_t + u_xx = cos(x) u", {"u": {0: 1}, "G": {1: 1}}, 0, 1), "Gaussian"),
    ],
)
def test_odd_arguments_are_refused(action, message):
    with pytest.raises(forests.ForestsError, match=message):
        action()
