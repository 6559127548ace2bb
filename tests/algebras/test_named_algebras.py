"""Every verb on every named algebra, with and without decorations."""

import math
import pickle
from collections import Counter
from fractions import Fraction
from itertools import chain, combinations

import networkx as nx
import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st

import forests
import hopf
import render
from forests import Forest, LinearCombination, Tensor, Tree, strategies

NAMES = ["bck", "grossman-larson", "cem", "mkw", "nck", "shuffle", "multi-index"]
ALPHABETS = {
    "plain": {},
    "coloured": {"colours": ["t2", "mauve"]},
    "decorated": {"decorations": {"a": [1, "x - y ⊗ z"]}},
    "typed": {"edge_decorations": {"e": [1, 2]}},
}
CASES = [(name, how) for name in NAMES for how in ALPHABETS if how != "typed" or name not in NAMES[-2:]]
TYPES = ALPHABETS["typed"]
q = sympy.Symbol("q")


@pytest.mark.parametrize(("name", "how"), CASES)
def test_every_verb(name, how):
    H = hopf.algebra(name, **ALPHABETS[how])
    x = H(H.basis(1)[-1]) - q / (q + 1) * H(H.basis(2)[-1])
    y = H({H.basis(1)[0]: Fraction(2, 3), H.basis(2)[0]: -1, H.unit: 5})
    assert hopf.check_axioms(H, 3, samples=0 if ALPHABETS[how] else 4) is None

    assert (x * y).coproduct() == x.coproduct() * y.coproduct()
    assert (x * y).antipode() == y.antipode() * x.antipode()
    assert (x.counit(), y.counit(), (y**2).counit(), y**0) == (0, 5, 25, 1)
    assert (x @ y).multiply_legs() == x * y
    assert y.coproduct().apply(H.antipode, leg=0).multiply_legs() == 5
    assert y.coproduct().apply(H.counit, leg=1) == y
    assert x.coproduct().apply(H.coproduct, leg=0) == x.coproduct().apply(H.coproduct, leg=1)
    assert [H.degree(element) for n in range(4) for element in H.basis(n)[-1:]] == [0, 1, 2, 3]
    assert hopf.pairing(y, H.basis(1)[0]) == Fraction(2, 3)

    for value in (x, y, y.coproduct(), x @ y @ x, 0 * x, q * H(1)):
        assert H(str(value)) == value
        for clone in (hopf.from_json(hopf.to_json(value)), pickle.loads(pickle.dumps(value))):
            assert (type(clone), clone.algebras, clone) == (hopf.Element, value.algebras, value)
    assert "tikzpicture" in render.draw(y.coproduct()).tikz()

    identity = H.form(H)
    on_generators = H.form(lambda element: int(H.degree(element) == 1))
    character = on_generators.exp()
    for element in H.basis(3)[:: 1 + len(H.basis(3)) // 4]:
        assert identity.inverse()(element) == H.antipode(element)
        assert H(H.form(lambda basis: basis).log().exp()(element)) == element
        assert character.log()(element) == 0
    assert sympy.cancel(character(x * y) - character(x) * character(y)) == 0
    counit = H.character(lambda _: 0)
    assert ((counit * character)(y), counit.inverse()(y)) == (character(y), 5)


@pytest.mark.parametrize(
    ("name", "x", "y", "product", "square"),
    [
        ("bck", "[[][]]", "[[][]]", "[[][]] [[][]]", 8),
        ("grossman-larson", "[[]]", "[]", "[] [[]] + [[][]] + [[[]]]", 1 + 2 + 1),
        ("cem", "[[]] []", "[[]]", "[[]] [[]]", 2),
        ("mkw", "[] [[]]", "[]", "2 [] [] [[]] + [] [[]] []", 4 + 1),
        ("nck", "[[][]]", "[]", "[[][]] []", 1),
        ("shuffle", "[]", "[] []", "3 ⟨[] [] []⟩", 9),
        ("multi-index", "z0^2 z2", "z0", "z0 · z0^2 z2", 2),
    ],
)
def test_products_and_pairings_worked_out_directly(name, x, y, product, square):
    H = hopf.algebra(name)
    assert (H(x) * H(y), hopf.pairing(H(product), H(product))) == (H(product), square)


@pytest.mark.parametrize(
    ("name", "how", "dimensions"),
    [
        ("bck", "decorated", [1, 2, 7, 26, 107]),  # OEIS A000151.
        ("bck", "typed", [1, 1, 3, 10, 39]),  # Its Euler transform, as that sequence also counts the typed trees.
        ("nck", "decorated", [1, 2, 8, 40, 224]),
        ("mkw", "typed", [1, 1, 3, 13, 67]),
        ("shuffle", "coloured", [1, 2, 4, 8, 16]),
    ],
)
def test_dimensions(name, how, dimensions):
    H = hopf.algebra(name, **ALPHABETS[how])
    assert [len(set(H.basis(n))) for n in range(5)] == [len(H.basis(n)) for n in range(5)] == dimensions


@given(strategies.rooted_trees(5, decorations={"a": [1, 2]}, **TYPES))
def test_typed_cuts_against_networkx(tree):
    def forest_of(graph):
        parts = map(graph.subgraph, nx.weakly_connected_components(graph))
        return Forest(*(Tree.from_networkx(part, names_in(part)) for part in parts))

    def names_in(part):
        return ["a", "e"] if part.edges else ["a"]

    graph = nx.DiGraph()
    graph.add_nodes_from((node, {"a": a}) for node, a in tree.nodes(data="a") if node)
    graph.add_edges_from((parent, child, {"e": e}) for parent, child, e in tree.edges(data="e") if parent)
    expected = Counter()
    for trunk in chain.from_iterable(combinations(graph, size) for size in range(len(graph) + 1)):
        if all(set(graph.predecessors(node)) <= set(trunk) for node in trunk):
            expected[Tensor(forest_of(graph.subgraph(trunk)), forest_of(graph.subgraph(set(graph) - set(trunk))))] += 1
    H = hopf.algebra("bck", decorations={"a": [1, 2]}, **TYPES)
    assert dict(H(tree).coproduct().items()) == expected


@pytest.mark.parametrize("how", ALPHABETS)
@settings(max_examples=8)
@given(data=st.data())
def test_grossman_larson_is_dual_to_bck(how, data):
    dual, H = (hopf.algebra(name, **ALPHABETS[how]) for name in ("grossman-larson", "bck"))
    x, y = (dual(data.draw(st.sampled_from(H.basis(degree)))) for degree in (2, 2))
    assert [hopf.pairing(x * y, z) for z in H.basis(4)] == [hopf.pairing(x @ y, H.coproduct(z)) for z in H.basis(4)]


def test_decorated_multi_indices_are_those_of_the_decorated_trees():
    alphabet = {"colours": ["t2", "mauve"], "decorations": {"a": [1, 2]}}
    indices = forests.multi_indices(3, **alphabet)
    assert set(indices) == set(map(forests.multi_index, forests.rooted_trees(3, **alphabet)))
    assert all(forests.MultiIndex.parse(str(index)) == index for index in indices)
    source, target = (hopf.algebra(name, ["t2", "mauve"]) for name in ("multi-index", "bck"))
    assert hopf.check_morphism(hopf.embed_multi_index, source, target, 3) is None


def test_forgetting_decorations_is_a_morphism_and_b_plus_a_cocycle():
    for name in ("bck", "nck"):
        H = hopf.algebra(name, decorations={"a": [1, 2]})
        assert hopf.check_morphism(lambda x: x.forget_decorations(), H, hopf.algebra(name), 3) is None
        for forest in H.basis(2):
            tree = forest.b_plus(decorations={"a": 2})
            assert (tree.b_minus(), tree.decorations) == (forest, {"a": 2})
            on_trunks = H(forest).coproduct().apply(lambda trunk: trunk.b_plus("[]{a=2}"), leg=0)
            assert H(tree).coproduct() == on_trunks + 1 @ H(tree)


def test_the_single_node_is_the_unit_of_cem():
    cem = hopf.algebra("cem")
    assert (cem("[] []"), cem.counit("[]"), cem.antipode("[]"), cem.degree("[]")) == (1, 1, 1, 0)
    assert cem.character(lambda tree: 7)("[] [[]]") == 7
    assert hopf.check_comodule(cem, hopf.cem_coproduct, forests.rooted_trees(4)) is None


@pytest.mark.parametrize("text", ["u_t = Δu + f(u) ξ", "u_t = Δu + u_x^2 + ξ", "u_t = Δu + v ξ; v_t = Δv + u ξ"])
def test_the_positive_part_of_a_regularity_structure(text):
    structure = hopf.RegularityStructure(forests.SPDE(text, 1))
    assert hopf.check_axioms(structure, 3, samples=6) is None
    T = structure.algebra
    x = sum(map(T, T.basis(3)))
    assert x.antipode() == structure.antipode(LinearCombination(x)) != -x
    assert x * T("X_x") == structure.product(LinearCombination(x), "X_x")
    assert hopf.from_json(hopf.to_json(x)) == pickle.loads(pickle.dumps(x)) == x


@pytest.mark.parametrize(
    ("action", "message"),
    [
        (lambda: hopf.algebra("mkw", decorations={"a": [1, 2]})("[]{a=3}"), "no other colours or decorations"),
        (lambda: hopf.algebra("multi-index", ["red"])("z0"), "no other colours or decorations"),
        (lambda: hopf.algebra("shuffle", **TYPES), "has no edges"),
        (lambda: hopf.algebra("bck", "red"), "a list of one or more names"),
        (lambda: hopf.algebra("bck", decorations={"a": "xy"}), "a list of values"),
        (lambda: hopf.algebra("multi-index")("z1"), "no tree has the multi-index"),
        (lambda: hopf.algebra("bck", decorations={"a": [1]}).coproduct("[]{a=3}"), "no other colours or decorations"),
        (lambda: hopf.algebra("bck", **TYPES)("[[]]"), "an edge of another type"),
        (lambda: hopf.classical_order(hopf.algebra("nck").character(math.prod)), "character of bck"),
        (lambda: hopf.exact_flow() * hopf.algebra("bck", **TYPES).character(len), "different algebras"),
    ],
)
def test_misuse_is_refused(action, message):
    with pytest.raises(forests.InputError, match=message):
        action()
