import io
import math
import pickle
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import forests
import hopf
import render
from forests import Tree, strategies

ATOMS = st.one_of(st.integers(), st.booleans(), st.fractions(), st.floats(-1e30, 1e30), st.text(max_size=4))
AWKWARD = st.sampled_from(["a@b", "⊗", "−1", "$x$", "Ξ", '"}', "e\u0301", "x₁", "\x01"])
VALUES = st.one_of(st.none(), ATOMS, AWKWARD, st.tuples(), st.tuples(ATOMS), st.tuples(ATOMS, st.tuples(ATOMS)))
SHAPES = st.one_of(strategies.rooted_trees(4, ["t2", "red"]), strategies.duhamel_trees(max_integrals=1))
ANY = strategies.decorated_trees(SHAPES, {"weight": VALUES, "a name": st.none() | AWKWARD}, {"weight": VALUES})
SMALL = strategies.decorated_trees(strategies.rooted_trees(5), {"w": st.integers(1, 2)}, {"e": st.booleans()})


@given(ANY)
def test_decorations_survive_every_form(tree):
    assert Tree.parse(str(tree)) is tree
    assert Tree.from_networkx(tree.copy()) is tree
    assert pickle.loads(pickle.dumps(tree)) is tree
    delta = hopf.bck_coproduct(tree)
    assert hopf.from_json(hopf.to_json(delta)) == delta
    assert Tree.from_networkx(tree, decorations=[]).decorations == {}


@given(SMALL)
def test_they_count_in_automorphisms(tree):
    matcher = nx.isomorphism.DiGraphMatcher(tree, tree, dict.__eq__, dict.__eq__)
    assert tree.symmetry_factor == hopf.pairing(tree, tree) == len(list(matcher.isomorphisms_iter()))


@given(SMALL, SMALL)
def test_they_travel_through_cuts_and_grafts(trunk, branch):
    for forest, count in hopf.pre_lie(trunk, branch).items():
        assert hopf.pairing(trunk @ branch, hopf.bck_coproduct(forest)) == count * hopf.pairing(forest, forest)


def test_decorated_trees_are_a_hopf_algebra():
    trees = [list(forests.rooted_trees(n, decorations={"w": [1, 2]})) for n in range(1, 5)]
    assert list(map(len, trees)) == [2, 4, 14, 52]
    assert hopf.check_comodule(hopf.algebra("bck"), hopf.bck_coproduct, trees[3]) is None
    weight = hopf.Character(lambda tree: math.prod(top.decorations["w"] for top in tree.subtrees))
    assert (weight * weight.inverse())(trees[3][7]) == 0
    assert hopf.graft("[]{w=1}", "t2", decorations={"w": 2}) == Tree.parse("[[]{w=1}]{w=2}")


def test_a_plain_graph_is_a_classical_tree():
    graph = nx.DiGraph([(1, 2, {"length": np.float64(0.5)}), (1, 3)])
    nx.set_node_attributes(graph, {1: "a", 3: Fraction(1, 2)}, "weight")
    tree = Tree.from_networkx(graph, ["weight", "length"])
    assert tree is Tree.parse('t2(t2{length=0.5}() t2(){weight=1/2}){weight="a"}')
    assert "edge label=0.5" in render.draw(tree).latex()
    assert "{weight=1/2}" in render.unicode_tree(tree)


def test_values_that_python_calls_equal_stay_apart():
    assert len({Tree.parse(f"[]{{w={value}}}") for value in ("1", "1.0", "True", '"1"')}) == 4


def test_graphml_keeps_them():
    tree, file = Tree.parse("[[]{w=1}[]{w=2}]"), io.BytesIO()
    nx.write_graphml(tree.copy(), file)
    assert Tree.from_networkx(nx.parse_graphml(file.getvalue().decode())) is tree


@pytest.mark.parametrize(
    ("node", "value", "names", "message"),
    [
        (1, [1], ["weight"], "node 1 has an invalid decoration"),
        (1, math.nan, ["weight"], "finite"),
        (0, 1, ["weight"], "only holds the first edge"),
        (1, 1, ["wieght"], "some have 'weight'"),
        (1, 1, "weight", "a list"),
        (1, 1, ["kind"], "other than kind"),
    ],
)
def test_a_decoration_that_cannot_be_kept_is_refused(node, value, names, message):
    graph = Tree.parse("[[]]").copy()
    graph.nodes[node]["weight"] = value
    with pytest.raises(forests.InputError, match=message):
        Tree.from_networkx(graph, names)
