"""Colours need no declaration, and a decorated node is a colour too."""

import json
import pickle
from fractions import Fraction

import networkx as nx
import pytest
import sympy
from hypothesis import find, given
from hypothesis import strategies as st

import forests
import hopf
from forests import PlanarTree, Tree, strategies

A, B = "[]{a=1}", "[]{a=2}"


def test_a_colour_leaves_the_process_free_to_declare_its_name():
    tree = Tree.parse("ochre(t2())")
    assert tree in set(forests.rooted_trees(2, ["t2", "ochre"]))
    saved = hopf.to_json(tree)
    assert hopf.from_json(saved) is pickle.loads(pickle.dumps(tree)) is tree
    for with_frequencies in (lambda: Tree.parse("ochre(t1(k))"), lambda: hopf.graft("t1(k)", "ochre")):
        with pytest.raises(forests.TreeError, match="unknown edge kind 'ochre'"):
            with_frequencies()
    forests.declare_edge_kind("ochre", integral=True, dispersion=3)
    assert json.loads(hopf.to_json(Tree.parse("ochre(t1(k))")))["kinds"]["ochre"]["dispersion"] == 3
    assert Tree.parse("ochre(t2())") is not tree
    with pytest.raises(forests.FileFormatError, match="another kind of edge"):
        hopf.from_json(saved)


def test_a_splitting_by_decorations_is_one_by_colours():
    def strang(first, second):
        half = hopf.exact_flow(first).scaled(Fraction(1, 2))
        return half.then(hopf.exact_flow(second)).then(half)

    assert (hopf.classical_order(strang(A, B)), hopf.is_symmetric(strang(A, B), 4)) == (2, True)
    y = sympy.Symbol("y")
    series = [hopf.b_series(strang(f, g), {f: y**2, g: sympy.sin(y)}, y, 3).expand() for f, g in ((A, B), ("u", "v"))]
    assert series[0] == series[1]
    with pytest.warns(UserWarning, match="the vector field has no such part"):
        hopf.b_series(strang("u", "v"), {"U": y, "v": y}, y, 1)
    assert hopf.exact_flow(decorations={"a": [1]})("[[]{a=1, b=5}]{a=1}") == Fraction(1, 2)
    pair = hopf.Tableau.additive({A: hopf.tableau("heun"), B: hopf.tableau("explicit-midpoint")})
    assert hopf.from_json(hopf.to_json(pair)) == pair
    assert (pair.order(), len(hopf.tableau("rk4").order_conditions(3, {"a": [1, 2]}))) == (1, 2 + 4 + 14)


def test_a_character_has_the_colours_of_its_algebra():
    def wrong_on_three_nodes(tree):
        return Fraction(1, tree.density) + (tree.butcher_order == 3 and tree.decorations["a"] == 2)

    character = hopf.algebra("bck", decorations={"a": [1, 2]}).character(wrong_on_three_nodes)
    assert hopf.classical_order(character) == 2
    assert hopf.classical_order(hopf.exact_flow("t2").scaled(0).then(character)) == 2
    assert not hopf.has_order(hopf.Character(wrong_on_three_nodes), 3, decorations={"a": [1, 2]})
    assert hopf.has_order(hopf.Character(wrong_on_three_nodes), 3, decorations={"a": [1]})


def test_a_node_with_two_colours_has_no_one_tableau():
    weights = hopf.elementary_weights(hopf.Tableau.additive(dict.fromkeys([A, "[]{b=1}"], hopf.tableau("euler"))))
    with pytest.raises(forests.DomainError, match="several of the colours"):
        weights("[]{a=1, b=1}")


VALUES = [Fraction(1, 2), "Fraction(1, 3)", "1/2", (1, (Fraction(2, 3), "x₁")), 0.5]


@given(
    st.one_of(
        *(
            trees(4, ["t2", "teal"], {"w": VALUES}, {"e": VALUES})
            for trees in (strategies.rooted_trees, strategies.planar_trees)
        )
    )
)
def test_trees_and_planar_trees_survive_as_graphs(tree):
    kind = type(tree)
    assert nx.is_arborescence(tree)
    assert kind.from_networkx(nx.node_link_graph(json.loads(json.dumps(nx.node_link_data(tree))))) is tree
    assert kind.from_networkx(tree.copy()) is kind.parse(str(tree)) is hopf.from_json(hopf.to_json(tree)) is tree
    assert pickle.loads(pickle.dumps(tree)) is tree
    assert tree.nodes[1]["w"] == tree.decorations["w"]


def test_a_fraction_in_a_graph_computes_as_one():
    half = Tree.parse("[]{w=1/2}").nodes[1]["w"]
    assert (half + half, 2 * half, half < 1, float(half), str(half), sympy.S(half)) == (
        1,
        1,
        True,
        0.5,
        "1/2",
        1 / sympy.S(2),
    )


def test_the_order_of_a_planar_tree_is_never_lost_silently():
    planar = PlanarTree.parse("[[[]][]]")
    assert list(planar.edges) == [(0, 1), (1, 2), (1, 4), (2, 3)]
    for action in (forests.Forest, forests.degree, forests.multi_index, hopf.bck_coproduct):
        with pytest.raises(forests.InputError, match="order"):
            action(planar)


def test_decorations_are_mapped_and_forgotten():
    tree = Tree.parse("t2(t2{e=1}(){a=1} t2{e=1}(){a=2}){a=3}")
    assert tree.forget_decorations().symmetry_factor == tree.forget_decorations("a").symmetry_factor == 2
    assert str(tree.map_decorations(edges=lambda old: {})) == "[[]{a=1}[]{a=2}]{a=3}"
    assert Tree.parse('[]{w="x₁ − $"}').decorations == {"w": "x₁ − $"}


def test_decorating_strategies_nest():
    inner = strategies.decorated_trees(strategies.planar_trees(), nodes={"a": st.just(1)})
    tree = find(strategies.decorated_trees(inner, edges={"b": st.just(2)}), lambda _: True)
    assert (type(tree), tree.decorations, tree.edge_decorations) == (PlanarTree, {"a": 1}, {"b": 2})


def test_strategies_take_any_iterable_of_values_and_planar_factors():
    trees = strategies.planar_trees(2, decorations={"a": iter([1, 2])})
    assert find(strategies.forests(trees), lambda forest: "a=2" in str(forest)) == forests.OrderedForest(B)
