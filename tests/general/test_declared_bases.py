"""A basis of the user's own: declared as a BasisElement, or as values to which no shortcut applies."""

import runpy
from dataclasses import dataclass
from itertools import combinations, permutations, product
from math import comb
from pathlib import Path

import pytest

import forests
import hopf
import render
from forests import BasisElement, LinearCombination, Tensor, Tree

SCRIPT = Path(__file__).parents[2] / "examples" / "loday_ronco.py"
EXAMPLE = runpy.run_path(str(SCRIPT))
LODAY_RONCO, join, LEAF = EXAMPLE["H"], EXAMPLE["join"], EXAMPLE["LEAF"]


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
    assert len(SCRIPT.read_text(encoding="utf-8").splitlines()) <= 150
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
        (lambda: hopf.pairing(Power(1), Tree.parse("[]")), "another kind"),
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
