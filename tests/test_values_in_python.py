"""Our values among NumPy, SymPy, copy, pickle and other processes."""

import copy
import os
import pickle
import subprocess
import sys

import mpmath
import numpy as np
import pytest
import sympy
from paper import CUBIC, KDV, NLS

import forests
import hopf
import render
import steppers
from forests import Forest, Tree
from forests.sums import _combination

U = steppers.rough_data(16)
FLOW = hopf.Character(lambda tree: sympy.Rational(1, tree.density))
# Each value, with something that depends on all of it.
VALUES = {
    "stepper": (lambda: steppers.Stepper(NLS, 16, 0.01, backend="numpy"), "x(U).tolist()"),
    "compiled stepper": (lambda: steppers.Stepper(KDV, 16, 0.01, "strang"), "x(U).tolist()"),
    "character": (lambda: FLOW * FLOW.inverse() * FLOW * FLOW, "x('[[][]]')"),
    "integral": (lambda: hopf.exact_integral(NLS), f"x('{CUBIC}')"),
    "approximation": (lambda: hopf.approximate_integral(NLS, 1, nodes=lambda d: [0.5]), f"x('{CUBIC}^0')"),
    "coefficients": (lambda: hopf.derive(NLS, 1).coefficients, "dict(x)"),
    "local error": (lambda: hopf.derive(NLS, 1).local_error, "dict(x)"),
    "scheme": (lambda: hopf.derive(KDV, 2), "x.physical_form(), x.regularity"),
    "sum": (lambda: sum(forests.rooted_trees(8)), "str(x)"),
    "picture": (lambda: render.draw(CUBIC), "x.tikz()"),
    "result": (
        lambda: steppers.solve(NLS, U, 0.1, 2, domain=(-1, 1)),
        "x.u.tolist(), x.domain, x.drift('mass').tolist()",
    ),
}


@pytest.mark.slow
def test_values_copy_and_cross_processes_whole():
    values = [(make(), probe) for make, probe in VALUES.values()]
    expected = [eval(probe, {"x": value, "U": U}) for value, probe in values]
    for clone in (copy.copy, copy.deepcopy):
        assert [eval(probe, {"x": clone(value), "U": U}) for value, probe in values] == expected
    script = (
        "import pickle, sys; U, values = pickle.load(sys.stdin.buffer); "
        "pickle.dump([eval(probe, {'x': x, 'U': U}) for x, probe in values], sys.stdout.buffer)"
    )
    done = subprocess.run([sys.executable, "-c", script], input=pickle.dumps((U, values)), stdout=subprocess.PIPE)
    assert pickle.loads(done.stdout) == expected


def test_numpy_keeps_trees_as_objects():
    trees = list(forests.rooted_trees(4))
    for values in (
        trees,
        [Forest(tree, tree) for tree in trees],
        [tree @ tree for tree in trees],
        [2 * t for t in trees],
    ):
        array = np.array(values)
        assert array.shape == (4,)
        assert [type(x) for x in array] == [type(x) for x in values]
    assert isinstance(np.random.default_rng(0).choice(trees), Tree)
    assert np.array(trees) @ np.arange(4) == sum(n * tree for n, tree in enumerate(trees))


def test_lambdify_evaluates_our_functions():
    z = hopf.z[0]
    functions = [hopf.phi1(z), hopf.phi_moment(1, z), hopf.inverse(z), hopf.resonant(z)]
    found = sympy.lambdify(z, functions)(np.array([0, 0.1]))
    expected = [[1, np.expm1(0.1) / 0.1], [0.5, (np.exp(0.1) - np.expm1(0.1) / 0.1) / 0.1], [0, 10], [1, 0]]
    np.testing.assert_allclose(found, expected, rtol=1e-13)
    with mpmath.workdps(40):
        assert abs(sympy.lambdify(z, hopf.phi1(z), "mpmath")(mpmath.mpf(1)) - (mpmath.e - 1)) < 1e-38
    assert hopf.inverse(z).evalf() == hopf.inverse(z)


def test_a_long_sum_touches_each_term_a_few_times(monkeypatch):
    trees, copied = list(forests.rooted_trees(10)), []
    monkeypatch.setattr(_combination, "dict", lambda terms: copied.append(len(terms)) or dict(terms), raising=False)
    total = sum(trees)
    assert total - sum(trees[1:]) == trees[0]
    assert sum(copied) < 10 * len(trees)
    with pytest.raises(forests.DomainError, match="legs"):
        sum(trees) + trees[0] @ 1
    assert sum(trees) - total + trees[0] @ 1 == trees[0] @ 1


def test_snapshots_between_steps_share_one_stepper(monkeypatch):
    from steppers.runs import _run

    made, engine = [], _run.Engine
    monkeypatch.setattr(_run, "Engine", lambda *arguments: made.append(1) or engine(*arguments))
    assert len(steppers.solve(NLS, U, 1, 50, snapshots=np.linspace(0, 1, 38)).snapshots) == 38
    assert len(made) == 2


@pytest.mark.slow
@pytest.mark.parametrize("fault", ["off", "broken", "cache"])
def test_auto_falls_back_with_a_warning(fault, tmp_path):
    pytest.importorskip("rocket_fft")
    environment = {**os.environ, "PYTHONUTF8": "1"}
    script = "import steppers; print(steppers.solve('i u_t + u_xx = u^2', [1, 2], 1e-3, 1).backend)"
    script = f"import steppers.runs._backends as b; b._seconds_lost = 60; {script}"  # Now the compiler is worth a try.
    if fault == "off":
        environment["NUMBA_DISABLE_JIT"] = "1"
    elif fault == "broken":
        (tmp_path / "numba.py").write_text("raise ImportError('Numba needs another NumPy')")
    else:
        environment["NUMBA_CACHE_DIR"] = str(tmp_path)
        damage = "from steppers.backends._compiled import compiled_advance as f; import pathlib; "
        script = damage + "pathlib.Path(f._cache._cache_file._index_path).write_bytes(b'\\x80'); " + script
    done = subprocess.run(
        [sys.executable, "-c", script], env=environment, cwd=tmp_path, capture_output=True, encoding="utf-8"
    )
    assert done.stdout.strip() == "numpy"
    assert "UserWarning: the compiled backend does not work" in done.stderr
