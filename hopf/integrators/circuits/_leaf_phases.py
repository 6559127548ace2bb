"""Functions of the leaf frequencies k1, k2, … in a coefficient, as multipliers on sets of leaves."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import combinations

import networkx as nx
import sympy

from forests import Tree
from forests.duhamel import data_leaves
from forests.expressions import K_SQUARED, KX
from hopf.integrators.integrals import Z, tau
from hopf.integrators.tables import LeafFactor, at_argument, leaf_variables

from ._kernels import Names, NotByFFT, OnSets, Piece, ProductPhase, of_product_phase


def _sums_over_sets(polynomial: sympy.Poly) -> OnSets | None:
    """The polynomial as Σ P_S(K_S) over nested or disjoint sets, if it is one.

    In Σ c_S·K_S^p, the coefficient of k_i·k_j^(p−1) is p times the sum of c_S over the sets that hold both i and j. So
    the pairs that share no smaller set than S all show one value, and the others tie S's parts together.
    """
    leaves, found = polynomial.gens, []

    def take_off(group: Sequence[sympy.Symbol], power: int, c: sympy.Expr) -> None:
        nonlocal polynomial
        if c != 0:
            found.append((frozenset(leaf.name for leaf in group), c * KX**power))
            polynomial -= sympy.Poly(c * sympy.Add(*group) ** power, *leaves)

    for power in range(polynomial.total_degree(), 0, -1):
        groups = [leaves] if power > 1 else []
        while groups:
            group = groups.pop()
            shared = {
                (i, j): polynomial.coeff_monomial(i * j ** (power - 1)) / power for i, j in combinations(group, 2)
            }
            for value in dict.fromkeys(shared.values()):
                ties = nx.empty_graph(group)
                ties.add_edges_from(pair for pair, own in shared.items() if own != value)
                if not nx.is_connected(ties):
                    take_off(group, power, value)
                    groups += [tuple(leaf for leaf in group if leaf in part) for part in nx.connected_components(ties)]
                    break
        for leaf in leaves:
            take_off([leaf], power, polynomial.coeff_monomial(leaf**power))
    take_off(leaves[:1], 0, polynomial.coeff_monomial(1))
    return found if polynomial.is_zero else None


class LeafPhases:
    """Reads the frequencies of one tree. On a line k1 is a number, and otherwise the length of a vector."""

    def __init__(self, tree: Tree, on_line: bool) -> None:
        self.signs = {min(leaf.signed_frequency.names): -1 if leaf.conjugate else 1 for leaf in data_leaves(tree)}
        self.wave = KX if on_line else sympy.sqrt(K_SQUARED)

    def _on_one_leaf(self, expression: sympy.Expr) -> tuple[Names, sympy.Expr] | None:
        variables = leaf_variables(expression)
        names = frozenset(variable.leaf for variable in variables.values())
        waves = {k: self.signs[variable.leaf] * (variable.axis or self.wave) for k, variable in variables.items()}
        return (names, expression.xreplace(waves)) if len(names) == 1 else None

    def _polynomial(self, phase: sympy.Expr) -> sympy.Poly:
        """In the frequencies with Kirchhoff's signs."""
        variables = leaf_variables(phase)
        if any(variable.axis for variable in variables.values()) or not phase.is_polynomial(*variables):
            raise NotByFFT(f"the phase {phase} joins several leaves, and is no polynomial in one dimension")
        return sympy.Poly(phase.xreplace({k: self.signs[k.name] * k for k in variables}), *variables)

    def _split(self, phase: sympy.Expr) -> OnSets:
        if on_leaf := self._on_one_leaf(phase):
            return [on_leaf]
        terms = _sums_over_sets(self._polynomial(phase))
        if terms is None:
            raise NotByFFT(f"the phase {phase} is no sum of functions of nested sets of leaves")
        return [(names, symbol.xreplace({KX: self.wave})) for names, symbol in terms]

    def _factorised(self, phase: sympy.Expr) -> tuple[sympy.Expr, list[Names]]:
        constant, factors = self._polynomial(phase).factor_list()
        sets = []
        for factor, power in factors:
            if factor.total_degree() != 1 or factor.coeff_monomial(1) or len(set(factor.coeffs())) > 1:
                raise NotByFFT(
                    f"the phase {phase} is neither a function of one set of leaves nor a product of frequencies"
                )
            constant *= factor.LC() ** power
            sets += [frozenset(leaf.name for leaf in factor.free_symbols)] * power
        return constant, sets

    def _of_function(self, function: sympy.Expr, argument: sympy.Expr, keeps_digits: bool) -> list[Piece]:
        if on_leaf := self._on_one_leaf(at_argument(function, argument)):
            return [Piece(factors=[on_leaf])]
        scale = sympy.I * tau if argument.has(tau) else sympy.S.One
        phase = sympy.expand(argument / scale)
        constant, sets = self._factorised(phase)
        if len(set(sets)) == 1:
            return [Piece(factors=[(sets[0], at_argument(function, scale * constant * self.wave ** len(sets)))])]
        if scale == 1:
            raise NotByFFT(f"{at_argument(function, argument)} needs the factor iτ, or one function for each frequency")
        return list(of_product_phase(function, ProductPhase(constant, sets, self._split(phase)), keeps_digits))

    def choices(self, factors: Iterable[LeafFactor], keeps_digits: bool) -> Iterator[list[Piece]]:
        """For each factor, the pieces whose sum it is. The exponentials count as one factor."""
        phase = sympy.S.Zero
        for function, argument in factors:
            if function == sympy.exp(Z) and argument.has(tau):
                phase += sympy.expand(argument / (sympy.I * tau))
            else:
                yield self._of_function(function, argument, keeps_digits)
        if phase != 0:
            yield [Piece(exponents=self._split(phase))]
