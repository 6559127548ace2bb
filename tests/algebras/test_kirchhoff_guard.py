"""An operation gives zero where it would make a tree that breaks Kirchhoff's law."""

import pytest

import hopf
from forests import Forest

LEAVES = "t1*(k1) t1(k2)"


@pytest.mark.parametrize("frequency", ["-k1+k2", "k1-k2", "k1+k2", "k2", "0"])
@pytest.mark.parametrize(("edge", "signed_sum"), [("t2", "-k1+k2"), ("t2*", "k1-k2")])
def test_a_new_node_must_carry_the_signed_sum_of_its_children(edge, signed_sum, frequency):
    grafted = hopf.graft(LEAVES, "t2", conjugate=edge == "t2*", frequency=frequency)
    assert grafted == (Forest.parse(f"{edge}({LEAVES})") if frequency == signed_sum else 0)


def test_a_new_leaf_may_carry_any_frequency():
    assert hopf.graft(Forest(), "t1", frequency="k1+k2") == Forest.parse("t1(k1+k2)")


def test_trees_without_frequencies_are_not_bound_by_the_law():
    assert hopf.graft("[] []", "t2") == Forest.parse("[[][]]")


def test_a_node_and_its_children_have_frequencies_all_or_none():
    assert hopf.graft("[]", "t2", frequency="k1") == 0
    assert hopf.graft(Forest.parse("t1(k1)") * Forest.parse("[]"), "t2", frequency="k1") == 0
    assert hopf.pre_lie("[]", "t2(k1)") == 0
    assert hopf.pre_lie("t2(k1)", "[]") == 0


def test_a_branch_goes_only_on_the_leaf_with_its_frequency():
    assert hopf.pre_lie("t2(t1(k1) t1(k2))", "t2(k1)") == Forest.parse("t2(t1(t2(k1)) t1(k2))")
    assert hopf.pre_lie("t2(t1(k1) t1(k2))", "t2(k3)") == 0
