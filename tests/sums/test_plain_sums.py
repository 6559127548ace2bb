"""What a plain sum takes its terms to be."""

import pytest
import sympy

import forests
import hopf
from forests import Forest, LinearCombination, OrderedForest, PlanarTree, Tensor, Tree, Word

DOT, LADDER, CHERRY = map(Tree.parse, ("[]", "[[]]", "[[][]]"))


def test_a_forest_equals_its_one_tree_and_the_empty_one_equals_one():
    planar = PlanarTree.parse("[]")
    assert [(left == 1, right == DOT, right != DOT) for left, right in hopf.bck_coproduct(DOT)] == [
        (False, False, True),
        (True, True, False),
    ]
    assert (OrderedForest(planar) == planar, OrderedForest() == 1, Word() == 1) == (True, True, True)
    assert Forest(DOT) not in (planar, 1, Forest(DOT, DOT), Word(DOT))
    assert DOT * LADDER != DOT @ LADDER != DOT * LADDER
    assert Forest() not in (0, 2, DOT)
    assert hopf.algebra("bck").form(lambda x: int(x == DOT)).exp()(LADDER) * 2 == 1


def test_a_slice_is_of_the_kind_that_it_was_cut_from_and_is_still_a_tuple():
    forest, ordered = Forest(DOT, LADDER, CHERRY), OrderedForest("[]", "[[]]")
    assert LinearCombination(ordered).apply(lambda x: x[::-1]) == OrderedForest("[[]]", "[]")
    assert LinearCombination(forest).apply(lambda x: x[:1] + x[2:]) == Forest(forest[0], forest[2])
    assert forest[:1] + forest[1:] == tuple(forest)
    index = forests.multi_index(DOT)
    assert LinearCombination(index @ DOT).apply(lambda legs: legs[::-1]) == DOT @ index


def test_names_are_values_and_other_text_is_notation():
    assert list(LinearCombination({"ab": 1, "a1": 1, ("x0", "x1"): 1, "": 1})) == ["ab", "a1", ("x0", "x1"), ""]
    assert LinearCombination({"Xi": 1}) == Tree.parse("Ξ")
    assert str(Tensor("", "a")) == "'' ⊗ a"
    assert len(hopf.bck_coproduct('[[]{w="a@b ⊗ c"}]')) == 3


def test_mixed_kinds_are_told_apart_in_print():
    assert str(LADDER - PlanarTree.parse("[[]]")) == "Forest.parse('[[]]') - OrderedForest.parse('[[]]')"


@pytest.mark.parametrize("x", [sympy.Symbol("q"), sympy.sqrt(2), sympy.exp(sympy.Symbol("q"))], ids=str)
def test_fractions_that_cancel_leave_no_term(x):
    assert len(DOT * (x**2 - 1) / (x - 1) - DOT * (x + 1)) == 0
    assert len(DOT * (x**2 + 1) / (x - 1) - DOT * (x + 1)) == 1


def test_symmetry_factors_make_concatenation_dual_to_deconcatenation():
    a = Word(DOT)
    assert hopf.pairing(a * a, a * a) == hopf.pairing(a @ a, hopf.deconcatenation(a * a)) == 1
    assert hopf.pairing("[[][]]", PlanarTree.parse("[[][]]")) == 1
    index = forests.multi_index(CHERRY)
    assert (hopf.pairing(index, index), hopf.pairing(index * index, index * index)) == (2, 8)
    assert Word(LADDER, DOT).degree == 3
