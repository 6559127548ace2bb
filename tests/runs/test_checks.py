import warnings

import numpy as np
import pytest
from paper import KDV, NLS

import steppers
from steppers import RunWarning, solve

pytestmark = pytest.mark.filterwarnings("error::steppers.RunWarning")
FOCUSING, LINE = "i u_t = -u_xx/2 - 0.01 |u|^2 u", {"domain": (-30, 30)}


def soliton(x):
    return 10 / np.cosh(x) * np.exp(20j * x)


def test_a_step_that_misses_the_carrier_wave():
    with pytest.warns(RunWarning, match="too long for midpoint-2"):
        assert abs(solve(FOCUSING, soliton, np.pi, 150, points=512, **LINE).u).max() < 9
    assert abs(solve(FOCUSING, soliton, np.pi, 150, "strang", points=1024, **LINE).u).max() > 9.9


def test_a_long_run_is_warned_before_its_work():
    def callback(t, u):
        raise AssertionError

    with pytest.raises(RunWarning, match="at the first state"):
        solve(FOCUSING, soliton, 100, 5000, points=1024, callback=callback, **LINE)


@pytest.mark.parametrize(
    ("equation", "u0", "options"),
    [
        (FOCUSING, soliton, LINE),
        (NLS, lambda x: 1 + 1e-3 * np.cos(256 * x), {}),
        ("i u_t + u_xx = cos(200*x) u", np.ones(256), {}),
        ("i u_t + u_xx = V(x) u", np.ones(256), {"given": {"V": lambda x: np.exp(-1e5 * (x - 3) ** 2)}}),
    ],
)
def test_a_grid_that_cannot_hold_a_function(equation, u0, options):
    with pytest.warns(RunWarning, match="cannot hold"):
        solve(equation, u0, 1e-9, 1, "etd-4", points=256, **options)


def test_a_function_that_knows_only_the_grid_is_not_doubted():
    table = dict(zip(steppers.grid_points(32)[0], steppers.smooth_data(32)))
    for function in (lambda x: steppers.smooth_data(32), lambda x: [table[own] for own in x]):
        assert solve(NLS, function, 0.01, 2, points=32).t == 0.01


def test_an_instability_that_has_only_begun():
    (x,) = steppers.grid_points(256, 6)
    u, given = 1 + 10 * np.cos(8 * np.pi * x / 3), {"D": 1 - (np.tanh(x - 2) - np.tanh(x - 4)) / 2}
    for steps in range(877, 882):
        with warnings.catch_warnings(record=True) as said:
            warnings.simplefilter("always")
            peak = solve("u_t = (D(x) u_x)_x", u, 0.15, steps, length=6, given=given).u.max()
        assert said or abs(peak - 1.8387) < 0.01  # From a matrix exponential.


def test_a_solution_that_outgrows_its_grid():
    with pytest.warns(RunWarning, match="highest modes of u have grown"):
        solve("u_t + u u_x = u_xx/100", np.sin, 1.2, 200, points=32)


def test_good_runs_are_quiet():
    for method in ("midpoint-2", "strang"):
        assert solve(NLS, steppers.rough_data(1024, 2), 4.0, 200, method).t == 4
    assert solve(KDV, steppers.rough_data(256, 3, real=True), 1.0, 50).t == 1
    text = "u_t = ((1 - (tanh(x - 2) - tanh(x - 4))/2) u_x)_x"
    assert solve(text, np.cos(steppers.grid_points(64)[0]), 0.01, 100, length=6).t == 0.01


def test_the_checks_leave_the_run_as_it_is():
    step, u = steppers.Stepper(NLS, 64, 0.01, "resonant-2"), steppers.smooth_data(64)
    assert np.allclose(solve(NLS, u, 0.03, 3, "resonant-2").u, step(step(step(u))), atol=1e-14)


def test_an_accuracy_is_not_fooled_by_a_fast_phase():
    (x,) = steppers.grid_points(64)
    u = np.cos(x) + 2 * np.cos(12 * x)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", RunWarning)
        exact = solve(KDV, u, 1.0, 40000, "lawson-4", dealias=True).u
        found = solve(KDV, u, 1.0, method="midpoint-2", accuracy=2e-3)
    assert steppers.sobolev_norm(found.u - exact) < found.error_estimate < 2e-3
