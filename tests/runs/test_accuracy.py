import numpy as np
import pytest
from paper import KDV, NLS

import forests
import steppers
from steppers import rough_data, smooth_data, sobolev_norm, solve


@pytest.mark.slow
@pytest.mark.parametrize(
    ("equation", "u", "t_end", "method", "accuracy"),
    [
        (NLS, smooth_data(64), 1, "resonant-4", 1e-9),
        (NLS, rough_data(256, 1.5), 1, "resonant-3", 1e-5),
        (NLS, rough_data(256, 1), 1, "midpoint-2", 1e-3),
        (NLS, rough_data(256, 1.5), 1, "strang", 1e-4),
        (NLS, rough_data(128, 1.5), 2 * np.pi, "lawson-4", 1e-3),
        (NLS, 3 * rough_data(32), -1, "symmetric-2", 1e-3),
        (KDV, rough_data(64, real=True), 1, "midpoint-2", 1e-5),
    ],
)
def test_the_estimate_is_honest(equation, u, t_end, method, accuracy):
    result = solve(equation, u, t_end, method=method, accuracy=accuracy)
    exact = solve(equation, u, t_end, max(2**15, 4 * result.steps), "lawson-4", dealias=equation == KDV).u
    assert result.error_estimate / 30 < sobolev_norm(result.u - exact) < result.error_estimate <= accuracy
    assert np.array_equal(result.u, solve(equation, u, t_end, result.steps, method, backend=result.backend).u)


def test_only_the_chosen_run_is_watched_and_kept(tmp_path):
    times, path = [], tmp_path / "run.npz"
    result = solve(
        NLS, smooth_data(16), 1, accuracy=1e-3, callback=lambda t, u: times.append(t), checkpoint=path, snapshots=[0.5]
    )
    assert (len(times), len(result.snapshots)) == (result.steps, 1)
    assert steppers.resume(path).error_estimate == result.error_estimate
    assert solve(NLS, smooth_data(16), 1, 10).error_estimate is None


def test_an_exact_method_needs_few_steps():
    assert solve("i u_t + u_xx = 0", rough_data(64), 1, accuracy=1e-12).steps < 20


@pytest.mark.parametrize(
    ("method", "reason", "best"), [("splitting-4", "round-off", 1e-11), ("lie", "above the limit", 1e-3)]
)
def test_an_accuracy_out_of_reach_keeps_the_best_run(method, reason, best):
    with pytest.raises(steppers.AccuracyError, match=reason) as caught:
        solve(NLS, smooth_data(16), 1, method=method, accuracy=1e-18)
    result = caught.value.result
    assert sobolev_norm(result.u - solve(NLS, smooth_data(16), 1, 1000, "lawson-6").u) < result.error_estimate < best


def test_a_solution_that_blows_up_ends_the_search():
    with pytest.raises(steppers.BlowUpError):
        solve("i u_t + Δu = i|u|²u", np.ones(4), 1, method="lawson-4", accuracy=1e-6)


@pytest.mark.parametrize("options", [{}, {"steps": 5, "accuracy": 1e-3}, {"accuracy": 0}, {"accuracy": "high"}])
def test_bad_requests(options):
    with pytest.raises(forests.InputError, match="accuracy"):
        solve(NLS, np.ones(4), 1, **options)


@pytest.mark.parametrize(
    ("equation", "real"),
    [
        ("i u_t + u_xx + i u_xxx = |u|^4 u - 9|u|^2 u", False),
        ("i u_t + u_xx = (1 - i)|u|^2 u", False),
        ("i u_t + u_xx = u^3", False),
        ("u_t + u_xxx = u^2", True),
    ],
)
def test_a_closed_nonlinear_flow_equals_the_integrated_one(equation, real, backend, monkeypatch):
    u = rough_data(15, real=real)
    closed = solve(equation, u, 0.2, 2, "strang", backend=backend).u
    monkeypatch.setattr("steppers.methods._splittings.pointwise_law", lambda *_: None)
    assert 0 < abs(closed - solve(equation, u, 0.2, 2, "strang", backend=backend).u).max() < 1e-11


def test_a_splitting_does_not_step_over_a_blow_up(backend):
    for equation in ("i u_t + Δu = i|u|²u", "u_t + u_xxx = u^2", "u_t + u_xxx = u^2 + u^3"):
        with pytest.raises(steppers.BlowUpError):
            solve(equation, np.ones(5), 3, 1, "strang", backend=backend)
