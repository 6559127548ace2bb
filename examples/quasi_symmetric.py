"""Quasi-symmetric functions in the monomial basis, as a Hopf algebra on compositions such as (2, 1)."""

import hopf
from forests import LinearCombination, Tensor


def compositions(total):
    return [(first, *rest) for first in range(1, total + 1) for rest in compositions(total - first)] if total else [()]


def quasi_shuffle(x, y):
    """The first part comes from x, from y, or from both."""
    if not x or not y:
        return LinearCombination({x + y: 1})
    choices = [(x[0], x[1:], y), (y[0], x, y[1:]), (x[0] + y[0], x[1:], y[1:])]
    return LinearCombination(
        ((first, *rest), count) for first, a, b in choices for rest, count in quasi_shuffle(a, b).items()
    )


def deconcatenation(x):
    return LinearCombination({Tensor(x[:cut], x[cut:]): 1 for cut in range(len(x) + 1)})


qsym = hopf.HopfAlgebra(quasi_shuffle, deconcatenation, compositions, degree=sum, name="QSym", kind=tuple)
zeta = qsym.character(lambda x: int(len(x) <= 1))  # It sets the first variable to 1, and all others to 0.

if __name__ == "__main__":
    print("M(1)·M(2) =", qsym.product((1,), (2,)))
    print("S(M(1, 2)) =", qsym.antipode((1, 2)))
    print("ζ⁻¹(M(1, 2)) =", zeta.inverse()((1, 2)))
    print("counterexample to the axioms:", hopf.check_axioms(qsym))
