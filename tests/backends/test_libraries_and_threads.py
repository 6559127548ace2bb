"""Whichever library transforms, and however many threads share the work, the result is that of NumPy."""

import multiprocessing
import os
import subprocess
import sys
import threading
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest

import forests
from steppers import rough_data, solve

pytest.importorskip("rocket_fft")
_fftw = pytest.importorskip("steppers.backends._fftw")
NLS, KDV, slow = forests.nls(), forests.kdv(), pytest.mark.slow
needs_fork = pytest.mark.skipif(sys.platform != "linux", reason="a fork is safe on Linux alone")
PAIR = "i a_t + Δa = (V(x) + |a|^2 + 2 |b|^2) a; i b_t + Δb = |a|^2 b"
CASES = [
    (NLS, (48,), "midpoint-2"),
    (NLS, (31,), "resonant-3"),
    (KDV, (32,), "midpoint-2"),
    (KDV, (15,), "midpoint-2"),
    (NLS, (66, 101), "midpoint-2"),
    (NLS, (1030, 5), "resonant-2"),  # Its columns are too long for a copy.
    (NLS, (2, 8200), "lawson-4"),  # Its lines are, and there are more parts than lines.
    (NLS, (17, 12, 22), "resonant-2"),
    (NLS, (9, 8, 7, 10), "lawson-4"),
    pytest.param("u_t = Δu + u - u^3", (70, 64), "etd-4", marks=slow),
    pytest.param("u_t = Δu + u - u^3", (14, 20, 21), "etd-4", marks=slow),
    pytest.param(PAIR, (67, 90), "splitting-4", marks=slow),
    pytest.param("i u_t + Δu = |u|^2 u + conj(u)^2", (64, 65), "strang", marks=slow),
]


def run(equation, shape, method, backend="compiled"):
    u = rough_data(shape, 3, real=str(equation).startswith("u_t"))
    u0, given = ({"a": u, "b": u**2}, {"V": u.real}) if equation == PAIR else (u, None)
    return np.array([*solve(equation, u0, 0.004, 4, method, given=given, backend=backend).fields.values()])


@pytest.mark.parametrize("package", [None, "pyfftw", "mkl"])
@pytest.mark.parametrize(("equation", "shape", "method"), CASES)
def test_each_library_with_any_number_of_threads(package, equation, shape, method, monkeypatch):
    library = package and _fftw._libraries()[package]
    if package and library is None:
        pytest.skip(f"{package} is not installed")
    monkeypatch.setattr(_fftw, "_fastest_library", lambda: library)
    found = []
    for threads in ("1", "3"):
        monkeypatch.setenv("OMP_NUM_THREADS", threads)
        found.append(run(equation, shape, method))
    assert np.array_equal(*found)
    assert abs(found[0] - run(equation, shape, method, "numpy")).max() < 1e-12


def test_an_installed_library_is_used(monkeypatch):
    pytest.importorskip("pyfftw")
    first = run(NLS, (48,), "midpoint-2")
    monkeypatch.setattr(_fftw, "_fastest_library", lambda: None)
    assert 0 < abs(first - run(NLS, (48,), "midpoint-2")).max() < 1e-13


@pytest.mark.parametrize(
    ("processor", "installed", "taken"),
    [("skylake", "mkl pyfftw", "mkl"), ("znver3", "mkl pyfftw", "pyfftw"), ("znver3", "mkl", "mkl")],
)
def test_the_library_suits_the_processor(processor, installed, taken, monkeypatch):
    monkeypatch.setattr(_fftw, "get_host_cpu_name", lambda: processor)
    monkeypatch.setattr(_fftw, "_libraries", lambda: {"pyfftw": None} | {name: name for name in installed.split()})
    assert _fftw._fastest_library() == taken


def test_helpers_end_with_the_run_and_may_be_refused(monkeypatch):
    monkeypatch.setenv("OMP_NUM_THREADS", "3")
    before, expected, refused = threading.active_count(), run(NLS, (80, 80), "lawson-4"), []
    assert threading.active_count() <= before

    def refuse(thread):
        refused.append(thread)
        raise RuntimeError("can't start new thread")

    monkeypatch.setattr(threading.Thread, "start", refuse)
    assert np.array_equal(run(NLS, (80, 80), "lawson-4"), expected)
    assert refused


@slow
@needs_fork
@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_runs_share_their_work_beside_each_other_and_after_a_fork():
    jobs = [NLS] * 4, [(96, 96)] * 4, ["midpoint-2"] * 4
    expected = run(NLS, (96, 96), "midpoint-2")
    with ThreadPoolExecutor(4) as threads:
        assert all(np.array_equal(u, expected) for u in threads.map(run, *jobs))
    with ProcessPoolExecutor(2, multiprocessing.get_context("fork")) as processes:
        assert all(np.array_equal(u, expected) for u in processes.map(run, *jobs))


@slow
@pytest.mark.parametrize(
    ("variable", "last_line"), [("OMP_NUM_THREADS", "0.1"), ("DUCC0_NUM_THREADS", "RuntimeError: the FFT library")]
)
def test_a_list_of_thread_counts_is_read_and_a_failing_library_is_not_ignored(variable, last_line):
    pytest.importorskip("rocket_fft", "0.4")  # From then on it reads these variables, and fails on a list.
    script = (
        "import steppers, steppers.backends._fftw as f; f.LONGEST_LINE = 0; u = steppers.rough_data((64, 64)); "
        "print(steppers.solve('i u_t + Δu = u^2', u, 0.1, 9, 'lawson-4', backend='compiled').t)"
    )
    environment = {**os.environ, variable: "2,1", "PYTHONUTF8": "1"}
    done = subprocess.run([sys.executable, "-c", script], env=environment, capture_output=True, encoding="utf-8")
    assert (done.stderr + done.stdout).splitlines()[-1].startswith(last_line)


@slow
@pytest.mark.parametrize(
    "script",
    [
        "run(); import pyfftw; assert pyfftw.interfaces.numpy_fft.rfft(u ** 0)[0] == 32",
        "f._planned(f._loaded('mkl'), 'dft', 8, True); f._FILES['mkl'] = (); run()",
    ],
    ids=["the user's FFTW after our MKL", "our FFTW after the user's MKL"],
)
def test_the_two_libraries_do_not_crash_each_other(script):
    if None in _fftw._libraries().values():
        pytest.skip("it needs both MKL and pyFFTW")
    start = (
        "import steppers, steppers.backends._fftw as f; "
        "u = steppers.rough_data(32, real=True); "
        "run = lambda: steppers.solve('u_t + u_xxx = u u_x', u, 0.1, 9, backend='compiled'); "
    )
    assert subprocess.run([sys.executable, "-c", start + script]).returncode == 0


BESIDE_PYFFTW = """
import hashlib, multiprocessing, threading, steppers, steppers.backends._fftw as _fftw
_fftw._FILES["mkl"] = ()

def run(points=1024):
    u = steppers.solve("i u_t + u_xx = |u|^2 u", steppers.rough_data(points), 0.01, 3, "lawson-4", backend="compiled").u
    assert _fftw._fastest_library()
    return hashlib.sha256(u.tobytes()).hexdigest()

def plan(points, effort, threads=1):
    import pyfftw
    for direction in ("FFTW_FORWARD", "FFTW_BACKWARD"):
        arrays = pyfftw.empty_aligned(points, complex), pyfftw.empty_aligned(points, complex)
        pyfftw.FFTW(*arrays, direction=direction, flags=[effort], threads=threads)
"""


def printed_beside_pyfftw(script):
    if _fftw._libraries()["pyfftw"] is None:
        pytest.skip("it needs pyFFTW")
    done = subprocess.run(
        [sys.executable, "-c", BESIDE_PYFFTW + script], capture_output=True, encoding="utf-8", timeout=300
    )
    assert done.returncode == 0, done.stderr
    return done.stdout.strip()


@slow
def test_the_users_wisdom_and_our_plans_do_not_meet():
    wisdom = printed_beside_pyfftw("plan(1024, 'FFTW_PATIENT'); import pyfftw; print(pyfftw.export_wisdom())")
    alone = printed_beside_pyfftw(f"print(run()); import pyfftw; assert all(pyfftw.import_wisdom({wisdom}))")
    script = f"import pyfftw; pyfftw.import_wisdom({wisdom}); known = sorted(pyfftw.export_wisdom()[0].split())\n"
    script += "print(run()); run(48); assert sorted(pyfftw.export_wisdom()[0].split()) == known"
    assert printed_beside_pyfftw(script) == alone


@slow
@needs_fork
def test_a_child_runs_after_the_user_has_planned_with_threads():
    script = "plan(8, 'FFTW_ESTIMATE', threads=2); run()\n"
    script += "with multiprocessing.get_context('fork').Pool(1) as pool: print(pool.apply_async(run).get(30) == run())"
    assert printed_beside_pyfftw(script) == "True"


@slow
def test_the_user_may_plan_in_another_thread():
    script = "run(); user = threading.Thread(target=lambda: [plan(n, 'FFTW_MEASURE') for n in range(200, 230)])\n"
    script += "user.start(); during = [run(n) for n in range(200, 260)]; user.join(); print(during)"
    assert printed_beside_pyfftw(script) == printed_beside_pyfftw("print([run(n) for n in range(200, 260)])")


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("_FUNCTIONS", ["fftw_execute_dft", "fftw_plan_that_it_lacks"]),
        ("_FILES", {"mkl": (), "pyfftw": ("__init__.py",)}),
        ("cache_folder", lambda: None),
        ("cache_folder", lambda: Path("no such folder")),
    ],
)
def test_whatever_fftw_lacks_pocketfft_does_the_work(name, value, monkeypatch):
    if _fftw._libraries()["pyfftw"] is None:
        pytest.skip("it needs pyFFTW")
    monkeypatch.setattr(_fftw, name, value)
    found = _fftw._libraries.__wrapped__()["pyfftw"]
    assert found is None
    monkeypatch.setattr(_fftw, "_fastest_library", lambda: found)
    assert abs(run(NLS, (48,), "lawson-4") - run(NLS, (48,), "lawson-4", "numpy")).max() < 1e-12
