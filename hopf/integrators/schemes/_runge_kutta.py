"""The forest formula of Lawson's method, with its resonance corrections."""

from collections.abc import Iterator, Sequence
from functools import lru_cache

import sympy

from forests import Equation
from forests.duhamel import data_leaves, scheme_trees
from hopf.integrators.circuits import Circuit, Lowering, build_circuit
from hopf.integrators.corrections import (
    NO_CORRECTION,
    Quadrature,
    correction,
    correction_degree,
    inner_cuts,
    trees_that_may_need,
)
from hopf.integrators.integrals import HALF, z
from hopf.integrators.tables import Entry, Formula, Row, Stage, StageFormula, gather

from ._derivation import integral_scale
from ._pointwise import PointwiseCircuit

RUNGE_KUTTA = "runge-kutta"


def _slopes(equation: Equation, weights: Sequence[sympy.Expr], nodes: Sequence[sympy.Expr]) -> Iterator[Entry]:
    """Σ weight_j·K_j, where K_j is the integrand of the first trees at the node c_j, whose leaves read stage j."""
    for tree in scheme_trees(equation, 1):
        for stage, (weight, node) in enumerate(zip(weights, nodes)):
            row = Row(tree, (False,), (node,), (Stage(stage),) * len(data_leaves(tree)))
            yield row, weight * integral_scale(tree) * sympy.exp(node * z[0])


def _corrections(equation: Equation, quadrature: Quadrature, order: int, regularity: int) -> Iterator[Entry]:
    base = HALF if quadrature.is_centred else sympy.S.Zero
    for tree in trees_that_may_need(equation, order, regularity):
        if (degree := correction_degree(tree, equation, order, regularity)) != NO_CORRECTION:
            for node, b in correction(tree, equation, degree, quadrature):
                yield Row(tree, inner_cuts(tree), node, (base,) * len(data_leaves(tree))), integral_scale(tree) * b


def runge_kutta_formula(equation: Equation, quadrature: Quadrature, order: int, regularity: int | None) -> Formula:
    base = HALF if quadrature.is_centred else sympy.S.Zero
    stages = tuple(StageFormula(base, gather(_slopes(equation, row, quadrature.c))) for row in quadrature.A)
    corrections = () if regularity is None else _corrections(equation, quadrature, order, regularity)
    return Formula(equation, gather([*_slopes(equation, quadrature.b, quadrature.c), *corrections]), stages)


@lru_cache(maxsize=32)
def velocity_circuit(equation: Equation, real: frozenset[int] = frozenset()) -> Circuit:
    """τ times the terms of the equation, without its linear flows. Only pointwise formulas ask what is ``real``."""
    if equation.system.is_pointwise:
        own = PointwiseCircuit(equation, real)
        return own.circuit(own.slopes(own.data, sympy.S.Zero))
    rows = (
        Row(tree, (False,), (sympy.S.Zero,), (sympy.S.Zero,) * len(data_leaves(tree)))
        for tree in scheme_trees(equation, 1)
    )
    return build_circuit(Formula(equation, gather((row, integral_scale(row.tree)) for row in rows)), Lowering())
