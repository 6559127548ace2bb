"""Which correction a tree needs to reach a regularity, and what its local error is then.

Derivatives are counted in the paper's class. Any other equation gets the corrections that Schrödinger's symbol would
need, and no regularity is stated for it.
"""

from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

import sympy

from forests import Equation, Tree, duhamel_trees, nls
from forests.duhamel import couplings, data_leaves, root_resonance, scheme_trees, tree_phases
from forests.equations import form_of
from forests.expressions import symbol_degree
from forests.labels import Frequency
from forests.trees import integral_count
from hopf.integrators.integrals import LocalError

from ._corrections import NO_CORRECTION, WHOLE_DEFECT, inner_cuts, own_symbols


class _LeafPhase(NamedTuple):
    """How one leaf enters the phases of a tree."""

    signed_frequency: Frequency
    oscillates: bool  # Whether d ≠ 1.
    degree: int  # That of the whole phases in its frequency.
    loss: int  # The derivatives that the multipliers N put on it.


@lru_cache(maxsize=4096)
def _leaf_phases(tree: Tree, equation: Equation) -> tuple[_LeafPhase, ...]:
    edges, found = tree_phases(tree, equation, inner_cuts(tree)).edges, []
    for leaf in data_leaves(tree):
        name = min(leaf.signed_frequency.names)
        degrees = [n for edge in edges for k, n in zip(edge.leaves, edge.split.whole_degrees) if name in k.names]
        oscillates = any(symbol != 0 for symbol in own_symbols(tree, equation, leaf))
        found.append(
            _LeafPhase(
                leaf.signed_frequency, oscillates, max(degrees), len(degrees) * form_of(equation).derivative_loss
            )
        )
    return tuple(found)


def _corrected_growth(tree: Tree, equation: Equation, order: int, degree: float) -> dict[str, int]:
    """The derivatives on each leaf in the local error, after a correction of that ``degree``."""
    leaves, powers = _leaf_phases(tree, equation), order - integral_count(tree) + 1
    growth = {}
    for leaf in leaves:
        needs = powers * leaf.degree
        if degree not in (NO_CORRECTION, WHOLE_DEFECT):
            lower_degree = min(leaf.degree, symbol_degree(form_of(equation).linear) - 1)
            needs -= int(degree + 1) * (leaf.degree - lower_degree) if leaf.oscillates else 0
            if any(other.oscillates for other in leaves if other is not leaf):  # Their corrections interpolate this d.
                needs = max(needs, int(degree) * leaf.degree)
        growth[min(leaf.signed_frequency.names)] = 0 if degree == WHOLE_DEFECT else needs + leaf.loss
    return growth


def _needs_by_degree(tree: Tree, equation: Equation, order: int) -> dict[float, int]:
    degrees: list[float] = [NO_CORRECTION, *range(order - integral_count(tree) + 1)]
    if integral_count(tree) == 1 and root_resonance(tree, equation).split.product:
        degrees.append(WHOLE_DEFECT)
    return {degree: max(_corrected_growth(tree, equation, order, degree).values(), default=0) for degree in degrees}


def _acts_only_at_rest(tree: Tree, equation: Equation) -> bool:
    """Whether it holds the term that moves the modes of zero frequency, which do not oscillate."""
    return all(
        any(symbol.replace(sympy.KroneckerDelta, lambda *_: sympy.S.Zero) == 0 for _, symbol in coupling.multipliers)
        for coupling in couplings(tree, equation)
    )


def degree_without_counts(integrals: int, order: int, regularity: int) -> int:
    """The one that Schrödinger's symbol needs; negative if it needs none."""
    powers = order - integrals + 1
    return min(powers - 1, 2 * powers - 1 - regularity)


def correction_degree(tree: Tree, equation: Equation, order: int, regularity: int | None) -> float:
    """The lowest that reaches the regularity, as a higher one costs FFTs, and can cost other leaves derivatives."""
    if regularity is None:
        return NO_CORRECTION
    if equation.system.form is None:
        return (
            NO_CORRECTION
            if _acts_only_at_rest(tree, equation)
            else degree_without_counts(integral_count(tree), order, regularity)
        )
    return next(degree for degree, needs in _needs_by_degree(tree, equation, order).items() if needs <= regularity)


def trees_that_may_need(equation: Equation, order: int, regularity: int) -> Iterator[Tree]:
    """Those that might need more derivatives than that, if they had no correction."""
    form = form_of(equation if equation.system.form is not None else nls())
    for size in range(1, order + 1):
        if (order - size + 1) * symbol_degree(form.linear) + size * form.derivative_loss > regularity:
            yield from (tree.children[0] for tree in duhamel_trees(equation, size))


@lru_cache(maxsize=256)
def lowest_regularity(equation: Equation, order: int) -> int:
    """The least that corrections reach. The trees that the order drops need their multipliers N in any case."""
    if equation.system.form is None:
        return order
    needs = [(order + 1) * form_of(equation).derivative_loss]
    needs += (min(_needs_by_degree(tree, equation, order).values()) for tree in scheme_trees(equation, 1))
    needs += (
        min(_needs_by_degree(t, equation, order).values()) for t in trees_that_may_need(equation, order, max(needs))
    )
    return max(needs)


def corrected_local_error(tree: Tree, equation: Equation, order: int, regularity: int | None) -> LocalError:
    growth = _corrected_growth(tree, equation, order, correction_degree(tree, equation, order, regularity))
    return LocalError(sympy.Symbol("k") ** max(growth.values(), default=0), growth)
