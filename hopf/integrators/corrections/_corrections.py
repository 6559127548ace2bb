"""Resonance corrections to Lawson's method.

A tree with j integrals weighs f = exp(iτ Σ θ_e Φ_e). A tableau of order p is exact on polynomials of degree below
D = p − j + 1, so its error costs D powers of the phases. For each leaf i, let d_i be the part of f that depends on that
leaf alone. The correction Σ_i R[d_i · Π_ℓ(f/d_i)] interpolates the rest at degree ℓ, and so trades ℓ + 1 of those
powers for powers of a lower phase. For NLS the ū of the cubic tree has d = e^{2iτθk²}, and needs 2D − ℓ − 1
derivatives.
"""

import math
from collections import defaultdict
from collections.abc import Iterator
from functools import lru_cache
from itertools import combinations_with_replacement, pairwise

import sympy

from forests import Equation, Tree
from forests.duhamel import data_leaves, tree_phases
from forests.expressions import at_the_origin, given_symbol, real_part
from forests.labels import Label
from forests.trees import integral_count, outline_of
from hopf.integrators.integrals import HALF, tau, z
from hopf.series import weighted_sum

from ._defects import Quadrature, Wave, quadrature_defect

NO_CORRECTION = -1
WHOLE_DEFECT = math.inf  # For a phase that is a product of frequencies, FFTs give R f itself.
_Node = tuple[sympy.Expr, ...]  # A time for each integral.


def inner_cuts(tree: Tree) -> tuple[bool, ...]:
    """With every inner integral cut, each has its own whole phase Φ_e."""
    return (False, *[True] * (integral_count(tree) - 1))


@lru_cache(maxsize=1024)
def oscillation(symbol: sympy.Expr) -> sympy.Expr:
    """Damping and constants are left to the interpolation."""
    return real_part(symbol) - at_the_origin(real_part(symbol).replace(given_symbol, lambda *_: sympy.S.Zero))


def own_symbols(tree: Tree, equation: Equation, leaf: Label) -> tuple[sympy.Expr, ...]:
    """At each integral, the symbol in the leaf's d."""
    name, found = min(leaf.signed_frequency.names), []
    for edge in tree_phases(tree, equation, inner_cuts(tree)).edges:
        found.append(oscillation(sympy.Add(*(symbol for k, symbol in edge.whole.items() if name in k.names))))
    return tuple(found)


@lru_cache(maxsize=64)
def lagrange_polynomials(times: int, degree: int, is_centred: bool) -> dict[_Node, sympy.Poly]:
    """On the lattice of 1 ≥ θ₁ ≥ θ₂ ≥ … ≥ 0. A centred method takes the mean with the mirror image θ → 1 − θ."""
    theta = sympy.symbols(f"theta:{times}")
    if not degree:  # The start costs one integral the fewest FFTs, as the first stage stands there.
        return {(HALF if is_centred or times > 1 else sympy.S.Zero,) * times: sympy.Poly(1, *theta)}
    found: dict[_Node, sympy.Expr] = defaultdict(int)
    for steps in combinations_with_replacement(range(degree, -1, -1), times):
        gaps = zip(pairwise((degree, *steps, 0)), pairwise((1, *theta, 0)))
        polynomial = sympy.Mul(*(sympy.ff(degree * (x - y), i - j) / math.factorial(i - j) for (i, j), (x, y) in gaps))
        node = tuple(sympy.Rational(step, degree) for step in steps)
        found[node] += polynomial / (1 + is_centred)
        if is_centred:
            found[tuple(1 - x for x in node)] += polynomial.xreplace({x: 1 - x for x in theta}) / 2
    return {node: sympy.Poly(polynomial, *theta) for node, polynomial in found.items()}


def _parents(tree: Tree) -> tuple[int, ...]:
    """For each inner integral, the number of the integral that it lies in. A propagator stands between them."""
    below, nodes = outline_of(tree).parents, [node - 1 for _, node in tree.integral_edges]
    return tuple(nodes.index(below[below[node]]) for node in nodes[1:])


@lru_cache(maxsize=4096)
def leaf_multiplier(
    parents: tuple[int, ...],
    symbols: tuple[sympy.Expr, ...],
    node: _Node,
    polynomial: sympy.Poly,
    quadrature: Quadrature,
) -> sympy.Expr:
    """R[d·polynomial]/d(node). It is worked out with a letter for each symbol, which SymPy then leaves whole."""
    letters: dict[sympy.Expr, sympy.Symbol] = {}
    rates = []
    for symbol in symbols:
        scale, primitive = symbol.as_content_primitive()
        if primitive.could_extract_minus_sign():
            scale, primitive = -scale, -primitive
        rates.append(scale * letters.setdefault(primitive, sympy.Symbol(f"w{len(letters)}")) if symbol != 0 else symbol)
    defect = sum(
        c * quadrature_defect(parents, tuple(map(Wave, powers, rates)), quadrature) for powers, c in polynomial.terms()
    )
    multiplier = sympy.expand(defect * sympy.exp(-weighted_sum(node, rates)))
    return multiplier.xreplace({letter: sympy.I * tau * symbol for symbol, letter in letters.items()})


def correction(
    tree: Tree, equation: Equation, degree: float, quadrature: Quadrature
) -> Iterator[tuple[_Node, sympy.Expr]]:
    """The nodes of Π_ℓ, each with Σ_i R[d_i · Lagrange polynomial]/d_i(node), times e^{node·z}."""
    if degree == WHOLE_DEFECT:
        yield (sympy.S.Zero,), quadrature_defect((), (Wave(0, z[0]),), quadrature)
        return
    parents, at = _parents(tree), equation.system.at
    symbols = {leaf.signed_frequency: own_symbols(tree, equation, leaf) for leaf in data_leaves(tree)}
    for node, polynomial in lagrange_polynomials(integral_count(tree), int(degree), quadrature.is_centred).items():
        multipliers = (
            at(leaf_multiplier(parents, own, node, polynomial, quadrature), k)
            for k, own in symbols.items()
            if any(symbol != 0 for symbol in own)
        )
        yield node, sympy.Add(*multipliers) * sympy.Mul(*(sympy.exp(a * x) for a, x in zip(node, z)))
