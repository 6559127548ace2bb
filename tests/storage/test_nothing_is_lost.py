import os
import pickle
import stat
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import mpmath
import numpy as np
import pytest
import sympy
from paper import NLS

import forests
import hopf
import render
import steppers
from steppers.runs import _run

SAMPLES = Path(__file__).parents[1] / "samples"
U = steppers.smooth_data(64)


def run(t_end=0.1, **options):
    return steppers.solve(NLS, U, t_end, 10, "strang", backend="numpy", **options)


def test_a_failed_checkpoint_keeps_the_result_and_hides_no_error(tmp_path):
    folder = tmp_path / "gone"

    def remove_the_folder(t, u):
        if folder.exists():
            folder.rmdir()

    def fail(t, u):
        remove_the_folder(t, u)
        raise ZeroDivisionError

    folder.mkdir()
    with pytest.warns(UserWarning, match="checkpoint was not written"):
        assert run(checkpoint=folder / "run.npz", callback=remove_the_folder).t == 0.1
    folder.mkdir()
    with pytest.warns(UserWarning, match="checkpoint was not written"), pytest.raises(ZeroDivisionError):
        run(checkpoint=folder / "run.npz", callback=fail)


@pytest.mark.skipif(os.name != "posix", reason="Windows has no such modes, and links need privileges")
def test_saving_keeps_a_link_and_the_mode(tmp_path):
    run().save(tmp_path / "run.npz")
    os.chmod(tmp_path / "run.npz", 0o600)
    os.symlink(tmp_path / "run.npz", tmp_path / "link.npz")
    run(0.2).save(tmp_path / "link.npz")
    assert steppers.Result.load(tmp_path / "run.npz").t == 0.2
    assert stat.S_IMODE(os.stat(tmp_path / "run.npz").st_mode) == 0o600


def test_a_resumed_search_reaches_its_accuracy(tmp_path, monkeypatch):
    options, record = {"method": "strang", "accuracy": 1e-6, "backend": "numpy"}, _run.Run._record

    def interrupted(self):
        if self.engine.steps == 20:
            raise KeyboardInterrupt
        record(self)

    with monkeypatch.context() as patch, pytest.raises(steppers.Interrupted):  # noqa: PT012
        patch.setattr(_run.Run, "_record", interrupted)
        steppers.solve(NLS, U, 1.0, checkpoint=tmp_path / "run.npz", invariants_every=10, **options)
    resumed, whole = steppers.resume(tmp_path / "run.npz"), steppers.solve(NLS, U, 1.0, **options)
    assert (resumed.steps, resumed.error_estimate) == (whole.steps, whole.error_estimate)
    assert np.array_equal(resumed.u, whole.u)


def test_a_stored_search_of_version_3_resumes():
    result = steppers.resume(steppers.Result.load(SAMPLES / "search-v3.npz"))
    exact = steppers.solve(result.equation, steppers.smooth_data(32), 1.0, 400, "splitting-4", backend="numpy")
    assert steppers.sobolev_norm(result.u - exact.u) < result.error_estimate < 1e-4


@pytest.mark.parametrize(
    ("name", "meant"),
    [
        ("cosine", "i u_t + u_xx = cos(2)*x*u"),
        ("number", "i u_t + u_xx = 1.1*|u|^2*u"),
        ("radius", "i u_t + Δu = x^2*u"),
        ("glued", "i u_t + u_xx = pi*sech(x)*u"),
    ],
)
def test_text_of_version_2_keeps_the_meaning_that_it_had(name, meant):
    assert steppers.Result.load(SAMPLES / "doubtful-v2" / f"{name}.npz").equation == forests.Equation.parse(meant)


def test_floats_under_a_root():
    equation = forests.Equation.parse("u_t = sqrt(a*b)*u_xx + u_xxx", a=2 / 3, b=1 / 7)
    (x,) = steppers.grid_points(8)
    found = steppers.solve(equation, np.cos(x), 1.0, 1, backend="numpy").u
    assert np.allclose(found, np.exp(-np.sqrt(2 / 21)) * np.cos(x - 1))


def test_sympy_evaluates_the_special_functions():
    assert sympy.nfloat(hopf.phi_moment(1, sympy.Rational(1, 2))) == pytest.approx(4 - 2 * np.exp(0.5))
    value = hopf.exact_integral(NLS)("t2(t1*(k1) t1(k2) t1(k3))")
    point = dict(zip(sorted(value.free_symbols, key=str), (1, 2, 3, sympy.Rational(1, 2))))
    assert complex(sympy.N(value.subs(point))) == pytest.approx(-1j * (np.exp(2j) - 1) / 4j)


def test_a_study_on_threads_leaves_mpmath_alone():
    z, key = hopf.z[0], (0, (0, 0, 0), forests.duhamel_trees(NLS, 1)[0], ())
    scheme = hopf.Scheme(NLS, {key: -2 * sympy.I * hopf.tau * (sympy.exp(z) - 1 - z) / z**2})

    def errors(executor):
        options = {"reference": U, "backend": "numpy", "executor": executor}
        return steppers.convergence_study(NLS, U, 0.25, [2, 4, 8, 16], [scheme], **options).errors["custom"]

    with ThreadPoolExecutor(2) as executor:
        assert all(np.allclose(errors(executor), errors(None)) for _ in range(3))
    assert mpmath.mp.dps == 15


def test_characters_of_a_pickled_algebra_still_multiply():
    algebra = hopf.HopfAlgebra(lambda x, y: x * y, hopf.bck_coproduct)
    first, second = (pickle.loads(pickle.dumps(hopf.Character(lambda _, n=n: n, algebra))) for n in (1, 2))
    assert (first * second)("[[]]") == 1 + 2 + 2


def test_names_in_any_script_survive_in_latex():
    text = render.latex_scheme(hopf.named_scheme("lawson-1", "i ж_t + ж_xx = |ж|^2 ж + ψ; ψ_t = ж"))
    assert "ж" in text
    assert r"\psi" in text
