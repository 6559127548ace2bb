"""The shape that all algebras share, and the algebras of substitution, planar trees and words."""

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
from paper import CUBIC, KDV, NESTED, NLS, T2, TRUNK

import forests
import hopf
import render
from forests import Forest, OrderedForest, PlanarTree, Tensor, Tree, Word, strategies
from hopf import arborify, bck_coproduct, cem_coproduct

COLOURS = ("t2", "red")
NAMES = ["bck", "grossman-larson", "cem", "mkw", "nck", "shuffle"]


@pytest.mark.parametrize("name", NAMES)
@pytest.mark.parametrize(("colours", "degree"), [(COLOURS[:1], 4), (COLOURS, 2)])
def test_our_algebras_obey_the_axioms(name, colours, degree):
    assert hopf.check_axioms(hopf.algebra(name, colours), degree, samples=8) is None


def test_the_smallest_counterexample_is_found_and_drawn():
    wrong_product = hopf.HopfAlgebra(lambda x, y: x * y, hopf.mkw_coproduct, hopf.algebra("mkw").basis)
    found = hopf.check_axioms(wrong_product)
    assert (found.axiom, found.elements) == ("Δ(xy) = Δx·Δy", (OrderedForest("[]"),) * 2)
    assert "≠" in found._repr_mimebundle_()["image/svg+xml"]


def test_a_fault_above_the_full_search_is_found_at_random_and_then_at_its_smallest():
    def coproduct(forest):
        return bck_coproduct(forest) + (forest @ 1 if sum(t.butcher_order for t in forest) > 3 else 0)

    found = hopf.check_axioms(hopf.HopfAlgebra(lambda x, y: x * y, coproduct), degree=3)
    assert sum(tree.butcher_order for element in found.elements for tree in element) == 4


def test_term_counts_of_kauri_for_the_new_coproducts():
    assert [sum(len(cem_coproduct(t)) for t in forests.rooted_trees(n)) for n in range(1, 9)] == [
        1,
        2,
        6,
        22,
        87,
        363,
        1578,
        7041,
    ]
    assert [sum(len(hopf.mkw_coproduct(t)) for t in forests.planar_trees(n)) for n in range(1, 8)] == [
        2,
        3,
        8,
        26,
        96,
        388,
        1682,
    ]
    assert [len(set(forests.planar_trees(n))) for n in range(1, 8)] == [1, 1, 2, 5, 14, 42, 132]


@given(strategies.rooted_trees(6, COLOURS))
def test_substitution_against_brute_force(tree):
    expected, inner = Counter(), tree.integral_edges[1:]
    for cut in chain.from_iterable(combinations(inner, n) for n in range(len(inner) + 1)):
        skeleton = tree.copy()
        for parent, child in sorted(set(inner) - set(cut), key=lambda edge: -edge[1]):
            skeleton = nx.contracted_nodes(skeleton, parent, child, self_loops=False)
        expected[Tensor(skeleton, hopf.split(tree, [(0, 1), *cut])[1])] += 1
    assert dict(cem_coproduct(tree).items()) == expected


@given(strategies.rooted_trees(5, COLOURS))
def test_substitution_cointeracts_with_the_coproduct(tree):
    def both(term):
        pairs = cem_coproduct(term[0]) @ cem_coproduct(term[1])
        return pairs.apply(lambda legs: Tensor(legs[0], legs[2], legs[1] * legs[3]))

    assert cem_coproduct(tree).apply(bck_coproduct, leg=0) == bck_coproduct(tree).apply(both)


@given(strategies.planar_trees(6, COLOURS))
def test_forgetting_the_order_takes_nck_to_bck(planar):
    forgotten = hopf.nck_coproduct(planar).apply(
        lambda term: Tensor(*(Forest(*(t.to_tree() for t in leg)) for leg in term))
    )
    assert forgotten == bck_coproduct(planar.to_tree())


def test_an_example_of_mkw_by_hand():
    delta = hopf.mkw_coproduct("[[][[]]]")
    assert len(delta) == 6
    assert [delta[key] for key in ("[[]] ⊗ [] []", "[] ⊗ [] [[]]", "[] ⊗ [[]] []", "[[]] ⊗ [[]]")] == [2, 1, 0, 0]


@given(strategies.forests(st.one_of(strategies.rooted_trees(4, COLOURS), strategies.duhamel_trees(max_integrals=3)), 2))
def test_arborification_is_a_morphism(forest):
    words = arborify(forest)
    assert hopf.deconcatenation(words) == bck_coproduct(forest).apply(arborify, leg=0).apply(arborify, leg=1)
    assert words == hopf.shuffle(arborify(Forest(*forest[:1])), arborify(Forest(*forest[1:])))
    assert sum(words.values()) * math.prod(t.density for t in forest) == math.factorial(
        sum(t.butcher_order for t in forest)
    )


@settings(max_examples=12)
@given(st.sampled_from([NLS, KDV]), st.data())
def test_the_integral_of_a_tree_is_that_of_its_words(equation, data):
    tree = data.draw(strategies.duhamel_trees(equation, max_integrals=3))
    values = data.draw(st.lists(st.integers(-2, 3), min_size=7, max_size=7))
    point = {**dict(zip(sorted(tree.frequency.free_symbols, key=str), values)), hopf.s: sympy.Rational(1, 3)}
    difference = hopf.exact_integral(equation)(tree) - hopf.iterated_integral(equation)(arborify(tree))
    assert abs(sympy.S(difference).subs(point).evalf(40, chop=True)) < 1e-25


def test_the_letters_of_a_duhamel_tree_are_its_pieces():
    assert arborify(NESTED) == arborify(T2) == Word(TRUNK, CUBIC) != Word(CUBIC, TRUNK)


@pytest.mark.parametrize(
    "value",
    [
        PlanarTree.parse("red([[]] [])"),
        OrderedForest("[[]]", "[]"),
        Word(CUBIC, "red()"),
        hopf.mkw_coproduct("[[[]][]]"),
        bck_coproduct(NESTED).apply(arborify, leg=1),
        OrderedForest("[[]]", "[]") @ Word("[]"),
    ],
    ids=repr,
)
def test_new_values_print_draw_and_save(value):
    for clone in (hopf.from_json(hopf.to_json(value)), pickle.loads(pickle.dumps(value))):
        assert (clone, repr(clone)) == (value, repr(value))
    assert "<svg" in value._repr_mimebundle_()["image/svg+xml"]


def test_a_planar_tree_is_drawn_in_its_order():
    left, right = (render.draw(PlanarTree.parse(text)).tikz() for text in ("[[[]][]]", "[[][[]]]"))
    assert left != right
    assert Word("[]") != Forest("[]") != OrderedForest("[]")


@given(strategies.planar_trees(colours=COLOURS))
def test_level_sequences_and_nested_lists(planar):
    tree = planar.to_tree()
    assert PlanarTree.from_nested(planar.nested(COLOURS), COLOURS) is planar
    assert Tree.from_nested(planar.nested(COLOURS), COLOURS) is Tree.from_nested(tree.nested(COLOURS), COLOURS) is tree
    plain = PlanarTree.from_level_sequence(planar.level_sequence(0))
    assert plain.to_tree().level_sequence() >= plain.level_sequence()
    assert Tree.from_level_sequence(tree.level_sequence()) is plain.to_tree()
    assert tree.butcher_order == planar.butcher_order == len(tree) - 1


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: hopf.mkw_coproduct(Tree.parse("[[]]")), "takes planar trees"),
        (lambda: bck_coproduct(PlanarTree.parse("[[]]")), "to_tree"),
        (lambda: cem_coproduct(CUBIC), "classical trees"),
        (lambda: PlanarTree.parse(str(CUBIC)), "classical trees"),
        (lambda: Word("t1(k)"), "starts with an integral"),
        (lambda: hopf.iterated_integral(NLS)(Word(NESTED)), "one integral"),
        (lambda: Word("[]") * Forest("[]"), "cannot multiply"),
        (lambda: Tree.from_level_sequence([1, 3]), "at most one above"),
        (lambda: Tree.from_nested([[], 1]), "no colour number 1"),
        (lambda: hopf.algebra("mkw").character(lambda x: 1), "no character"),
        (lambda: hopf.exact_flow() * hopf.algebra("nck").character(lambda t: 1), "different algebras"),
        (lambda: hopf.exact_flow().exp(), "value 0 on 𝟏"),
        (lambda: forests.planar_trees(40), "above the limit"),
        (lambda: cem_coproduct("[" * 200 + "]" * 200), "above the limit"),
        (lambda: hopf.check_axioms(hopf.algebra("bck"), 12), "above the limit"),
    ],
)
def test_a_map_outside_its_domain_is_refused(call, message):
    with pytest.raises(forests.ForestsError, match=message):
        call()


@pytest.mark.parametrize("name", ["bck", "cem", "nck"])
def test_the_calculus_of_characters(name):
    algebra = hopf.algebra(name, COLOURS)
    a = algebra.character(lambda tree: Fraction(len(str(tree)), 1 + len(tree.children)))
    odd, even = a.odd_even()
    pairs = [
        (a.log().exp(), a),
        (a**3, a * a * a),
        (a**-2 * a**2, a**0),
        ((a ** Fraction(1, 2)) ** 2, a),
        ((a**2).log(), 2 * a.log()),
        (even * odd, a),
        (odd.adjoint(), odd),
        (even.scaled(-1), even),
        (pickle.loads(pickle.dumps(a.inverse())), algebra.form(a).inverse()),
        ((a - a / 2) * (a + a), a * a),
    ]
    for x in algebra.basis(3)[::5]:
        assert [first(x) for first, _ in pairs] == [second(x) for _, second in pairs]


def test_a_character_of_the_shuffle_algebra():
    shuffle = hopf.algebra("shuffle", COLOURS)
    line = shuffle.character(
        lambda word: Fraction(math.prod(2 if x.kind == "red" else 1 for x in word), math.factorial(len(word)))
    )
    assert [line.log()(word) for word in ("[]", "red()", "[] red()")] == [1, 2, 0]
