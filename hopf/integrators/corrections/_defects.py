"""The defect R = I − Q of a Runge–Kutta method on one tree: the exact integral over its times, less the quadrature.

R is applied to θ^α·e^{θ·w}, with one time θ_e, power α_e and rate w_e for each integral e. For one integral and Euler's
method, R[e^{θw}] = φ₁(w) − 1.
"""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import accumulate, combinations
from typing import NamedTuple

import networkx as nx
import sympy

from forests.support import fold
from hopf.integrators.integrals import HALF, divided_exp, phi_moment
from hopf.series import Tableau, weighted_sum


class Wave(NamedTuple):
    """θ^power·e^{θ·rate}, at one integral."""

    power: int
    rate: sympy.Expr


@dataclass(frozen=True)
class Quadrature:
    """A tableau. If ``is_centred``, its stages and the inner integrals start from the mean of both ends."""

    A: tuple[tuple[sympy.Expr, ...], ...]
    b: tuple[sympy.Expr, ...]
    c: tuple[sympy.Expr, ...]
    is_centred: bool

    @staticmethod
    def of(tableau: Tableau) -> "Quadrature":
        is_centred = not tableau.is_explicit and tableau.is_symmetric()
        if is_centred:  # Each stage then needs its mirror image.
            tableau = tableau.without_redundant_stages()
        rows = (
            tuple(x - weight / 2 if is_centred else x for x, weight in zip(row, tableau.b))
            for row in tableau.A.tolist()
        )
        return Quadrature(tuple(rows), tableau.b, tableau.c, is_centred)


def _divided_difference(multiplicities: Counter[sympy.Expr]) -> sympy.Expr:
    """That of exp, at 0 and other points, each repeated. With one other point it is a sum of φ functions."""
    at_zero, others = multiplicities[sympy.S.Zero] - 1, [point for point in multiplicities if point != 0]
    if len(others) != 1:
        return divided_exp(*multiplicities.elements())
    (point,) = others
    at_point = multiplicities[point] - 1
    moments = ((-1) ** j * math.comb(at_zero, j) * phi_moment(at_point + j, point) for j in range(at_zero + 1))
    return sympy.Add(*moments) / (math.factorial(at_zero) * math.factorial(at_point))


@lru_cache(maxsize=4096)
def _over_simplex(waves: tuple[Wave, ...]) -> sympy.Expr:
    """The integral over 1 > θ₁ > θ₂ > … > 0.

    In the gaps t₀ = 1 − θ₁, t₁ = θ₁ − θ₂, …, the exponent is Σ t_r·W_r with the partial sums W_r of the rates. By the
    formula of Hermite and Genocchi, each monomial in the gaps then gives a divided difference of exp at the W_r.
    """
    ring, *gaps = sympy.ring([f"t{r}" for r in range(len(waves) + 1)], sympy.ZZ)
    polynomial = math.prod((sum(gaps[r:]) ** wave.power for r, wave in enumerate(waves, 1)), start=ring.one)
    points = [sympy.expand(point) for point in accumulate((wave.rate for wave in waves), initial=sympy.S.Zero)]
    terms = []
    for powers, c in polynomial.terms():
        multiplicities = Counter[sympy.Expr]()
        for point, power in zip(points, powers):
            multiplicities[point] += power + 1
        terms.append(int(c) * math.prod(map(math.factorial, powers)) * _divided_difference(multiplicities))
    return sympy.Add(*terms)


def _exact(order: nx.DiGraph, waves: Sequence[Wave], is_centred: bool) -> sympy.Expr:
    """½(∫₀^θ + ∫₁^θ) is ∫₀^θ − ½∫₀¹, so a centred inner integral stays in place, or becomes a factor of its own."""
    total = []
    for size in range(len(order) if is_centred else 1):
        for detached in combinations(order.edges, size):
            rest = nx.restricted_view(order, [], detached)
            pieces = (nx.DiGraph(rest.subgraph(piece)) for piece in nx.weakly_connected_components(rest))
            factors = (
                sum(_over_simplex(tuple(waves[e] for e in word)) for word in nx.all_topological_sorts(piece))
                for piece in pieces
            )
            total.append((-HALF) ** size * sympy.Mul(*factors))
    return sympy.Add(*total)


def _summed(order: nx.DiGraph, waves: Sequence[Wave], quadrature: Quadrature) -> sympy.Expr:
    def at_stages(edge: int, above: list[list[sympy.Expr]]) -> list[sympy.Expr]:
        power, rate = waves[edge]
        return [
            c**power * sympy.exp(c * rate) * sympy.Mul(*(weighted_sum(row, values) for values in above))
            for c, row in zip(quadrature.c, quadrature.A)
        ]

    return weighted_sum(quadrature.b, fold(0, lambda edge: list(order[edge]), at_stages))


@lru_cache(maxsize=4096)
def quadrature_defect(parents: tuple[int, ...], waves: tuple[Wave, ...], quadrature: Quadrature) -> sympy.Expr:
    """R of the product of the waves. ``parents`` has, for each integral but the first, the one that it lies in."""
    order = nx.empty_graph(len(waves), nx.DiGraph)
    order.add_edges_from((parent, edge) for edge, parent in enumerate(parents, 1))
    return sympy.expand(_exact(order, waves, quadrature.is_centred) - _summed(order, waves, quadrature))
