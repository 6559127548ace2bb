"""A basis of the user's own: declared as a BasisElement, or as values to which no shortcut applies."""

import operator
import re
import runpy
from dataclasses import dataclass
from itertools import combinations, permutations, product
from math import comb
from pathlib import Path

import pytest
import sympy

import forests
import hopf
import render
from forests import BasisElement, LinearCombination, Tensor, Tree

SCRIPT = Path(__file__).parents[2] / "examples" / "loday_ronco.py"
EXAMPLE = runpy.run_path(str(SCRIPT))
LODAY_RONCO, join, LEAF = EXAMPLE["H"], EXAMPLE["join"], EXAMPLE["LEAF"]
QSYM = runpy.run_path(str(SCRIPT.with_name("quasi_symmetric.py")))["qsym"]


def shape_of(permutation):
    if not permutation:
        return LEAF
    top = permutation.index(max(permutation))
    return join(shape_of(permutation[:top]), shape_of(permutation[top + 1 :]))


def standardised(text):
    return "".join(str(1 + sorted(text).index(digit)) for digit in text)


def convolution(x, y):
    """The permutations whose start has the pattern of x, and whose end that of y."""
    digits = "123456789"[: len(x) + len(y)]
    found = {}
    for first in combinations(digits, len(x)):
        rest = [digit for digit in digits if digit not in first]
        found["".join([*(first[int(i) - 1] for i in x), *(rest[int(i) - 1] for i in y)])] = 1
    return found


def split_by_values(x):
    cuts = (([d for d in x if int(d) <= n], [d for d in x if int(d) > n]) for n in range(len(x) + 1))
    return {(standardised(low), standardised(high)): 1 for low, high in cuts}


PERMUTATIONS = hopf.HopfAlgebra(
    convolution, split_by_values, lambda n: map("".join, permutations("123456789"[:n])), len, name="permutations"
)


def test_loday_and_ronco_embed_their_algebra_in_that_of_permutations():
    def with_that_shape(tree):
        return {text: 1 for text in PERMUTATIONS.basis(tree.degree) if shape_of(text) == tree}

    assert hopf.check_axioms(PERMUTATIONS, 3, samples=3) is None
    assert hopf.check_morphism(with_that_shape, LODAY_RONCO, PERMUTATIONS) is None


def test_the_example():
    source, packages = SCRIPT.read_text(encoding="utf-8"), {"forests": forests, "hopf": hopf, "render": render}
    assert len(source.splitlines()) <= 150
    assert all(
        name in packages[package].__all__ for package, name in re.findall(r"\b(forests|hopf|render)\.(\w+)", source)
    )
    x = LODAY_RONCO("2 ((. .) .) - (. (. .)) + 3 .")
    assert hopf.check_axioms(LODAY_RONCO) is None
    assert (hopf.pairing(x, x), x.counit()) == (14, 3)
    for value in (x, x.coproduct(), LinearCombination(x), join(LEAF, LEAF), LEAF @ LEAF):
        assert hopf.from_json(hopf.to_json(value)) == value
    assert LODAY_RONCO(str(x.coproduct())) == x.coproduct()
    assert render.draw(join(LEAF, LEAF)).dot() == render.draw(forests.PlanarTree.parse("[[][]]")).dot()


def test_texts_that_look_like_numbers_or_trees_are_left_alone():
    x = PERMUTATIONS("12") * PERMUTATIONS("1") - 2
    assert str(x) == "-2 '' + '123' + '132' + '231'"
    assert (PERMUTATIONS(str(x)), PERMUTATIONS("2 21 - 1"), x["132"]) == (x, PERMUTATIONS({"21": 2, "1": -1}), 1)
    assert x.apply(lambda text: text[::-1])["321"] == 1
    assert hopf.from_json(hopf.to_json(x.coproduct())) == x.coproduct()
    assert (PERMUTATIONS("0"), PERMUTATIONS.antipode("1")) == (0, -PERMUTATIONS("1"))


@pytest.mark.parametrize("letters", [("Xi", "x0"), (Tree.parse("[]"), Tree.parse("[[]]")), (1, 2)], ids=str)
def test_tuples_are_words_whatever_their_letters(letters):
    def unshuffle(word):
        terms = {}
        for sides in product((0, 1), repeat=len(word)):
            key = tuple(tuple(x for x, side in zip(word, sides) if side == leg) for leg in (0, 1))
            terms[key] = terms.get(key, 0) + 1
        return terms

    H = hopf.HopfAlgebra(lambda x, y: x + y, unshuffle, lambda n: product(letters, repeat=n), len)
    assert hopf.check_axioms(H, 3, samples=2) is None
    assert list(H(letters).antipode()) == [letters[::-1]]


@dataclass(frozen=True, slots=True)
class Word(BasisElement):
    """It declares as little as it can."""

    degree: int
    letter: str

    def __str__(self):
        return f"{self.letter}{self.degree}"


def binomial(x):
    return {(Word(j, "x"), Word(x.degree - j, "x")): comb(x.degree, j) for j in range(x.degree + 1)}


BARE = hopf.HopfAlgebra(lambda x, y: Word(x.degree + y.degree, "x"), binomial, lambda n: [Word(n, "x")])


@pytest.mark.parametrize("H", [PERMUTATIONS, QSYM, LODAY_RONCO, BARE], ids=lambda H: H.name)
def test_every_verb_on_an_algebra_of_ones_own(H):
    x = sum((2 + place) * H(element) for place, element in enumerate(H.basis(0) + H.basis(1) + H.basis(2)))
    assert (x.counit(), hopf.counit(x), hopf.pairing(x, 1), hopf.pairing(x, H.basis(1)[0])) == (2, 2, 2, 3)
    delta = x.coproduct()
    assert delta.apply(H, leg=0) == delta
    assert delta.apply(H.antipode, leg=1).multiply_legs() == 2
    flipped = {(right, left): c for (left, right), c in delta.items()}
    assert delta.apply(lambda legs: legs[::-1]) == delta.apply(lambda legs: (legs[1], legs[0])) == H(flipped)
    assert H(flipped).algebras == (H, H)
    for identity in (H.form(H), H.form(lambda element: element)):
        assert identity.inverse()(x) == x.antipode()
    assert hopf.check_comodule(H, lambda element: dict(H.coproduct(element).items()), H.basis(2)) is None
    for value in (sympy.Symbol("beta") * x, sympy.Symbol("q") * delta) if H is not BARE else ():
        assert H(str(value)) == value


def test_a_text_is_an_element_if_the_basis_lists_it_and_otherwise_a_sum():
    def splits(word):
        return {(word[:cut], word[cut:]): 1 for cut in range(len(word) + 1)}

    H = hopf.HopfAlgebra(operator.add, splits, lambda n: map("".join, product("ab", repeat=n)), len, kind=str)
    assert H("2ab") == H("2*ab") == H({"ab": 2})
    assert (H("ab + 1").counit(), H(""), H.degree("ab - ba"), H("ab" * 20).counit()) == (1, 1, 2, 0)
    assert H.product("x", "yz") == LinearCombination({"xyz": 1})


@dataclass(frozen=True)
class Power(BasisElement):
    degree: int

    @classmethod
    def unit(cls):
        return cls(0)

    @classmethod
    def parse(cls, text):
        """It skips what it does not know."""
        return cls(text.count("x"))

    @property
    def sort_key(self):
        return self.degree

    @property
    def symmetry_factor(self):
        return 10 + self.degree

    def times(self, other):
        return Power(self.degree + other.degree)

    def __str__(self):
        return "x" * self.degree


def polynomials(**options):
    def coproduct(x):
        return {(Power(j), Power(x.degree - j)): comb(x.degree, j) for j in range(x.degree + 1)}

    return hopf.HopfAlgebra(Power.times, coproduct, lambda n: [Power(n)], **options)


def test_sums_consult_what_a_basis_declares():
    x = Power(1)
    assert (x + 1) ** 2 == LinearCombination({Power(2): 1, x: 2, 1: 1})
    assert (x @ 1 + 1 @ x) ** 2 == polynomials().coproduct(x * x)
    assert Tensor(1, x) == Power(0) @ x
    assert (hopf.pairing(x @ 1, x @ 1), hopf.counit(x + 3), str(x + 3)) == (110, 3, "3 '' + x")
    with pytest.warns(UserWarning, match="different kinds"):
        assert hopf.pairing(x, Tree.parse("[]")) == 0
    assert polynomials()("3 xx - 2 ''") == 3 * x * x - 2


def test_a_saved_element_finds_its_algebra_or_asks_for_it():
    first, second = polynomials(name="twin"), polynomials(name="twin")
    text = hopf.to_json(first("x"))
    with pytest.raises(forests.FileFormatError, match="several algebras"):
        hopf.from_json(text)
    assert hopf.from_json(text, second).algebra is second
    with pytest.raises(forests.FileFormatError, match="no such algebra"):
        hopf.from_json(hopf.to_json(polynomials()("x")).replace('"maps": "', '"maps": "other'))
    with pytest.raises(forests.FileFormatError, match="define or import that class"):
        hopf.from_json(hopf.to_json(Power(1)).replace("Power", "Missing"))


@dataclass(frozen=True)
class Forgetful(BasisElement):
    number: int

    @classmethod
    def parse(cls, text):
        return cls(0)


@pytest.mark.parametrize(
    ("action", "message"),
    [
        (lambda: hopf.to_json(2 * Forgetful(1)), "its text is read as"),
        (lambda: hopf.to_json(Power(1) + Tree.parse("[]")), "mixes kinds"),
        (lambda: Forgetful(1) * Forgetful(1), "no product"),
        (lambda: hopf.counit(Forgetful(0)), "only its algebra knows the unit"),
        (lambda: PERMUTATIONS({"13": 1}), "does not list"),
        (lambda: PERMUTATIONS("q*r + 1"), "no element of the basis"),
        (lambda: PERMUTATIONS("1").coproduct().apply(lambda legs: Tensor(*legs)), "may be the unit or the text"),
        (lambda: QSYM((0, 1)), "does not list"),
        (lambda: hopf.from_json(hopf.to_json(hopf.algebra("bck")(1)), QSYM), "no element of"),
        (lambda: polynomials()(Tree.parse("[]")), "takes instances of Power"),
        (lambda: hopf.HopfAlgebra(max, max, lambda n: [Forgetful(n)]).degree(Forgetful(1)), "needs its degree"),
        (lambda: hopf.HopfAlgebra(max, max, kind=Power), "needs basis"),
        (lambda: type("Bad", (BasisElement,), {"degree": lambda self: 1}), "@property"),
        (lambda: type("Mutable", (BasisElement,), {})() + 1, "frozen"),
        (lambda: hopf.HopfAlgebra(max, max, PERMUTATIONS.basis, len).coproduct("12"), "two legs"),
    ],
)
def test_misuse_is_refused(action, message):
    with pytest.raises(forests.InputError, match=message):
        action()
