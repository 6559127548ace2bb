import math
import pickle
import runpy
from dataclasses import dataclass
from fractions import Fraction
from itertools import combinations, product
from pathlib import Path

import pytest

import forests
import hopf
import render
from forests import LinearCombination, Tensor

EXAMPLE = runpy.run_path(str(Path(__file__).parents[2] / "examples" / "quasi_symmetric.py"))
QSYM = EXAMPLE["qsym"]


@dataclass(frozen=True)
class Power:
    n: int


def binomial_coproduct(x):
    return {Tensor(Power(j), Power(x.n - j)): math.comb(x.n, j) for j in range(x.n + 1)}


POLYNOMIALS = hopf.HopfAlgebra(lambda x, y: Power(x.n + y.n), binomial_coproduct, lambda n: [Power(n)], lambda x: x.n)


def test_quasi_symmetric_functions_multiply_as_polynomials():
    def value(x):
        return sum(math.prod(map(pow, chosen, x)) for chosen in combinations((2, 3, 5, 7, 11, 13), len(x)))

    for x, y in product(QSYM.basis(2), QSYM.basis(3)):
        assert sum(c * value(z) for z, c in QSYM.product(x, y).items()) == value(x) * value(y)
    assert QSYM.antipode((1, 1)) == LinearCombination({(1, 1): 1, (2,): 1})
    assert QSYM.antipode((1, 2)) == LinearCombination({(2, 1): 1, (3,): 1})
    assert hopf.check_axioms(QSYM) is None


def test_a_unit_that_is_not_empty():
    assert hopf.check_axioms(POLYNOMIALS) is None
    assert (POLYNOMIALS.antipode(Power(3)), POLYNOMIALS.counit(2)) == (LinearCombination({Power(3): -1}), 2)
    at_two = POLYNOMIALS.character(lambda x: 2**x.n)
    assert [f(Power(3)) for f in (at_two * at_two, at_two.inverse(), at_two ** Fraction(1, 2))] == [64, -8, 1]
    assert [at_two.log()(Power(n)) for n in range(3)] == [0, 2, 0]
    assert pickle.loads(pickle.dumps(at_two))(Power(2)) == 4


def test_words_as_texts():
    def shuffle(x, y):
        if not x or not y:
            return LinearCombination({x + y: 1})
        return shuffle(x[1:], y).apply(lambda w: x[0] + w) + shuffle(x, y[1:]).apply(lambda w: y[0] + w)

    words = hopf.HopfAlgebra(
        shuffle, EXAMPLE["deconcatenation"], lambda n: map("".join, product("ab", repeat=n)), degree=len
    )
    assert hopf.check_axioms(words, 3, samples=2) is None
    assert (words.antipode("aab")["baa"], len(words.antipode("aab"))) == (-1, 1)


def test_a_fault_is_found_and_drawn():
    flat = hopf.HopfAlgebra(lambda x, y: x + y, EXAMPLE["deconcatenation"], EXAMPLE["compositions"], sum)
    found = hopf.check_axioms(flat)
    assert (found.axiom, found.elements) == ("Δ(xy) = Δx·Δy", ((1,), (1,)))
    assert "(1,1)" in render.draw(found).dot()


def test_a_pair_of_trees_is_still_a_tensor():
    tree = forests.Tree.parse("[]")
    assert LinearCombination({(tree, 1): 2, (1, 1): 3}) == 2 * tree @ 1 + 3 * Tensor(1, 1)
    assert LinearCombination({(1, 1): 1}) == hopf.bck_coproduct(1)
    assert hopf.bck_coproduct(1)[1, 1] == 1


@pytest.mark.parametrize(
    ("action", "message"),
    [
        (lambda: LinearCombination([([1, 2], 1)]), "frozen value"),
        (lambda: Tensor(2, 3), "numbers are coefficients"),
        (lambda: LinearCombination({(1,): 1}) * LinearCombination({(2,): 1}), "product of its algebra"),
        (lambda: QSYM.coproduct("[]"), "no element like"),
        (lambda: hopf.bck_coproduct((1, 2)), "takes trees"),
        (lambda: hopf.to_json(POLYNOMIALS.antipode(Power(2))), "cannot store"),
        (lambda: hopf.HopfAlgebra(max, max, EXAMPLE["compositions"]).basis(0), "needs its degree"),
    ],
)
def test_misuse_is_refused(action, message):
    with pytest.raises(forests.InputError, match=message):
        action()


def test_comodules_and_morphisms_that_fail():
    bck, trees = hopf.algebra("bck"), list(forests.rooted_trees(3))
    assert hopf.check_comodule(bck, hopf.splittings, trees).axiom == "(δ ⊗ id)δ = (id ⊗ Δ)δ"
    assert hopf.check_comodule(hopf.algebra("mkw"), hopf.mkw_coproduct, ["[[][[]]]"]) is None
    assert hopf.check_morphism(hopf.arborify, bck, hopf.algebra("shuffle")) is None
    found = hopf.check_morphism(forests.multi_index, bck, hopf.algebra("multi-index"))
    assert (found.axiom, bck.degree(*found.elements)) == ("Δf = (f ⊗ f)Δ", 3)


def test_multi_indices():
    algebra, indices = hopf.algebra("multi-index"), [forests.multi_indices(n) for n in range(1, 9)]
    assert list(map(len, indices)) == [1, 1, 2, 3, 5, 7, 11, 15]
    assert [sum(len(algebra.coproduct(x)) for x in own) for own in indices] == [2, 3, 8, 18, 45, 102, 243, 542]
    assert set(map(forests.multi_index, forests.rooted_trees(6))) == set(indices[5])
    assert hopf.check_axioms(algebra) is None
    assert hopf.check_morphism(hopf.embed_multi_index, algebra, hopf.algebra("bck"), 5) is None
