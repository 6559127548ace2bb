"""A row of a table as products of Fourier multipliers, each acting on a set of leaves.

FFTs can compute such a product if its sets are nested or disjoint: each set is then one product in space, followed by
one multiplier. For NLS's cubic tree with a = 0 and b = −iτφ₁(z), the multipliers are φ₁(2iτk²) on {k1} and τ on
{k1, k2, k3}, which is −iτ·u²·φ₁(−2iτΔ)ū.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from functools import lru_cache
from itertools import combinations, product
from typing import NamedTuple

import sympy

from forests import Equation
from forests.duhamel import Coupling, couplings, data_leaves, edge_symbol, tree_phases
from forests.expressions import KX
from forests.trees import integral_labels, label_of
from hopf.integrators.integrals import inverse, resonant, tau
from hopf.integrators.tables import Formula, Row, Stage, separated

from ._circuit import BAND
from ._kernels import Names, NotByFFT, Piece, of_dominant_part
from ._leaf_phases import LeafPhases


class Lowering(NamedTuple):
    """What a circuit may depend on, beside its formula."""

    has_band: bool = False  # Whether products are cut back to a band of modes.
    keeps_digits: bool = False  # Whether differences of flows are written with expm1: accurate, but long to read.


class NestedTerm(NamedTuple):
    """A number times the product of the data, with one multiplier for the total frequency of each set of leaves."""

    number: sympy.Expr
    multipliers: dict[Names, sympy.Expr]
    on_lone_leaf: sympy.Expr  # An integral with one leaf has that leaf's set. This acts first.


@lru_cache(maxsize=8192)
def _with_flow(multiplier: sympy.Expr, exponent: sympy.Expr) -> sympy.Expr:
    total = multiplier * sympy.exp(sympy.I * tau * sympy.expand(exponent))
    factors = total.as_powers_dict()
    if resonant(KX) in factors:
        return resonant(KX) * total.xreplace({KX: sympy.S.Zero})
    if inverse(sympy.I * KX) in factors and KX in factors:
        return total / (sympy.I * KX * inverse(sympy.I * KX)) * (1 - resonant(KX))
    return total


def _joined(pieces: Iterable[Piece], whole: Names) -> dict[Names, sympy.Expr]:
    """The product of the pieces. Their numbers go to the set of all leaves."""
    factors: dict[Names, sympy.Expr] = defaultdict(lambda: sympy.S.One)
    exponents: dict[Names, sympy.Expr] = defaultdict(lambda: sympy.S.Zero)
    for piece in pieces:
        factors[whole] *= piece.number
        for names, factor in piece.factors:
            factors[names] *= factor
        for names, symbol in piece.exponents:
            exponents[names] += symbol
    multipliers = {names: _with_flow(factors[names], exponents[names]) for names in {**factors, **exponents}}
    return {names: multiplier for names, multiplier in multipliers.items() if multiplier != 1}


def _check_nested(sets: Iterable[Names]) -> None:
    for first, second in combinations(sets, 2):
        if first & second and not (first <= second or second <= first):
            shown = ["{" + ", ".join(sorted(names)) + "}" for names in (first, second)]
            raise NotByFFT(f"a multiplier on the leaves {shown[0]} crosses one on {shown[1]}")


def _reads_the_mean(multipliers: Mapping[Names, sympy.Expr]) -> bool:
    return any(len(names) == 1 and resonant(KX) in m.as_powers_dict() for names, m in multipliers.items())


def _integrals(row: Row, coupling: Coupling, formula: Formula, lowering: Lowering) -> Piece:
    """What the equation puts on the tree, and the band after each integral. A factor τ moves from b to each band."""
    labels = integral_labels(row.tree)
    # Without a band, an inner product can be used as it stands. The paper's schemes keep the form that it prints.
    banded = labels[:1] if formula.stages and not lowering.has_band else labels
    bands = [(label.signed_frequency.names, tau * BAND) for label in banded]
    return Piece(tau ** -len(bands), [*bands, *((k.names, symbol) for k, symbol in coupling.multipliers)])


def _flow_of_lone_leaf(row: Row, equation: Equation) -> sympy.Expr:
    """A stage holds flows that run backwards. With damping, it must meet its forward flow before anything else."""
    leaves = data_leaves(row.tree)
    is_lone_stage = len(leaves) == len(row.a) == 1 and isinstance(row.chi[0], Stage)
    return row.a[0] * edge_symbol(leaves[0], equation) if is_lone_stage and equation.system.is_damped else 0


def nested_terms(row: Row, b: sympy.Expr, formula: Formula, lowering: Lowering) -> Iterator[NestedTerm]:
    equation, parts = formula.equation, separated(b, len(row.cuts))
    if parts is None:
        raise NotByFFT(f"{b} is no sum of products of functions of one phase")
    edges, whole = tree_phases(row.tree, equation, row.cuts).edges, label_of(row.tree).signed_frequency.names
    leaf_phases = LeafPhases(row.tree, on_line=equation.system.variables <= {KX} or formula.needs_a_line)
    lone_flow = _flow_of_lone_leaf(row, equation)
    for part, coupling in product(parts, couplings(row.tree, equation)):
        flows = [
            (frequency.names, share * symbol)
            for edge, a, rate in zip(edges, row.a, part.rates)
            for share, phase in ((a, edge.lower), (rate, edge.dominant))
            for frequency, symbol in phase.items()
            if share
        ]
        shared = [_integrals(row, coupling, formula, lowering), Piece(part.of_tau, (), [*flows, (whole, -lone_flow)])]
        choices = [of_dominant_part(f, edge, lowering.keeps_digits) for f, edge in zip(part.factors, edges)]
        choices += leaf_phases.choices(part.of_leaves, lowering.keeps_digits)
        for chosen in product(*choices):
            multipliers = _joined([*shared, *chosen], whole)
            if 0 in multipliers.values() or (formula.mean_drift is not None and _reads_the_mean(multipliers)):
                continue
            _check_nested(multipliers)
            yield NestedTerm(part.number * coupling.number, multipliers, _with_flow(sympy.S.One, lone_flow))
