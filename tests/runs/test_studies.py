import multiprocessing
from concurrent.futures import ProcessPoolExecutor

import numpy as np
import pytest
from paper import KDV, NLS

import forests
import hopf
import steppers


def study(executor=None):
    methods = ["explicit-1", hopf.derive(NLS, 2)]
    return steppers.convergence_study(
        NLS, steppers.smooth_data(16), 0.25, [16, 32], methods, sobolev=1, backend="numpy", executor=executor
    )


def assert_same(first, second):
    assert {name: errors.tolist() for name, errors in first.errors.items()} == {
        n: e.tolist() for n, e in second.errors.items()
    }


def test_a_convergence_study_finds_the_orders():
    found = study()
    assert [found.order(name) for name in found.errors] == pytest.approx([1, 2], abs=0.15)
    assert 0 < found.reference_error < found.errors["midpoint-2"].min() / 100


@pytest.mark.slow
def test_a_study_on_local_processes():
    with ProcessPoolExecutor(2, multiprocessing.get_context("spawn")) as pool:
        assert_same(study(pool), study())


@pytest.mark.slow
def test_a_study_on_a_dask_cluster():
    distributed = pytest.importorskip("dask.distributed")
    options = {"n_workers": 1, "threads_per_worker": 2, "host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    with distributed.LocalCluster(**options) as cluster, distributed.Client(cluster) as client:
        assert_same(study(client.get_executor()), study())


def test_a_failed_run_is_reported_and_the_study_goes_on():
    u = 3 * steppers.smooth_data(16)
    found = steppers.convergence_study(NLS, u, 1.0, [1, 100], "midpoint-2", reference=u)
    assert np.isnan(found.errors["midpoint-2"]).tolist() == [True, False]
    assert list(found.failures) == [("midpoint-2", 1)]
    runs = steppers.conservation_study(NLS, u, 1.0, 1, ["midpoint-2", "strang"])
    assert (list(runs.failures), runs.results["midpoint-2"].t, runs.results["strang"].t) == (["midpoint-2"], 0, 1)
    with pytest.raises(forests.InputError, match="different name"):
        steppers.conservation_study(KDV, u, 1.0, 1, ["lie", "lie"])


def test_the_midpoint_scheme_keeps_the_energy_of_rough_data_where_strang_does_not():
    runs = steppers.conservation_study(NLS, steppers.rough_data(256), 40.0, 2000, ["midpoint-2", "strang"]).results
    assert runs["midpoint-2"].drift("energy").max() < 2e-3 < 0.1 < runs["strang"].drift("energy").max()


def test_the_papers_initial_data():
    x = steppers.grid_points(64)[0]
    smooth, rough = steppers.smooth_data(64), steppers.rough_data(4096, decay=3, seed=5)
    assert np.allclose(smooth * (2 + np.sin(x)), smooth[0] * 2 * np.cos(x))
    assert [steppers.sobolev_norm(u) for u in (smooth, rough)] == pytest.approx([1, 1])
    draws = (np.fft.fft(rough) * np.maximum(abs(np.fft.fftfreq(4096, 1 / 4096)), 1) ** 3).view(float)
    assert draws.min() > -1e-3 * draws.max()
    assert draws.mean() == pytest.approx(draws.max() / 2, rel=0.05)
    coarse, fine = (np.fft.fft2(steppers.rough_data((n, n)))[:4, :4] for n in (8, 16))
    assert np.allclose(coarse / coarse[0, 0], fine / fine[0, 0])
    assert not np.allclose(rough, steppers.rough_data(4096, decay=3, seed=6))
    assert steppers.sobolev_norm(2 + np.cos(3 * x), 2, length=np.pi) == pytest.approx((4 + 6**4 / 2) ** 0.5)
