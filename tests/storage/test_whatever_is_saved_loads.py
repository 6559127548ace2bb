"""Every sum that the toolkit returns can be saved, and whatever is saved loads as the same value."""

import pytest
import sympy
from hypothesis import example, given
from hypothesis import strategies as st

import forests
import hopf
from forests import SPDE, LinearCombination, Tree

NODE, A = Tree.parse("[]"), sympy.Symbol("a")


def reloaded(value):
    return hopf.from_json(hopf.to_json(value).encode())


def test_the_sums_of_the_algebra_of_multi_indices():
    algebra = hopf.algebra("multi-index")
    for x in (x for degree in range(5) for x in algebra.basis(degree)):
        for value in (x, algebra.coproduct(x), algebra.antipode(x), algebra.product(x, x)):
            assert reloaded(value) == value


@pytest.mark.parametrize("text", ["u_t = Δu + f(u) ξ + g(u) u_x^2", "u_t = Δu + f(u^2, u + 1) ξ"])
def test_the_sums_of_an_spde(text):
    structure = hopf.RegularityStructure(spde := SPDE(text, 1))
    sums = [structure.renormalise(tree, structure.bphz) for tree in spde.negative_trees()[:12]]
    sums += [LinearCombination(structure.counterterms(by_multi_index=choice)) for choice in (False, True)]
    assert list(map(reloaded, sums)) == sums
    assert sympy.latex(reloaded(structure.constant("Ξ") * NODE)[NODE]) == r"c_{\dtree{[xi]}}"


@pytest.mark.parametrize("equation", [forests.zakharov(), forests.good_boussinesq()], ids=str)
def test_the_paired_trees_of_waves_with_modes_at_rest(equation):
    paired = list(forests.paired_trees(equation, 2))
    assert list(map(reloaded, paired)) == paired


@pytest.mark.parametrize("coefficient", [lambda: 2**20000, lambda: sympy.Rational(-1, 3) ** 20001, lambda: A**2000])
def test_large_coefficients(coefficient):
    assert reloaded(coefficient() * NODE)[NODE] == coefficient()


def test_what_could_not_be_loaded_is_not_saved():
    with pytest.raises(forests.FileFormatError, match="too large to be loaded"):
        hopf.to_json(sympy.sqrt(2**4000 * A + 1) * NODE)


def test_a_tree_that_has_grown_past_the_limit_on_depth():
    with forests.limits(depth=2100):
        deep = Tree.parse("[" * 2100 + "]" * 2100)
    assert reloaded(deep) is deep


VALUES = st.recursive(
    st.text(st.characters()) | st.integers() | st.fractions() | st.floats(allow_nan=False, allow_infinity=False),
    lambda inner: st.lists(inner, max_size=3).map(tuple),
)


@given(st.text(min_size=1).filter(lambda name: name not in "rm"), VALUES)
@example("w", "1" * 5000)
@example("w", 10**4000)
@example("\u1100\u1161", "\u1100\u1161 ⊗ \x7f")  # Normalisation would join the two letters.
def test_any_decoration(name, value):
    (tree,) = forests.rooted_trees(1, decorations={name: [value]})
    assert reloaded(tree @ tree) == tree @ tree
    assert reloaded(tree).decorations == {name: value}


def test_a_multi_index_in_any_order():
    assert reloaded(index := forests.MultiIndex(((2, 0, 0), (0,)))) == index == forests.multi_index("[] [[][]]")
