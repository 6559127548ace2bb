import gc
import itertools
import pickle
import subprocess
import sys
import tracemalloc
import weakref
from concurrent.futures import ThreadPoolExecutor

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from paper import NESTED, NLS

import forests
import hopf
import render
import steppers
from forests import Tree, strategies
from forests.support import InternTable, fold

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
    assert render.draw(tree).tikz().count(" circle ") == len(render.unicode_tree(tree).splitlines()) == text.count("[")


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


PAM = hopf.RegularityStructure(forests.SPDE("u_t = Δu + f(u) ξ", 1))


def noisy_ladder(edges):
    return "Ξ I(" * edges + "Ξ" + ")" * edges


@pytest.mark.parametrize(
    "request_",
    [
        lambda: PAM.negative_coaction(noisy_ladder(20)),
        lambda: PAM.renormalise(noisy_ladder(300)),
        lambda: PAM.coaction(noisy_ladder(300)),
        lambda: PAM.antipode(f"J({noisy_ladder(30)})"),
        lambda: PAM.cuts("Ξ I(Ξ)", below=10**6),
        lambda: PAM.coaction("X_" + "x" * 3000 + "t" * 3000),
        lambda: PAM.graft("Ξ", noisy_ladder(1000)),
        lambda: (Tree.parse("[]") + Tree.parse("[[]]") + 1) ** 300,
        lambda: hopf.embed_multi_index(forests.multi_indices(12)[0]),
        lambda: forests.rooted_trees(2, decorations={f"w{i}": range(10) for i in range(9)}),
        lambda: forests.rooted_trees(2, decorations={"w": itertools.count()}),
        lambda: forests.multi_indices(10**9),
        lambda: Tree.from_level_sequence(itertools.count()),
    ],
)
def test_work_that_has_no_estimate_is_counted(request_):
    with forests.limits(terms=30_000), pytest.raises(forests.LimitError, match="above the limit"):
        request_()


def test_any_new_recursion_is_bounded():
    def doubled(node, above):
        return 2 * above[0] if above else [node]

    def ladder(node):
        return [node - 1] if node else []

    assert len(fold(10, ladder, doubled)) == 1024
    with forests.limits(terms=10_000):
        for without_end in (lambda: fold(60, ladder, doubled), lambda: fold(0, lambda node: [node + 1], doubled)):
            with pytest.raises(forests.LimitError):
                without_end()
        assert all(fold(10, ladder, doubled) for _ in range(100))  # Each call has a budget of its own.


@pytest.mark.slow
def test_grafting_on_a_deep_tree_takes_little_memory():
    """If each of the 80,000 new subtrees spelled out its key, they would take 2 GB."""
    tracemalloc.start()
    grafts = PAM.graft("Ξ", noisy_ladder(400))
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert (len(grafts), grafts[noisy_ladder(401)], peak < 500e6) == (401, 1, True)


@given(st.lists(strategies.rooted_trees(), min_size=2, max_size=4), st.sampled_from([1, 600]))
def test_large_trees_sort_and_count_as_their_whole_keys_do(tops, depth):
    trees = [Tree.parse("[" * depth + str(top) + "]" * depth) for top in tops]
    assert [tree.butcher_order for tree in trees] == [top.butcher_order + depth for top in tops]
    assert sorted(range(len(tops)), key=trees.__getitem__) == sorted(range(len(tops)), key=tops.__getitem__)
    assert Tree.parse(f"[{trees[0]}[]{trees[1]}]") is Tree.parse(f"[{trees[1]}{trees[0]}[]]")


@pytest.mark.parametrize(
    "action",
    [
        lambda: hopf.check_comodule(PAM, PAM.coaction, None),
        lambda: forests.MultiIndex((0, 0, 2)),
        lambda: forests.rooted_trees(3, colours=2),
        lambda: hopf.algebra("bck", None),
        lambda: hopf.LinearCombination("[]"),
        lambda: hopf.LinearCombination(None),
        lambda: hopf.embed_multi_index(forests.MultiIndex(((3, 0, 0),))),
        lambda: forests.MultiIndex.parse("z0 w1"),
        lambda: Tree.from_networkx(nx.DiGraph([(0, 1)]), decorations=[["weight"]]),
        lambda: Tree.parse("[]{a=" + "(" * 3000 + ")" + ",)" * 2999 + "}"),
        lambda: list(forests.rooted_trees(1, decorations={"w": [10**5000]})),
    ],
)
def test_an_odd_argument_is_refused(action):
    with pytest.raises(forests.InputError):
        action()


def test_messages_and_trees_hold_no_control_characters():
    (tree,) = forests.rooted_trees(1, decorations={"w": ["\x1b[31m\x7f\x9b"]})
    assert str(tree).isprintable()
    assert str(forests.InputError("no \x1b[31m\nhere")) == "no \\x1b[31m\nhere"
