import os
import subprocess
import sys

import numpy as np
import pytest
from paper import KDV, NLS

import forests
import steppers
from steppers import rough_data, solve

CONDENSATES = "i a_t + a_xx = (V(x) + |a|^2 + 2|b|^2) a; i b_t + b_xx = (cos(x)^2 + |a|^2 |b|^2 - 1) b"


@pytest.mark.parametrize(
    ("equation", "u0", "accuracy", "expected"),
    [
        (NLS, steppers.smooth_data(64), 1e-3, {"strang"}),
        (NLS, steppers.smooth_data(64), 1e-9, {"splitting-4"}),
        (NLS, np.outer(steppers.smooth_data(96), np.ones(64)), 1e-5, {"splitting-4"}),
        (NLS, rough_data(512, 3), 1e-7, {"resonant-3"}),
        (KDV, rough_data(128, 3, real=True), 1e-4, {"midpoint-2"}),
        (KDV, steppers.smooth_data(64), 1e-8, {"etd-4", "lawson-4"}),
        (forests.kdv_burgers(), steppers.smooth_data(32), 1e-6, {"etd-4", "lawson-4"}),
    ],
)
def test_an_accuracy_chooses_its_method(equation, u0, accuracy, expected):
    first, second = (solve(equation, u0, 1.0, accuracy=accuracy) for _ in range(2))
    assert first.method == second.method
    assert first.method in expected
    exact = solve(equation, u0, 1.0, max(4000, 4 * first.steps), "resonant-4", dealias=equation == KDV)
    assert steppers.sobolev_norm(first.u - exact.u) < accuracy


def test_auto_at_given_steps_finds_the_soliton():
    options = {"points": 512, "domain": (-30, 30)}
    result = solve("i u_t = -u_xx/2 - |u|^2 u", lambda x: np.exp(20j * x) / np.cosh(x), 1.0, 50, "auto", **options)
    assert result.method == "splitting-4"
    assert abs(abs(result.u) - 1 / np.cosh(result.x[0] - 20)).max() < 1e-3
    assert solve(NLS, rough_data(8), 0.1, 2).method == "midpoint-2"


@pytest.mark.parametrize("shift", [0, 0.1j])
def test_the_closed_flow_of_a_system(backend, shift):
    """A complex potential changes the moduli, so then there is none."""
    (x,) = steppers.grid_points(32)
    u0, given = {"a": rough_data(32), "b": np.exp(1j * x) + 0.5}, {"V": np.sin(x) + shift}
    fast, exact = (
        solve(CONDENSATES, u0, 0.01, 16, m, given=given, backend=backend) for m in ("splitting-4", "lawson-6")
    )
    assert max(abs(fast[name] - exact[name]).max() for name in u0) < 1e-9


def imported_by(code):
    report = "import sys; print(*sorted({'numba', 'sympy', 'numpy'} & set(sys.modules)))"
    script = f"import atexit; atexit.register(lambda: exec({report!r})); {code}"
    return subprocess.run([sys.executable, "-c", script], capture_output=True, text=True).stdout.splitlines()[-1]


@pytest.mark.slow
def test_a_small_job_does_not_wait_for_the_compiler():
    assert imported_by("import steppers; steppers.solve('i u_t + Δu = u^2', [1, 2], 0.1, 100)") == "numpy sympy"
    assert imported_by("import forests_cli; forests_cli.main(['--help'])") == ""


def test_a_number_with_a_grid_is_constant_data():
    assert solve(NLS, 2, 0.1, 10, "strang", points=8).u == pytest.approx(np.full(8, 2 * np.exp(-0.4j)))


@pytest.mark.parametrize("scale", [1, 0.1])
def test_an_accuracy_near_round_off_gets_a_method_of_high_order(scale):
    result = solve(NLS, scale * steppers.smooth_data(32), 1.0, accuracy=scale * 1.5e-12, backend="numpy")
    assert (result.method, result.steps < 2000) == ("splitting-4", True)


@pytest.mark.slow
def test_a_short_script_is_compiled_after_some_runs(tmp_path):
    """Each run would save a second and a half, and compiling costs twelve."""
    pytest.importorskip("rocket_fft")
    script = "import steppers as s; print(s.solve('i u_t + u_xx = |u|^2 u', s.rough_data(1024), 1.0, 900).backend)"
    environment, backends = {**os.environ, "NUMBA_CACHE_DIR": str(tmp_path)}, []
    while len(backends) < 9 and backends.count(b"compiled") < 2:
        backends += subprocess.run([sys.executable, "-c", script], env=environment, capture_output=True).stdout.split()
    assert backends[:2] + backends[-2:] == [b"numpy", b"numpy", b"compiled", b"compiled"]
