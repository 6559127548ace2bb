import gc
import pickle
import subprocess
import sys
import weakref
from concurrent.futures import ThreadPoolExecutor

import networkx as nx
import numpy as np
import pytest
from paper import NESTED, NLS

import forests
import hopf
import render
import steppers
from forests import Tree
from forests.support import InternTable

LADDER, STAR = "[" * 1000 + "]" * 1000, "[" + "[]" * 1000 + "]"


@pytest.mark.parametrize(("text", "terms"), [(LADDER, 1001), (STAR, 1002)], ids=["ladder", "star"])
def test_large_trees_need_no_recursion(text, terms):
    tree = Tree.parse(text)
    assert str(tree) == text
    assert (
        pickle.loads(pickle.dumps(tree))
        is Tree.from_networkx(tree.copy())
        is hopf.from_json(hopf.to_json(tree))
        is tree
    )
    assert tree.density * tree.symmetry_factor % 1000 == 0
    assert forests.degree(tree) == nx.dag_longest_path_length(tree)
    assert len(hopf.bck_coproduct(tree)) == terms
    assert render.draw(tree).tikz().count("draw[") == len(render.unicode_tree(tree).splitlines()) - 1 == len(tree) - 1


def test_the_antipode_of_a_star_has_binomial_coefficients():
    assert sum(map(abs, hopf.antipode(STAR).values())) == 2**1000


@pytest.mark.parametrize(
    "request_",
    [
        lambda: Tree.parse("[" * 3000 + "]" * 3000),
        lambda: Tree.parse("[]" * 200_000),
        lambda: forests.Equation.parse("i u_t + Δu = u^1000000"),
        lambda: forests.Equation.parse("i u_t + Δu = ((u+ū+1)^30)^30"),
        lambda: forests.rooted_trees(40),
        lambda: forests.duhamel_trees(NLS, 40),
        lambda: hopf.antipode(LADDER),
        lambda: hopf.psi_bck(LADDER),
        lambda: hopf.psi_bck(STAR),
        lambda: hopf.pre_lie("[" * 2000 + "]" * 2000, "[]"),
        lambda: hopf.bck_coproduct("[" + "".join("[" * n + "]" * n for n in range(1, 30)) + "]"),
        lambda: hopf.deformed_coproduct("[[]]^100000"),
        lambda: hopf.grossman_larson(STAR, "[] [] [] []"),
        lambda: hopf.derive(NLS, 9),
        lambda: hopf.derive("i u_t + Δu = (u + ū + 1)^6", 4),
        lambda: steppers.smooth_data((10**5, 10**5)),
        lambda: steppers.solve(NLS, np.ones(512), 1.0, 1, backend="direct"),
        lambda: steppers.solve(NLS, np.ones(2**16), 1.0, 1, snapshots=np.linspace(0, 1, 2000)),
    ],
)
def test_a_request_past_the_limits_is_refused_with_its_size(request_):
    with pytest.raises(forests.LimitError, match=r": [\w ,^]*\d, above the limit of .*forests\.limits"):
        request_()


def test_limits_can_be_raised_for_a_block():
    deep = "[" * 2500 + "]" * 2500
    with forests.limits(depth=2500):
        assert len(Tree.parse(deep)) == 2501
    with pytest.raises(forests.LimitError):
        Tree.parse(deep)


def test_unused_trees_are_freed_and_forgotten():
    reference = weakref.ref(Tree.parse("t1(t2(t1(unused)))"))
    gc.collect()
    assert reference() is None
    table = InternTable()
    kept = table.settle("kept", {1})
    for key in range(200_000):
        table.settle(key, set())
    assert len(table) < 100_000
    assert table.settle("kept", {2}) is kept


def test_threads_get_the_same_objects():
    def build(_):
        return [Tree.parse(f"t2(t1(a{i}) t1*(b{i}))") for i in range(300)]

    interval = sys.getswitchinterval()
    sys.setswitchinterval(1e-6)
    try:
        with ThreadPoolExecutor(4) as pool:
            first, *others = pool.map(build, range(4))
    finally:
        sys.setswitchinterval(interval)
    assert all(a is b for other in others for a, b in zip(first, other, strict=True))


SCRIPT = """
import pickle, sys
import forests, hopf
assert not {"numba", "matplotlib", "hypothesis"} & set(sys.modules)
import render, steppers
if sys.argv[1] == "2":
    hopf.derive(forests.kdv(), 3).physical_form(), hopf.derive(forests.nls(), 2, 1), list(forests.rooted_trees(6))
tree, red, scheme = pickle.load(sys.stdin.buffer)
assert tree is forests.Tree.parse(str(tree)) and red is forests.Tree.parse(str(red))
assert scheme == hopf.derive(forests.nls(), 3)
u = steppers.solve(forests.nls(), steppers.rough_data(16), 0.1, 2, scheme, backend="numpy").u
print(list(hopf.psi(hopf.approximate(tree, 1))), scheme, scheme.physical_form(), hopf.to_json(scheme), u.tobytes())
print(render.draw(hopf.antipode(red)).dot(), hopf.exact_integral(forests.nls())(tree))
"""


@pytest.mark.slow
def test_a_systems_circuit_does_not_depend_on_the_hash_seed(monkeypatch):
    script = "import forests, hopf; from hopf.integrators.circuits import Lowering; "
    script += "print(ascii(hopf.named_scheme('resonant-3', forests.zakharov()).circuit(Lowering())))"
    outputs = set()
    for seed in ("1", "2"):
        monkeypatch.setenv("PYTHONHASHSEED", seed)
        outputs.add(subprocess.run([sys.executable, "-c", script], stdout=subprocess.PIPE, check=True).stdout)
    assert len(outputs) == 1


@pytest.mark.slow
def test_output_depends_neither_on_the_hash_seed_nor_on_history(monkeypatch):
    values, outputs = pickle.dumps((NESTED, Tree.parse("red([] [[]] red())"), hopf.derive(NLS, 3))), set()
    monkeypatch.setenv("PYTHONUTF8", "1")
    for seed in ("1", "2"):
        monkeypatch.setenv("PYTHONHASHSEED", seed)
        outputs.add(
            subprocess.run(
                [sys.executable, "-c", SCRIPT, seed], input=values, stdout=subprocess.PIPE, check=True
            ).stdout
        )
    assert len(outputs) == 1
