"""By default a method has its order and its digits, on even grids, rough data and extreme coefficients."""

import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from paper import KDV, NLS, apply

import forests
import hopf
import steppers
from steppers import rough_data, solve

LINEAR = ["u_xx", "i u_xxx", "u_xx + i u_xxx/3 + i u_x", "Δu + u", "u_xx + u_xy", "i u_xxx + i u_xyy", "u_xx - u_yy"]
FORCES = ["u^2", "|u|^2", "ū^2 + ū", "|u|^2 u", "i u u_x", "i (|u|^2 u)_x", "(u^2)_xx/4", "(ū + u^2)_xy/4"]
ORDERS = {"explicit-1": 1, "ostermann-schratz": 1, "explicit-2": 2, "midpoint-2": 2, "midpoint-3": 4, "strang": 2}
ORDERS |= {"resonant-2": 2, "symmetric-2": 2, "etd-4": 4}


def observed_order(equation, u, t, steps, method):
    a, b, c = (solve(equation, u, t, steps * n, method).u for n in (1, 2, 4))
    return np.log2(np.linalg.norm(a - b) / np.linalg.norm(b - c))


@pytest.mark.slow
@settings(max_examples=20)
@given(st.sampled_from(LINEAR), st.sampled_from(FORCES), st.sampled_from(list(ORDERS)), st.booleans())
def test_any_equation_has_its_order_on_an_even_grid(linear, force, method, real):
    equation = f"i u_t + {linear} = {force}"
    u = rough_data((4, 4) if "y" in equation else 6, decay=0.5, real=real) / 2
    a, b, c = (solve(equation, u, 0.1, steps, method).u for steps in (8, 16, 32))
    assert np.linalg.norm(b - c) < np.linalg.norm(a - b) / 2 ** (ORDERS[method] - 0.25) + 1e-14


def test_kdv_has_order_four_only_with_the_default_dealiasing():
    u = rough_data(32, real=True)
    assert observed_order(KDV, u, 0.1, 100, "midpoint-4") > 3.7
    a, b, c = (solve(KDV, u, 0.1, n, "midpoint-4", dealias=False).u for n in (100, 200, 400))
    assert np.linalg.norm(a - b) < 4 * np.linalg.norm(b - c)


def test_methods_that_need_no_dealiasing_get_none():
    for equation, method in [(NLS, "midpoint-2"), (KDV, "strang"), ("i u_t + u_xx = u^2", "midpoint-2")]:
        first, second = (solve(equation, rough_data(8), 0.1, 5, method, dealias=flag).u for flag in (None, False))
        assert np.array_equal(first, second)


def test_a_study_compares_its_methods_on_one_system():
    study = steppers.convergence_study(KDV, rough_data(8, real=True), 0.2, [16, 32], ["strang"])
    assert study.order("strang") == pytest.approx(2, abs=0.1)


@pytest.mark.parametrize("dispersion", ["1e-4", "1e-9", "1e-14"])
@pytest.mark.parametrize("method", ["explicit-2", "midpoint-2", "midpoint-4"])
def test_weak_dispersion_loses_no_digits(dispersion, method, backend):
    result = solve(f"u_t + u u_x + {dispersion} u_xxx = 0", np.sin, 1e-6, 100, method, points=256, backend=backend)
    (x,), t = result.x, 1e-6
    expected = np.sin(x - t * np.sin(x - t * np.sin(x))) + t * float(dispersion) * np.cos(x)
    assert abs(result.u - expected).max() < 1e-13


def test_weak_dispersion_keeps_its_height():
    assert solve("u_t + u u_x + 1e-4 u_xxx = 0", np.sin, 0.3, 500, "explicit-2", points=256).u.max() == pytest.approx(
        1, abs=1e-3
    )


def test_the_iteration_stops_where_arithmetic_does(backend):
    u = rough_data(64)
    tight = solve(NLS, u, 0.2, 10, tolerance=1e-30, backend=backend)
    assert abs(tight.u - solve(NLS, u, 0.2, 10, tolerance=1e-15, backend=backend).u).max() < 1e-14
    assert tight.most_iterations < 30


def test_round_off_that_cannot_be_avoided_is_reported():
    scheme = hopf.derive("u_t + u u_x + 1e-9 u_xxx = 0", 1)
    kernel = hopf.Scheme(scheme.equation, {(0, (0, 0), scheme.trees[0], ()): hopf.tau * hopf.phi_moment(2, hopf.z[0])})
    with pytest.warns(UserWarning, match="round-off in custom may be"):
        solve(scheme.equation, np.sin, 1e-3, 1, kernel, points=32)


def test_an_invariant_that_starts_at_round_off_drifts_absolutely(tmp_path):
    result = solve("i u_t + u_xx + 2|u|^2 u = 0", lambda x: np.exp(1j * x), 1, 100, points=32)
    result.save(tmp_path / "run.npz")
    assert steppers.Result.load(tmp_path / "run.npz").drift("energy").max() == result.drift("energy").max() < 1e-10
    faint = solve(NLS, 1e-12 * rough_data(16), 0.1, 5, "explicit-1")
    energy = faint.invariants["energy"]
    assert faint.drift("energy")[-1] == abs(energy[1] - energy[0]) / energy[0]


@pytest.mark.parametrize("operator", ["Δu", "u_xx"])
def test_ostermann_schratz_is_the_published_scheme_for_quadratic_terms(operator):
    """The formulas of Ostermann and Schratz (2018), which integrate the first Duhamel term exactly."""
    k, tau = np.fft.fftfreq(32, 1 / 32), 0.3
    u = apply(abs(k) < 8, rough_data(32))
    mean, flow, integral = u.mean(), np.exp(-1j * tau * k**2), (k != 0) / (1j * np.where(k, k, 1))
    linear = apply(flow, u)
    square = (1 - 2j * tau * mean) * linear + 1j * tau * mean**2
    square += apply(flow * integral, u) ** 2 / 2 - apply(flow, apply(integral, u) ** 2) / 2
    bracket = linear * apply(integral / flow, u.conj()) - apply(flow, u * apply(integral, u.conj()))
    modulus = (1 - 1j * tau * mean.conj()) * linear - 1j * tau * (np.mean(abs(u) ** 2) - abs(mean) ** 2)
    for force, expected in [("u^2", square), ("|u|^2", modulus + apply(integral, bracket) / 2)]:
        assert abs(solve(f"i u_t + {operator} = {force}", u, tau, 1, "ostermann-schratz").u - expected).max() < 1e-13


@pytest.mark.parametrize("method", ["midpoint-2", "bruned-schratz", "explicit-3"])
def test_on_a_line_the_laplacian_gives_the_same_named_method(method):
    u = rough_data(16, real=True)
    assert np.array_equal(solve("u_t + Δu_x = u u_x", u, 0.1, 20, method).u, solve(KDV, u, 0.1, 20, method).u)


@pytest.mark.parametrize(
    ("equation", "u0", "given"),
    [
        ("i u_t + w(k) u = 0", 1, {"w": lambda k: k if k > 0 else -k}),
        ("i u_t + u_xx = V(x) u", 1, {"V": math.cos}),
        ("i u_t + u_xx = 0", lambda x: max(x, 1), None),
    ],
)
def test_a_function_of_single_numbers_is_explained(equation, u0, given):
    with pytest.raises(forests.InputError, match=r"np\.vectorize"):
        steppers.solve(equation, u0, 0.1, 1, points=8, given=given)


@pytest.mark.parametrize(("values", "cause"), [(np.ones(7), r"has shape \(7,\)"), (np.full(8, 1j), "must be real")])
def test_the_values_of_a_symbol_are_refused_for_their_own_fault(values, cause):
    with pytest.raises(forests.InputError, match=cause):
        steppers.solve("i u_t + w(k) u = 0", np.ones(8), 0.1, 1, given={"w": values})


def test_kdv_lists_its_energy_under_both_names(tmp_path):
    u = steppers.smooth_data(16).real
    steppers.solve(forests.kdv(), u, 0.1, 5).save(tmp_path / "run.npz")
    loaded = steppers.Result.load(tmp_path / "run.npz")
    for found in (steppers.invariants(forests.kdv(), u), loaded.invariants, steppers.resume(loaded).invariants):
        for copy in (dict(found), found.copy(), {**found}, dict(found.items())):
            assert np.array_equal(copy["hamiltonian"], copy["energy"])
