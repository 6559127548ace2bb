import _thread
import threading
import tracemalloc

import numpy as np
import pytest
from paper import KDV, NLS

import forests
import hopf
import steppers
from hopf.integrators.schemes import SCHEME_NAMES
from steppers import solve

ROUGH = steppers.rough_data(32)
PLAIN_ITERATIONS = 9.5  # What the fixed-point iteration takes from G = 0, for NLS at τ = 0.02.


@pytest.mark.parametrize(
    "method", [*(name for name in SCHEME_NAMES if name[-1] not in "56"), "lie", "strang", "splitting-4", "etd-4"]
)
def test_both_backends_agree_on_every_method(method):
    pytest.importorskip("rocket_fft")
    first, second = (solve(NLS, steppers.rough_data(301), 0.1, 5, method, backend=b) for b in ("numpy", "compiled"))
    assert abs(first.u - second.u).max() < 1e-13
    assert second.backend == "compiled"


@pytest.mark.slow
@pytest.mark.parametrize(
    ("equation", "shape", "real"),
    [
        (KDV, 30, True),
        (KDV, 31, False),
        ("i u_t + Δu = |u|^6 u + ū² + 1", (5, 6, 4), False),
        (NLS, (256, 128), False),
        ("u_t + u_xxx + u_xyy = u u_x", (12, 9), True),
        (NLS, 1, False),
    ],
)
@pytest.mark.parametrize("dealias", [False, True])
def test_both_backends_agree_on_any_grid(equation, shape, real, dealias):
    pytest.importorskip("rocket_fft")
    u = 0.3 * steppers.rough_data(shape, decay=3, real=real)
    first, second = (solve(equation, u, 0.004, 2, backend=b, dealias=dealias).u for b in ("numpy", "compiled"))
    assert abs(first - second).max() < 1e-13 < abs(first - u).max()
    assert np.isrealobj(first) == np.isrealobj(second) == real


@pytest.mark.parametrize("method", ["midpoint-2", "midpoint-4", "explicit-3", "strang"])
def test_real_transforms_give_what_complex_ones_do(method, backend):
    u = steppers.rough_data(16, real=True)
    real, complex_ = (solve(KDV, v, 0.05, 10, method, backend=backend).u for v in (u, u + 0j))
    assert real.dtype == float
    assert abs(real - complex_).max() < 1e-12
    assert real.mean() == pytest.approx(u.mean(), abs=1e-15)


def test_the_first_guess_and_the_relaxation_save_iterations(backend):
    result = solve(NLS, ROUGH, 2.0, 100, backend=backend)
    stepper, u, cold = steppers.Stepper(NLS, 32, 0.02, backend=backend), ROUGH, 0
    for _ in range(100):
        u, cold = stepper(u), cold + stepper.iterations
    assert abs(u - result.u).max() < 1e-11
    assert 100 <= result.iterations < 0.8 * 100 * PLAIN_ITERATIONS
    assert result.iterations < cold
    assert result.iterations / 100 <= result.most_iterations < 20
    assert solve(NLS, ROUGH, 2.0, 100, backend=backend, tolerance=1e-6).iterations < 0.6 * result.iterations


def test_snapshots_at_any_time_leave_the_run_unchanged(backend):
    u = steppers.smooth_data(32)
    result = solve(NLS, u, -1.0, 400, "midpoint-4", snapshots=[-1, 0, -1 / 3, -0.5], backend=backend)
    assert result.snapshot_times.tolist() == [0, -1 / 3, -0.5, -1]
    assert np.array_equal(result.u, solve(NLS, u, -1.0, 400, "midpoint-4", backend=backend).u)
    for t, snapshot in zip(result.snapshot_times, result.snapshots, strict=True):
        assert abs(snapshot - (solve(NLS, u, t, 400, "midpoint-4").u if t else u)).max() < 1e-6


def test_callback_invariants_and_progress(capsys):
    seen = []
    result = solve(
        NLS,
        ROUGH,
        1.0,
        10,
        callback=lambda t, u: seen.append((t, u)),
        callback_every=4,
        invariants_every=5,
        progress=True,
    )
    assert [t for t, _ in seen] == [0.4, 0.8, 1.0]
    assert np.array_equal(seen[-1][1], result.u)
    assert result.invariant_times.tolist() == [0, 0.5, 1]
    assert result.invariants["energy"][-1] == steppers.invariants(NLS, result.u)["energy"]
    assert "10/10" in capsys.readouterr().err
    solve(NLS, ROUGH, 1.0, 10)
    assert not capsys.readouterr().err


def test_invariants_by_hand():
    x = steppers.grid_points(16, length=np.pi)[0]
    assert steppers.invariants(NLS, 2 * np.exp(2j * x), np.pi) == pytest.approx(
        {"mass": 4, "momentum": 8, "energy": 16 + 8}
    )
    assert steppers.invariants(KDV, 1 + np.cos(2 * x), np.pi) == pytest.approx(
        {"mass": 1, "momentum": 1.5, "energy": 1 + 2.5 / 6, "hamiltonian": 1 + 2.5 / 6}
    )
    assert steppers.invariants("i u_t + Δu = i|u|²u", x) == {}


@pytest.mark.slow
@pytest.mark.parametrize(
    ("equation", "names"),
    [
        ("i u_t + u_xx = |u|^4 u - |u|²u", {"mass", "momentum", "energy"}),
        ("i u_t + u_xx = i ū²", {"momentum", "energy"}),
        ("i u_t + u_xx = u² + 2|u|²", {"momentum", "energy"}),
        ("u_t + u_xxx - u_xxxxx/100 = u² u_x", {"mass", "momentum", "energy", "hamiltonian"}),
    ],
)
def test_invariants_are_conserved(equation, names):
    u = 0.5 + 0.3 * np.cos(steppers.grid_points(32)[0])
    result = solve(equation, u, 0.5, 500, "midpoint-4")
    assert set(result.invariants) == names
    assert all(result.drift(name).max() < 1e-9 for name in names)


@pytest.mark.parametrize(
    "convert",
    [
        list,
        tuple,
        lambda u: u.astype(np.float32),
        lambda u: u.astype(int),
        lambda u: np.repeat(u, 2)[::2],
        lambda u: u.astype(">f8"),
    ],
)
def test_data_as_people_hold_it(convert):
    clean = np.array([1.0, 0, -1, 2, 0, 1, 0])
    data = convert(clean)
    before = np.array(data)
    for equation in (NLS, KDV):
        assert np.array_equal(solve(equation, data, 0.1, 20).u, solve(equation, clean, 0.1, 20).u)
    assert np.array_equal(data, before)


def test_zero_data_stays_zero(backend):
    assert not solve(NLS, np.zeros(8), 1.0, 3, backend=backend).u.any()


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"u0": [1, np.nan]}, r"NaN or infinity at index \[1\]"),
        ({"u0": []}, "empty"),
        ({"u0": [[1, 2], [3]]}, "rectangular"),
        ({"u0": ["a", "b"]}, "a number at every point"),
        ({"u0": [1, None]}, "numbers|NaN"),
        ({"u0": np.cos}, "points="),
        ({"steps": 0}, "steps must be"),
        ({"steps": 2.5}, "steps must be"),
        ({"t_end": np.inf}, "t_end must be"),
        ({"t_end": 0}, "size zero"),
        ({"method": "midpiont-2"}, "Did you mean 'midpoint-2'"),
        ({"method": "midpoint-0"}, "order must be"),
        ({"method": hopf.derive(forests.nls(-1))}, "is a scheme for"),
        ({"equation": KDV, "method": "alama-bronsard"}, "for cubic NLS"),
        ({"equation": KDV, "u0": np.ones((4, 4))}, r"shape \(4, 4\)"),
        ({"backend": "gpu"}, "unknown backend"),
        ({"length": -1}, "positive"),
        ({"length": (1, 2)}, "2 sides"),
        ({"snapshots": [2]}, "not between"),
        ({"tolerance": 0}, "tolerance"),
        ({"callback": 3}, "callback"),
        ({"dealias": "yes"}, "True or False"),
        ({"checkpoint": 3}, "path of a file"),
        ({"checkpoint": "no/such/folder/run.npz"}, "cannot write"),
    ],
)
def test_bad_input_is_refused_with_its_cause(change, message):
    with pytest.raises(forests.InputError, match=message):
        solve(**{"equation": NLS, "u0": ROUGH, "t_end": 1.0, "steps": 10, **change})


def test_a_step_that_does_not_converge_is_an_error(backend):
    with pytest.raises(steppers.ConvergenceError, match=r"diverged .* from t = 0\. Take more steps") as caught:
        solve(NLS, 10 * ROUGH, 1.0, 2, backend=backend)
    assert np.allclose(caught.value.result.u, 10 * ROUGH)
    with pytest.raises(steppers.ConvergenceError, match="after 2 iterations"):
        solve(NLS, ROUGH, 1.0, 50, backend=backend, max_iterations=2)


def test_blow_up_is_an_error_with_the_last_good_state(backend):
    with pytest.raises(steppers.BlowUpError, match=r"from t = 0\.5") as caught:
        solve("i u_t + Δu = i|u|²u", np.ones(4), 1.0, 1000, "explicit-2", backend=backend)  # u = (1 − 2t)^(−½)
    assert 0.5 <= caught.value.result.t < 0.51
    assert np.isfinite(caught.value.result.u).all()


def test_ctrl_c_keeps_a_state_that_goes_on_correctly(backend):
    solve(NLS, ROUGH, 0.02, 1, backend=backend)
    timers = []

    def interrupt_soon(t, u):
        if not timers:
            timers.append(threading.Timer(0.05, _thread.interrupt_main))
            timers[0].start()

    with pytest.raises(KeyboardInterrupt) as caught:
        solve(
            NLS,
            ROUGH,
            2.0**24,
            2**30,
            backend=backend,
            callback=interrupt_soon,
            callback_every=1 if backend == "numpy" else 5000,
        )
    stopped = caught.value.result
    assert np.array_equal(stopped.u, solve(NLS, ROUGH, stopped.t, stopped.steps, backend=backend).u)


@pytest.mark.slow
def test_memory_does_not_grow_with_the_steps(backend):
    def peak(steps):
        tracemalloc.start()
        solve(NLS, ROUGH, 0.01 * steps, steps, backend=backend)
        size = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return size

    peak(1)
    # numba's calls fill a cache of Python's, by up to 30 kB at random. So its run is longer, with less for a step.
    steps, allowed = (40_000, 40_000) if backend == "compiled" else (1500, 10_000)
    assert peak(steps) < peak(100) + allowed


def test_the_compiled_loop_is_compiled_once_for_all_schemes():
    pytest.importorskip("rocket_fft")
    from steppers.backends._compiled import compiled_advance as advance

    solve(NLS, ROUGH, 0.01, 1, backend="compiled")
    before = len(advance.signatures)
    solve(NLS, ROUGH[:20], 0.01, 1, "explicit-3", backend="compiled")
    solve(KDV, ROUGH, 0.01, 1, "midpoint-4", backend="compiled", dealias=True)
    assert len(advance.signatures) == before


def test_without_the_extra_auto_is_numpy_and_compiled_says_what_to_install(monkeypatch):
    monkeypatch.setattr("steppers.runs._backends.compiler_is_installed", lambda: False)
    assert solve(NLS, ROUGH, 0.01, 1).backend == "numpy"
    with pytest.raises(forests.MissingDependencyError, match="pip install"):
        solve(NLS, ROUGH, 0.01, 1, backend="compiled")
