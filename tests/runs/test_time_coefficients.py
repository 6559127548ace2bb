"""Coefficients that depend on the evolution variable, against exact solutions and SciPy."""

import math
import random

import numpy as np
import pytest
from scipy.integrate import solve_ivp

import steppers
from forests_cli import main
from steppers import RunWarning, solve

quiet = pytest.mark.filterwarnings("error::steppers.RunWarning")
(X,) = steppers.grid_points(16)
K = np.fft.fftfreq(16, 1 / 16)
# Text with S for the evolution variable and R for the coordinate, and the same in NumPy.
FACTORS = [
    ("S", lambda s, r: s),
    ("(1 + S)", lambda s, r: 1 + s),
    ("(2 - S)^2", lambda s, r: (2 - s) ** 2),
    ("cos(S)", lambda s, r: np.cos(s)),
    ("exp(-S)", lambda s, r: np.exp(-s)),
    ("1/(1 + S)", lambda s, r: 1 / (1 + s)),
    ("sqrt(1 + S)", lambda s, r: np.sqrt(1 + s)),
    ("cos(R)", lambda s, r: np.cos(r)),
    ("sin(R - S)", lambda s, r: np.sin(r - s)),
    ("(S + sin(R))", lambda s, r: s + np.sin(r)),
]


@pytest.mark.parametrize("seed", [*range(10), *(pytest.param(seed, marks=pytest.mark.slow) for seed in range(10, 40))])
def test_drawn_coefficients_in_python_and_on_the_command_line(seed, tmp_path):
    choose = random.Random(seed)
    s, r = choose.choice(["tx", "zx", "zt"])
    factors = [FACTORS[seed % len(FACTORS)], *choose.sample(FACTORS, choose.randrange(2))]
    term, of_u = choose.choice([("|u|^2 u", lambda u: abs(u) ** 2 * u), ("u", lambda u: u), ("u^2", np.square)])
    written = " * ".join([*(text for text, _ in factors), term])
    equation = f"i u_S + u_RR = {written}".replace("S", s).replace("R", r)

    def rate(time, u):
        coefficient = math.prod(function(time, X) for _, function in factors)
        return -1j * (np.fft.ifft(K**2 * np.fft.fft(u)) + coefficient * of_u(u))

    u0 = steppers.smooth_data(16)
    exact = solve_ivp(rate, (0, 0.2), u0 + 0j, "DOP853", rtol=1e-11, atol=1e-11).y[:, -1]
    options = ["--points", "16", "--t-end", "0.2", "--steps", "60", "--method", "lawson-4", "--backend", "numpy"]
    with pytest.raises(SystemExit) as end:
        main(["solve", equation, *options, "-o", str(tmp_path / "run.npz")])
    assert end.value.code == 0
    for u in (solve(equation, u0, 0.2, 60, "lawson-4", backend="numpy").u, np.load(tmp_path / "run.npz")["u"]):
        assert abs(u - exact).max() < 1e-5, equation


PULSES = [
    ("10 exp(-100 (t - 53)^2)", math.sqrt(math.pi)),
    ("(1/10 + t/1000 + sech(20 (t - 7.3)))", 15 + math.pi / 20),
    ("(sin(pi t/25)/9 + exp(-50 (t - 81)^2)/100)", math.sqrt(math.pi / 50) / 100),
]


@quiet
@pytest.mark.parametrize(("pulse", "area"), PULSES)
def test_an_accuracy_sees_a_pulse(pulse, area):
    result = solve(f"i u_t + u_xx = {pulse} u", np.ones(4), 100, accuracy=1e-5, method="lawson-4")
    assert abs(result.u - np.exp(-1j * area)).max() < result.error_estimate < 1e-5


@quiet
def test_steps_that_miss_a_pulse_warn_and_the_advice_is_enough():
    equation = "i u_t + u_xx = 10 exp(-100 (t - 53)^2) u"
    with pytest.warns(RunWarning, match="cannot follow") as said:
        solve(equation, np.ones(4), 100, 20, "lawson-4")
    advised = int(str(said[0].message).split("Take ")[1].split()[0])
    assert abs(solve(equation, np.ones(4), 100, advised, "lawson-4").u - np.exp(-1j * np.sqrt(np.pi))).max() < 0.02


@pytest.mark.parametrize("pulse", ["exp(-100 (t - 53)^2) V(x) u", "sin(exp(-100 (t - 53)^2) |u|^2) u"])
def test_a_pulse_is_seen_at_one_point_and_inside_a_formula(pulse):
    given = {"V": np.eye(64)[37]} if "V" in pulse else None
    with pytest.warns(RunWarning, match="cannot follow"):
        solve(f"i u_t + u_xx = {pulse}", np.ones(64), 100, 20, "lawson-4", given=given)


@quiet
def test_a_pulse_is_looked_for_at_the_times_of_the_run():
    equation = "i u_t + u_xx = 10 exp(-100 (t - 53)^2) u"
    before = solve(equation, np.ones(4), 40, 5, "lawson-4")
    with pytest.warns(RunWarning, match="cannot follow"):
        solve(equation, before, 40, 5, "lawson-4")


@pytest.mark.parametrize("terms", ["P (u - v); i v_t = P (v - u)", "P (u - conj(u))", "P (1 - |u|^2) u"])
def test_a_pulse_is_seen_on_a_term_that_vanishes_for_special_values(terms):
    equation = f"i u_t = {terms}".replace("P", "10 exp(-100 (t - 53)^2)")
    u0 = {"u": np.ones(4), "v": 0} if "v" in terms else np.array([1j, -1j, 2**0.5, 0])
    with pytest.warns(RunWarning, match="cannot follow"):
        solve(equation, u0, 100, 20, "lawson-4")


def test_a_pulse_is_weighed_at_the_size_that_the_solution_grows_to():
    equation = "u_t = u_xx + 10 u + 50 u^2 exp(-((t - 0.93)/0.002)^2)"
    with pytest.warns(RunWarning, match="cannot follow"):
        solve(equation, np.full(4, 1e-4), 1, 50)
    exact = np.exp(10) / (1e4 - 50 * 0.002 * np.sqrt(np.pi) * np.exp(9.3 + 1e-4))  # 1/u solves a linear equation.
    assert abs(solve(equation, np.full(4, 1e-4), 1, accuracy=1e-3).u - exact).max() < 1e-3


@pytest.mark.parametrize(("jump", "accuracy"), [(0.7071, 1e-2), (0.86, 1e-2), (0.9985, 1e-3), (0.3142, 1e-3)])
def test_an_accuracy_is_reached_across_a_jump_in_time(jump, accuracy):
    result = solve(f"i u_t = (t - {jump})/abs(t - {jump}) u", np.ones(2), 1, accuracy=accuracy, method="lawson-2")
    assert abs(result.u - np.exp(-1j * (1 - 2 * jump))).max() < accuracy
    assert result.steps < 100 / accuracy


def test_a_drive_that_starts_at_zero_is_held_against_the_grid():
    with pytest.warns(RunWarning, match="cannot hold"):
        solve("u_t = u_xx + t sin(33 x)", 0, 1, 50, points=32)


def test_studies_and_the_command_line_go_on_at_the_time_of_a_result(tmp_path, capsys):
    """u = t²/2."""
    equation, saved, out = "u_t = u_xx + t", str(tmp_path / "first.npz"), str(tmp_path / "second.npz")
    first = solve(equation, 0, 1, 10, points=4, length=3, checkpoint=saved)
    second = steppers.conservation_study(equation, first, 1, 10, "etd-4").results["etd-4"]
    assert (second.u, second.domain) == (pytest.approx(2), ((0, 3),))
    assert steppers.convergence_study(equation, first, 1, [5], "etd-4", reference=np.full(4, 2)).errors["etd-4"] < 1e-12
    with pytest.raises(SystemExit, match="0"):
        main(["solve", equation, "--data", saved, "-o", out])
    assert (np.load(out)["u"], "starts at t = 1" in capsys.readouterr().out) == (pytest.approx(2), True)


def test_one_function_of_a_result_is_replaced_and_the_other_kept():
    first = solve("i u_t = (V(x) + W(x)) u", np.ones(4), 1, 20, "strang", given={"V": 1, "W": 2})
    assert solve(first.equation, first, 1, 20, "strang", given={"V": 0}).u == pytest.approx(np.exp(-5j))
