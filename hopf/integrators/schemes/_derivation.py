"""From an equation to the table of a resonance-based scheme (§3.4 of the paper)."""

from collections.abc import Iterator
from itertools import count
from typing import NamedTuple

import sympy

from forests import Equation, Tree
from forests.duhamel import count_duhamel_trees, data_leaves, scheme_trees
from forests.equations import EquationLike
from forests.support import check_limit
from forests.trees import integral_labels
from hopf.integrators.circuits import Lowering, NotByFFT, build_circuit
from hopf.integrators.integrals import (
    Discretisation,
    Limits,
    NodeChoice,
    Z,
    default_regularity,
    discretisation,
    expand_tree,
    imaginary_unit,
    tau,
    z,
)
from hopf.integrators.tables import Formula, Row, gather

_WORK_PER_ROW = 50


class Origin(NamedTuple):
    """The arguments of a derivation that fix the local error. Lawson's methods have no regularity to aim at."""

    order: int
    regularity: int | None
    iteration: str


def checked_discretisation(
    equation: EquationLike, order: int, regularity: int | None, iteration: str, nodes: NodeChoice
) -> Discretisation:
    method = discretisation(equation, order - 1, regularity, iteration, nodes)
    choices = 2 if method.midpoint else 1
    if method.regularity < default_regularity(method.equation, order - 1):
        choices *= 3
    rows = count_duhamel_trees(method.equation, order) * max(choices**order, order**2)
    check_limit("terms", _WORK_PER_ROW * rows, "estimated work to derive the scheme")
    return method


def derived_formula(method: Discretisation, order: int) -> Formula:
    trees = scheme_trees(method.equation, order)
    return Formula(method.equation, gather(entry for tree in trees for entry in _entries(method, tree, order - 1)))


def integral_scale(tree: Tree) -> sympy.Expr:
    """The factors ∓iτ of the integrals, which b includes."""
    return sympy.prod(tau * imaginary_unit(label) for label in integral_labels(tree))


def _entries(method: Discretisation, tree: Tree, r: int) -> Iterator[tuple[Row, sympy.Expr]]:
    scale = integral_scale(tree)
    chi = (method.centre,) * len(data_leaves(tree))
    for term, number in expand_tree(method, tree, r, Limits.WHOLE_STEP).numbers.items():
        factors = (factor.xreplace({Z: x}) for factor, x in zip(term.factors, z))
        yield Row(tree, term.cuts, term.a, chi), sympy.Mul(number, scale, *factors)


def lowest_fast_regularity(equation: Equation, origin: Origin) -> int:
    for regularity in count((origin.regularity or 0) + 1):
        method = checked_discretisation(equation, origin.order, regularity, origin.iteration, "equispaced")
        try:
            build_circuit(derived_formula(method, origin.order), Lowering())
        except NotByFFT:
            continue
        break
    return regularity
