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


SOLITONS, BOX = "i u_t + u_xx + 2 |u|^2 u = 0", {"domain": (-20, 20), "backend": "numpy"}


@pytest.mark.parametrize("periods", [1, 4])
@pytest.mark.parametrize("how", [{"steps": 1000, "method": "splitting-4"}, {"accuracy": 1e-3}])
def test_a_breather_that_is_too_narrow_for_the_grid_only_on_the_way(periods, how):
    """2 sech(x) contracts to a peak of 4, and is back after the time π/4."""
    with pytest.warns(RunWarning, match="highest modes of u") as said:
        solve(SOLITONS, lambda x: 2 / np.cosh(x), periods * np.pi / 4, points=192, **how, **BOX)
    assert float(str(said[0].message).split("t = ")[1].split(". ")[0]) < (periods - 0.2) * np.pi / 4
    assert solve(SOLITONS, lambda x: 2 / np.cosh(x), periods * np.pi / 4, points=512, **how, **BOX).t > 0


@pytest.mark.parametrize(
    ("equation", "u0", "steps", "method", "invariant"),
    [
        (NLS, lambda x: 1 + np.cos(x) / 2, 200, "explicit-1", "mass"),
        (SOLITONS, lambda x: 2 * np.exp(1j * x) / np.cosh(2 * x), 12, "strang", "energy"),
        ("u_tt = u_xx - u - u^3", {"u": lambda x: 2 * np.cos(x), "u_t": 0}, 16, "lawson-2", "energy"),
    ],
)
def test_an_invariant_that_drifts(equation, u0, steps, method, invariant):
    options = {"points": 512, **BOX} if equation == SOLITONS else {"points": 32}
    with pytest.warns(RunWarning, match="conserves the") as said:
        drift = solve(equation, u0, 3, steps, method, **options).drift(invariant)
    assert drift[-1] > 0.05, said[0].message
    assert solve(equation, u0, 3, 600, "lawson-4", **options).drift(invariant)[-1] < 1e-3
    assert not steppers.conservation_study(equation, u0, 3, steps, method, **options).failures


def test_a_resumed_run_compares_with_its_very_start():
    def stop(t, u):
        raise KeyboardInterrupt

    with pytest.raises(steppers.Interrupted) as stopped:
        solve(NLS, lambda x: 1 + np.cos(x) / 2, 3, 200, "explicit-1", points=32, callback=stop, callback_every=199)
    with pytest.warns(RunWarning, match="conserves the"):
        steppers.resume(stopped.value.result)


@pytest.mark.parametrize(
    ("equation", "u0"),
    [
        (NLS, 1),
        (NLS, 0),
        ("u_tt = u_xx + u - u^3", {"u": 1, "u_t": 0}),
        ("u_tt = u_xx + u - u^3", {"u": lambda x: 1e-4 * np.cos(x) ** 2, "u_t": 0}),
        ("u_tt = u_xx - u - u^3", {"u": np.cos, "u_t": 0}),
        ("u_t + u_xxx + u u_x = sin(x)", 0),
    ],
)
def test_invariants_and_unknowns_that_are_zero_raise_no_doubt(equation, u0):
    assert solve(equation, u0, 12, 600, "lawson-4", points=48).t == 12


@pytest.mark.parametrize(("potential", "given"), [("x", None), ("V(x)", {"V": lambda x: x}), ("x sin(t)", None)])
def test_a_jump_in_a_potential_matters_once_the_solution_reaches_it(potential, given):
    def packet(speed):
        return lambda x: np.exp(-x * x / 2 + 1j * speed * x)

    equation, options = f"i u_t + u_xx = {potential} u", {"points": 256, "given": given, **BOX}
    assert solve(equation, packet(0), 1, 100, "lawson-4", **options).t == 1
    assert solve(equation, packet(0), 1, accuracy=1e-4, **options).t == 1
    for how in ({"steps": 400, "method": "lawson-4"}, {"accuracy": 1e-2}):
        with warnings.catch_warnings(record=True) as said:
            warnings.simplefilter("always")
            solve(equation, packet(6), 2, **how, **options)
        assert sum("not periodic" in str(warning.message) for warning in said) == 1


def test_a_stepper_warns_of_a_jump_that_its_argument_reaches():
    step, (x,) = steppers.Stepper("i u_t + u_xx = x u", 64, 0.01, **BOX), steppers.grid_points(64, domain=(-20, 20))
    assert step(np.exp(-x * x / 8)).shape == (64,)
    with pytest.warns(RunWarning, match="not periodic"):
        step(np.ones(64))


def test_a_jump_does_not_hide_that_the_grid_cannot_hold_a_potential():
    with pytest.warns(RunWarning, match="cannot hold"):
        solve("i u_t + u_xx = (x + 9 cos(40 x)) u", lambda x: np.exp(-x * x), 1e-6, 1, points=128, **BOX)


def test_a_potential_that_is_carried_to_another_domain():
    first = solve("i u_t + u_xx = V(x) u", np.ones(16), 0.1, 9, "lawson-4", given={"V": np.cos})
    with pytest.warns(RunWarning, match="values of V are moved"):
        solve(first.equation, first, 0.1, 9, "lawson-4", length=20)
