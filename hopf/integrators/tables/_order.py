"""The classical order of a formula: its series in τ against that of Π, tree by tree.

The series are exact, at large seeded integer frequencies, where a polynomial that is not zero almost never vanishes.
A coefficient with ``inverse`` or ``resonant`` jumps where a phase is zero, so such frequencies are tried as well. For
example, b = −iτ(e^z − 1)·inverse(z) on NLS's cubic tree is right for every k1 but 0, and so has order 0.
"""

import math
import random
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import chain, combinations, count, permutations, product

import sympy
from sympy.polys.polyerrors import CoercionFailed

from forests import SchemeError, Tree, duhamel_trees
from forests.duhamel import couplings, data_leaves, edge_symbol
from forests.expressions import AXES, has_jumps
from forests.labels import Frequency, Label
from forests.support import check_limit, fold
from forests.trees import children_of, label_of
from hopf.integrators.integrals import imaginary_unit

from ._formula import Formula
from ._numbers import NumberField
from ._pieces import depends_on_signs
from ._rows import Point
from ._separation import check_known
from ._series import Series, SeriesRing
from ._weights import Weights

_WORK_PER_DEFECT = 500  # One defect costs about as much as that many terms of a coproduct.
_MOST_POLES = 16
_MOST_SIGN_PATTERNS = 8
_ROUNDING_MARGIN = 30  # By how much the sums in a series may magnify the error of an entry.
_NEGLIGIBLE_ROUNDING = 1e-11  # A defect that a coarser error explains may just as well be a small error constant.
_Vector = tuple[int, ...]
_Field = tuple[str, bool]  # An edge kind, and whether it is conjugate.


def _field(label: Label) -> _Field:
    return label.kind.name, label.conjugate


def _names(tree: Tree) -> list[str]:
    """The leaves of one field stand together."""
    return [min(leaf.signed_frequency.names) for leaf in sorted(data_leaves(tree), key=_field)]


class _Comparison:
    """Of the formula with Π, up to τ^top."""

    def __init__(self, weights: Weights, field: NumberField, top: int) -> None:
        self.weights, self.field, self.top, self.equation = weights, field, top, weights.formula.equation
        self.dimension = 1 if weights.formula.needs_a_line or self.equation.dimension == 1 else len(AXES)
        self.has_signs = depends_on_signs(weights.formula)

    def _exact(self, tree: Tree, point: Point) -> Series:
        def step(top: Tree, above: list[Series]) -> Series:
            label = label_of(top)
            exponent = point.exponent([(sympy.S.One, {label.signed_frequency: edge_symbol(label, self.equation)})])
            integrand = math.prod(above, start=point.arithmetic.function(sympy.exp)(exponent))
            return integrand.integral() * imaginary_unit(label) if label.kind.integral else integrand

        return fold(tree, children_of, step)

    def _defect(self, tree: Tree, vectors: Sequence[_Vector]) -> Series:
        for poles in range(0, _MOST_POLES, 2):  # Each division by a phase costs a term of the series.
            ring = SeriesRing(self.field, self.top + 1 + poles)
            point = Point(dict(zip(_names(tree), vectors)), self.dimension, ring.tau, ring)
            defect = self.weights(tree, point) + -1 * self._exact(tree, point)
            if defect.known > self.top:
                return Series(ring, defect.terms.items(), self.top + 1) * point.coupling(tree, self.equation)
        raise SchemeError(f"the coefficients on {tree} divide by too high a power of a phase")

    def _seeded_vectors(self, tree: Tree, zeros: Sequence[Frequency], flips: int = 0) -> tuple[_Vector, ...]:
        """A frequency for each leaf, as general as it can be while the given frequencies are zero.

        Their signs alternate, except where a bit of ``flips`` is set.
        """
        names, choose = _names(tree), random.Random(2305).sample
        conditions = sympy.Matrix(len(zeros), len(names), lambda i, j: dict(zeros[i]).get(names[j], 0))
        basis = [vector * math.lcm(*(x.q for x in vector)) for vector in conditions.nullspace()]
        size = 10**6 if self.field.is_exact else 40  # Powers of large numbers would use up 80 digits.
        numbers = [choose(range(1, size), len(basis)) for _ in range(self.dimension)]
        signed = [[-c if (j + (flips >> j)) % 2 else c for j, c in enumerate(own)] for own in numbers]
        return tuple(
            tuple(int(sum(c * vector[leaf] for c, vector in zip(own, basis))) for own in signed)
            for leaf in range(len(names))
        )

    def _failures(self, tree: Tree) -> Iterator[tuple[_Vector, ...]]:
        """The frequencies, general or resonant, at which the formula is wrong on this tree."""
        self.weights.resonances.clear()
        patterns = min(2 ** len(_names(tree)), _MOST_SIGN_PATTERNS) if self.has_signs else 1
        general = (self._seeded_vectors(tree, [], flips) for flips in range(patterns))
        yield from (vectors for vectors in general if self._defect(tree, vectors).terms)
        of_equation = (
            k for own in couplings(tree, self.equation) for k, symbol in own.multipliers if has_jumps(symbol)
        )
        resonances = sorted({k.signed(k[0][1] < 0) for k in (*self.weights.resonances, *of_equation) if k})
        check_limit("terms", _WORK_PER_DEFECT * 2 ** len(resonances), "work of the order check")
        subsets = (zeros for size in range(len(resonances)) for zeros in combinations(resonances, size + 1))
        for vectors in dict.fromkeys(self._seeded_vectors(tree, zeros) for zeros in subsets):
            occurs = self.weights.formula.mean_drift is None or all(map(any, vectors))  # Else the mean is zero.
            if occurs and self._defect(tree, vectors).terms:
                yield vectors

    def _family_agrees(self, trees: Sequence[Tree]) -> bool:
        """Trees with the same root and the same leaves give one polynomial in the data, so defects may cancel."""
        failures = {tree: found for tree in trees if (found := list(self._failures(tree)))}
        sizes = list(Counter(sorted(map(_field, data_leaves(trees[0])))).values())
        work = _WORK_PER_DEFECT * len(failures) * math.prod(map(math.factorial, sizes))
        check_limit("terms", work, "work of the order check")
        for vectors in dict.fromkeys(chain.from_iterable(failures.values())):
            groups = [vectors[sum(sizes[:i]) : sum(sizes[: i + 1])] for i in range(len(sizes))]
            orders = [sum(chosen, ()) for chosen in product(*map(permutations, groups))]
            defects = [self._defect(tree, order) for tree in failures for order in orders]
            if defects[0].ring.sum(*defects).terms:
                return False
        return True

    def agrees(self) -> bool:
        """Families go by their leaves, the fewest first. Larger trees are made only when they might belong to one."""
        system = self.equation.system
        growth = min(len(force.slots) for own in system.evolving for force in own.forces) - 1
        # A large tree of the table can hold a low power of τ, so all of those are compared.
        waiting = dict.fromkeys(row.tree for row, _ in self.weights.formula.entries)
        for size in range(1, self.top + 1):
            waiting |= dict.fromkeys(tree.children[0] for tree in duhamel_trees(self.equation, size))
            most_leaves = math.inf if size == self.top else (size + 1) * growth
            families: dict[tuple[object, ...], list[Tree]] = {}
            for tree in [tree for tree in waiting if len(data_leaves(tree)) <= most_leaves]:
                families.setdefault((tree.kind, *sorted(map(_field, data_leaves(tree)))), []).append(tree)
                del waiting[tree]
            if not all(self._family_agrees(families[key]) for key in sorted(families, key=len)):
                return False
        return True


def _has_order(weights: Weights, order: int) -> bool:
    if rounding := weights.formula.rounding:
        field = NumberField(is_exact=False, tolerance=_ROUNDING_MARGIN * rounding.tolerance)
        agrees = _Comparison(weights, field, order).agrees()
        if agrees and rounding.tolerance > _NEGLIGIBLE_ROUNDING:
            raise rounding.undecided(f"whether it has the order {order}")
        return agrees
    try:
        return _Comparison(weights, NumberField(is_exact=True), order).agrees()
    except CoercionFailed:  # A node or a symbol is irrational.
        return _Comparison(weights, NumberField(is_exact=False), order).agrees()


def classical_order(formula: Formula, at_least: int = 0) -> float:
    """``at_least`` is an order that the formula is known to have, as a Runge–Kutta method has that of its tableau."""
    if not any(own.forces for own in formula.equation.system.evolving):
        return math.inf  # The linear flow is the solution.
    for _, b in formula.entries:
        check_known(b)
    weights = Weights(formula)
    for order in count(max(at_least, formula.rounding.order if formula.rounding else 0)):
        check_limit("order", order, "order of the table")
        if not _has_order(weights, order + 1):
            break
    return order
