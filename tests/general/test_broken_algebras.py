"""The checkers are the oracle of other tests, so each law that they know must catch something."""

from dataclasses import dataclass
from functools import cache
from itertools import product
from math import comb

import pytest
from sympy.functions.combinatorial.numbers import stirling

import hopf
from forests import Tensor


@dataclass(frozen=True)
class Monomial:
    x: int = 0
    y: int = 0


ONE, X = Monomial(), Monomial(1)


def times(a, b):
    return {Monomial(a.x + b.x, a.y + b.y): 1}


def binomial(a):
    """The coproduct for which x and y are primitive."""
    splits = product(range(a.x + 1), range(a.y + 1))
    return {Tensor(Monomial(i, j), Monomial(a.x - i, a.y - j)): comb(a.x, i) * comb(a.y, j) for i, j in splits}


def deconcatenation(a):
    return {Tensor(Monomial(i), Monomial(a.x - i)): 1 for i in range(a.x + 1)}


def in_x(multiply=times, coproduct=binomial, antipode=None):
    """By default, the Hopf algebra of the polynomials in x."""
    return hopf.HopfAlgebra(multiply, coproduct, lambda n: [Monomial(n)], lambda a: a.x, antipode)


def in_x_and_y(degree_of_y, power, multiply=times):
    """Δx = x ⊗ 1 + 1 ⊗ x and Δy = y ⊗ 1 + 1 ⊗ y + x ⊗ x^power, extended to products."""

    def coproduct(a):
        return {
            Tensor(Monomial(left.x + k, left.y), Monomial(right.x + k * power, right.y)): comb(a.y, k) * c
            for k in range(a.y + 1)
            for (left, right), c in binomial(Monomial(a.x, a.y - k)).items()
        }

    def basis(n):
        return [Monomial(n - j * degree_of_y, j) for j in range(n // degree_of_y, -1, -1)]

    return hopf.HopfAlgebra(multiply, coproduct, basis, lambda a: a.x + degree_of_y * a.y)


def antipode_on_the_left_only():
    """S(y) = x² − y is a left inverse, but 1·x² = 0 spoils 1·S(y). The basis lists y before x²."""
    return in_x_and_y(2, power=1, multiply=lambda a, b: {} if (a, b) == (ONE, Monomial(2)) else times(a, b))


# The next five are built to break a single law, so that no other law of the checker can stand in for it.
def generator_of_the_wrong_degree():
    """A Hopf algebra, but y has the degree 3 and Δy holds x ⊗ x."""
    return in_x_and_y(3, power=1)


def coproduct_that_is_no_cocycle():
    """Δy holds x ⊗ x³, so x ⊗ x ⊗ x² comes from splitting the right leg, and not from splitting the left."""
    return in_x_and_y(4, power=3)


def quasi_shuffles_by_length():
    """The polynomials in the basis eₙ = (x choose n) are a Hopf algebra that is only filtered: e₁·e₁ = 2e₂ + e₁."""

    def quasi_shuffle(a, b):
        return {Monomial(n): comb(n, a.x) * comb(a.x, n - b.x) for n in range(max(a.x, b.x), a.x + b.x + 1)}

    return in_x(quasi_shuffle, deconcatenation)


def concatenation_with_deconcatenation():
    """Δ(x²) holds x ⊗ x once, and Δx·Δx twice."""
    return in_x(coproduct=deconcatenation)


@dataclass(frozen=True, order=True)
class Bracketing:
    degree: int
    factors: tuple = ()


def free_commutative_magma():
    """The brackets in a power of the primitive x are kept, so x(x(xx)) ≠ (xx)(xx)."""

    def join(a, b):
        return Bracketing(a.degree + b.degree, tuple(sorted((a, b)))) if a.degree and b.degree else max(a, b)

    @cache
    def basis(n):
        return sorted({join(a, b) for k in range(1, n) for a in basis(k) for b in basis(n - k)}) or [Bracketing(n)]

    @cache
    def coproduct(a):
        if not a.factors:
            return hopf.LinearCombination({Tensor(a, Bracketing(0)): 1, Tensor(Bracketing(0), a): 1})
        first, second = map(coproduct, a.factors)
        return first.apply(lambda s: second.apply(lambda t: Tensor(*map(join, s, t))))

    return hopf.HopfAlgebra(lambda a, b: {join(a, b): 1}, coproduct, basis, lambda a: a.degree)


BROKEN_ALGEBRAS = {  # The first six laws cannot fail alone: each follows from all the others.
    "the left unit": lambda: in_x(lambda a, b: {} if a == ONE != b else times(a, b)),  # 1·x = 0.
    "the right unit": lambda: in_x(lambda a, b: {} if b == ONE != a else times(a, b)),  # x·1 = 0.
    "the left counit": lambda: in_x(coproduct=lambda a: {Tensor(a, ONE): 1}),  # Δx = x ⊗ 1.
    "the right counit": lambda: in_x(coproduct=lambda a: {Tensor(ONE, a): 1}),  # Δx = 1 ⊗ x.
    "the left antipode": lambda: in_x(antipode=lambda a: {a: 1}),  # S(x) = x, so S(x)·1 + S(1)·x = 2x.
    "the right antipode": antipode_on_the_left_only,
    "the grading of the coproduct": generator_of_the_wrong_degree,
    "coassociativity": coproduct_that_is_no_cocycle,
    "the grading of the product": quasi_shuffles_by_length,
    "Δ(xy) = Δx·Δy": concatenation_with_deconcatenation,
    "associativity": free_commutative_magma,
}
BROKEN_MORPHISMS = {  # Of the polynomials in x. The first two laws cannot fail alone.
    "the unit": lambda a: {},
    "the counit": lambda a: {Monomial(k): comb(a.x, k) for k in range(a.x + 1)},  # x ↦ x + 1.
    "Δf = (f ⊗ f)Δ": lambda a: {Monomial(2 * a.x): 1},  # x ↦ x², which is not primitive.
    # Touchard's polynomials are of binomial type, so they respect Δ. But x² ↦ x² + x.
    "f(xy) = f(x)·f(y)": lambda a: {Monomial(k): stirling(a.x, k) for k in range(a.x + 1)},
}
BROKEN_COACTIONS = {  # a ↦ a ⊗ g is a coaction if counit(g) = 1 and Δg = g ⊗ g. Here g is 0 or 1 + x.
    "the counit": lambda a: hopf.LinearCombination(),
    "(δ ⊗ id)δ = (id ⊗ Δ)δ": lambda a: hopf.LinearCombination({Tensor(a, ONE): 1, Tensor(a, X): 1}),
}


def test_the_unbroken_originals_pass():
    assert hopf.check_axioms(in_x()) is None
    assert hopf.check_axioms(in_x_and_y(2, power=1)) is None
    assert hopf.check_morphism(lambda a: {a: 2**a.x}, in_x(), in_x()) is None
    assert hopf.check_comodule(in_x(), in_x().coproduct, [ONE, X, Monomial(2)]) is None


@pytest.mark.parametrize("law", BROKEN_ALGEBRAS)
def test_a_broken_algebra_is_told_which_law_it_breaks(law):
    assert hopf.check_axioms(BROKEN_ALGEBRAS[law]()).axiom == law


@pytest.mark.parametrize("law", BROKEN_MORPHISMS)
def test_a_broken_morphism_is_told_which_law_it_breaks(law):
    assert hopf.check_morphism(BROKEN_MORPHISMS[law], in_x(), in_x()).axiom == law


@pytest.mark.parametrize("law", BROKEN_COACTIONS)
def test_a_broken_coaction_is_told_which_law_it_breaks(law):
    assert hopf.check_comodule(in_x(), BROKEN_COACTIONS[law], [ONE, X]).axiom == law
