"""Sums that know their algebra: their operators, their text, and forms whose values they are."""

import math
import operator
import pickle
from fractions import Fraction

import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st

import forests
import hopf
from forests import Forest, LinearCombination, OrderedForest, Tree, Word, strategies

BCK, GL, MKW, NCK = map(hopf.algebra, ("bck", "grossman-larson", "mkw", "nck"))
DOT, LADDER = Tree.parse("[]"), Tree.parse("[[]]")
q, z = sympy.symbols("q z")
RATIONAL = [1, -1, 2, Fraction(-3, 4), q, -q, q + 1, -q - z, 1 / (1 - q), q**-2, sympy.Symbol("lambda")]
OTHERS = [2**q, sympy.I * q / 2, sympy.sqrt(2) - 1, sympy.exp(sympy.I * z) * sympy.pi, sympy.binomial(q, z) * sympy.E]
COEFFICIENTS = st.sampled_from(RATIONAL + OTHERS)
TERMS = st.one_of(
    strategies.forests(strategies.rooted_trees(3, ["t2", "teal"], {"w": [None, -1, "a + b", (1, "⊗")]})),
    strategies.duhamel_trees(max_integrals=1),
    st.sampled_from(["1", "t1(-k1+k2)"]),
)


@given(
    st.integers(1, 3).flatmap(lambda legs: st.lists(st.tuples(st.tuples(*[TERMS] * legs), COEFFICIENTS), max_size=3))
)
def test_an_algebra_reads_whatever_a_sum_prints(terms):
    x = LinearCombination((legs if len(legs) > 1 else legs[0], c) for legs, c in terms)
    assert BCK(str(BCK(x))) == x
    assert BCK(f"({x})" if str(x).lstrip("-").isidentifier() else str(x)) == x


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("2[[]]+[]", 2 * LADDER + DOT),
        ("2*[[]] − 1/2 * []", 2 * LADDER - DOT / 2),
        ("-[]-[[]]", -DOT - LADDER),
        ("[]⊗1+1⊗[]", DOT @ 1 + 1 @ DOT),
        ("q^2 ([] - 2 [[]]) @ 3 []", 3 * q**2 * (DOT - 2 * LADDER) @ DOT),
        ("q + []", q + DOT),
        ("2 teal() []", 2 * DOT * Tree.parse("teal()")),
    ],
)
def test_a_sum_may_be_typed_loosely(text, expected):
    assert BCK(text) == expected


def test_a_symbol_that_looks_like_an_element_prints_in_brackets():
    indices = hopf.algebra("multi-index")
    elements = [sympy.Symbol("z1") * indices("z0"), sympy.Symbol("Xi") + BCK(DOT), sympy.Symbol("a_{1}") * BCK(DOT)]
    assert list(map(str, elements)) == ["(z1) z0", "(Xi) + []", "a_{1} []"]
    assert [x.algebra(str(x), z1=sympy.Symbol("z1")) for x in elements] == elements
    for text in ("(z1) z0", "z0*z0"):
        with pytest.raises(forests.ParseError, match="is a basis element"):
            indices(text)
    assert indices("z0 ⊗ (z0 + z0)") == 2 * indices("z0") @ indices("z0")


def test_a_power_is_bounded_as_a_whole():
    with forests.limits(terms=20_000), pytest.raises(forests.LimitError, match="work on the power"):
        GL(DOT) ** 30


def test_names_in_coefficients_can_be_given():
    positive, f, odd = sympy.Symbol("q", positive=True), sympy.Function("f"), sympy.Symbol("c[Ξ I(Ξ)]")
    x = f(positive).diff(positive) * BCK(DOT) + odd * LADDER
    assert BCK(str(x), q=positive, f=f, **{odd.name: odd}) == x
    assert BCK("q [] + q", q=2) == 2 * DOT + 2


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("2 [[]", "ends too early"),
        ("[] + ", "missing"),
        ("", "missing"),
        ("ladder", "no element of the basis"),
        ("[] + ladder", "no element of the basis"),
        ("[]^2", "write the tree several times"),
        ("0.5 []", "exact"),
        ("t3(k1) []", "unknown edge kind"),
        ("f(q) []", "add the keyword f="),
        ("1/0 []", "not finite"),
        ("9^9^9 []", "too large"),
        ("factorial(10^9) []", "not worked out"),
        ("[] ⊗ [] + []", "legs"),
        ("q.real []", "unexpected"),
    ],
)
def test_bad_text_is_refused(text, message):
    with pytest.raises(forests.InputError, match=message):
        BCK(text)


def test_plain_operands_are_taken_into_the_algebra_in_their_order():
    x, expected = GL(LADDER), hopf.grossman_larson
    for plain in (DOT, Forest(DOT), LinearCombination(DOT), "[]"):
        assert (plain * x, x * plain) == (expected(DOT, LADDER), expected(LADDER, DOT))
        assert all(value.algebra is GL for value in (plain + x, x - plain, plain - x, plain @ x, x @ plain))
    assert (DOT @ DOT) * (x @ x) == expected(DOT, LADDER) @ expected(DOT, LADDER)
    assert sum(map(GL, GL.basis(6))) * DOT == expected(sum(GL.basis(6)), DOT)


def test_plain_sums_and_free_functions_keep_their_meaning():
    x = MKW("[]")
    assert (x * x, LinearCombination(x) * LinearCombination(x)) == (MKW("2 [] []"), OrderedForest("[]", "[]"))
    for plain in (MKW.antipode("[]"), MKW.product("[]", "[]"), hopf.nck_coproduct(x), hopf.nck_coproduct(2 * x)):
        assert type(plain) is LinearCombination


@pytest.mark.parametrize(
    "action",
    [
        lambda x, y: x + y,
        lambda x, y: x * y,
        lambda x, y: x - 0 * y,
        lambda x, y: x.coproduct() * y.coproduct(),
        lambda x, y: (x @ y).multiply_legs(),
        lambda x, y: x.algebra(y),
        lambda x, y: x.apply(y.algebra.antipode),
        lambda x, y: (x @ y).apply(lambda legs: legs[::-1]),
        lambda x, y: x.algebra.antipode(y),
        lambda x, y: (x + 1).apply(lambda forest: y if forest else x),
    ],
)
@pytest.mark.parametrize("other", [GL, hopf.algebra("bck", decorations={"a": [1]})], ids=repr)
def test_mixing_algebras_is_refused(action, other):
    assert BCK("[]") != other("[]")
    with pytest.raises(forests.DomainError, match="different algebras"):
        action(BCK("[]"), other("[]"))


def test_each_leg_keeps_its_algebra():
    both = BCK("[]") @ GL("[]")
    assert both**2 == (DOT * DOT) @ (DOT * DOT + LADDER)
    assert BCK("[[]]").coproduct().apply(GL, leg=1).algebras == (BCK, GL)
    assert both.apply(lambda _: 3, leg=0).algebras == (GL,)
    assert both.apply(lambda legs: GL(legs[1]) @ BCK(legs[0])) == GL("[]") @ BCK("[]")
    assert BCK("[]").apply(lambda _: GL(0)) == GL(0)
    assert LinearCombination(DOT).apply(GL) * DOT == DOT * DOT + LADDER
    words = BCK("[[]]").apply(hopf.arborify)
    assert (type(words), words) == (LinearCombination, Word("[]", "[]"))


def test_coefficients_are_looked_up_as_the_algebra_reads():
    assert MKW("[[][[]]]").coproduct()["[[]] ⊗ [] []"] == 2
    assert hopf.algebra("cem")("3 [[]]")["[] [[]]"] == 3


def test_the_eulerian_idempotent_of_grossman_larson_projects_on_trees():
    for identity in (GL.form(GL), GL.form(LinearCombination)):
        images = [GL(identity.log()(forest)) for forest in GL.basis(3)]
        assert all(x.coproduct() == x @ 1 + 1 @ x for x in images)
        assert identity.log()("[] []") == -LADDER
        assert "[] ↦ []" in repr(identity)
        assert identity._repr_latex_() is None


def test_characters_whose_values_do_not_commute():
    """Their convolutions are no characters, so they must equal those of the same maps taken as plain forms."""
    for character in (NCK.character(NCK), NCK.character(LinearCombination)):
        form = NCK.form(NCK)
        assert character.inverse()("[] [[]]") == NCK.antipode("[] [[]]")
        for derive in (lambda f: f * f, lambda f: f.log(), lambda f: (f * f).inverse(), lambda f: f.log().exp()):
            assert [derive(character)(x) for x in NCK.basis(3)] == [derive(form)(x) for x in NCK.basis(3)]


def test_a_character_needs_no_generator_in_the_lowest_degrees():
    def words(weight):
        return [Word(f"[]{{w={w}}}") * rest for w in (3, 5) if w <= weight for rest in words(weight - w)] or (
            [] if weight else [Word()]
        )

    def weight(word):
        return sum(letter.decorations["w"] for letter in word)

    H = hopf.HopfAlgebra(hopf.shuffle, hopf.deconcatenation, words, weight)
    assert H.character(lambda word: Fraction(1, math.factorial(len(word))))(words(6)[0]) == Fraction(1, 2)
    with pytest.raises(forests.DomainError, match="no character"):
        H.character(lambda word: 1)


def test_a_character_is_never_multiplied_over_what_is_no_product():
    def product(x, y):
        return 2 * x * y if x.degree + y.degree == 3 and x and y else x * y

    character = hopf.HopfAlgebra(product, hopf.bck_coproduct).character(lambda tree: 1)
    assert character("[] []") == 1
    with pytest.raises(forests.DomainError, match="free=False"):
        character("[] [[]]")
    whole = hopf.HopfAlgebra(operator.mul, hopf.bck_coproduct, free=False).character(lambda forest: 2**forest.degree)
    assert whole("[] [[]]") == 8


def test_a_subclass_may_override_a_verb():
    class Opposite(hopf.HopfAlgebra):
        def coproduct(self, x):
            return super().coproduct(x).apply(lambda legs: legs[::-1])

    class Broken(Opposite):
        def antipode(self, x):
            return 2 * super().antipode(x)

    H = pickle.loads(pickle.dumps(Opposite(operator.mul, hopf.bck_coproduct)))
    convolution = H.character(lambda tree: tree.density) * H.character(lambda tree: 1)
    assert convolution("[[][]]") == 1 + 2 * 1 + 1 + 3
    assert hopf.check_axioms(H, 3, 0) is None
    assert hopf.check_axioms(Broken(operator.mul, hopf.bck_coproduct)).axiom == "the left antipode"


def test_algebras_with_different_gradings_differ():
    def graded(step):
        return hopf.HopfAlgebra(
            operator.mul,
            hopf.bck_coproduct,
            lambda n: [] if n % step else BCK.basis(n // step),
            lambda x: step * x.degree,
        )

    assert graded(1) != graded(2)
    assert (graded(2).character(len) * graded(2).character(len))("[]") == 4
    with pytest.raises(forests.DomainError, match="different algebras"):
        (graded(1).character(len) * graded(2).character(len))("[]")
