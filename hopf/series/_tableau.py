"""Butcher tableaux, and the verdicts that follow from their entries."""

from __future__ import annotations

import numbers
import operator
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import cache, cached_property
from itertools import product, starmap
from typing import Any, TypeAlias

import numpy as np
import sympy

from forests import DomainError, InputError, Tree, UndecidedError, rooted_trees
from forests.expressions import by_symbols
from forests.labels import INTEGRAL, Alphabet, DecorationValues, colour_label, colour_name
from forests.support import metered, whole_number
from forests.trees import classical_trees
from hopf.algebras import as_ratio
from hopf.general import is_zero

from ._entries import TableauEntry, read_part, square, weight_rows
from ._stages import Entries, StageWeights, TableauPart, stage_classes
from ._unknowns import checked_values
from ._verdicts import Defect, all_vanish

MatrixLike: TypeAlias = Sequence[Sequence[TableauEntry]] | sympy.MatrixBase | np.ndarray
VectorLike: TypeAlias = Sequence[TableauEntry] | sympy.MatrixBase | np.ndarray


def _entries(given: TableauPart, tolerance: float | None) -> Entries:
    if tolerance is not None and not (isinstance(tolerance, numbers.Real) and 0 <= tolerance < 1):
        raise InputError(f"tolerance must be a number from 0 to below 1, not {tolerance!r}")
    values, errors, near_miss = read_part(given)
    if tolerance is not None:
        errors, near_miss = values.map(lambda x: float(tolerance) if x != 0 else 0.0), 0
    return Entries({INTEGRAL.name: values}, {INTEGRAL.name: errors}, near_miss, is_stated=tolerance is not None)


def _adjoint_part(part: TableauPart) -> TableauPart:
    rows = (tuple(weight - x for weight, x in zip(part.b, row))[::-1] for row in reversed(part.A))
    return TableauPart(tuple(rows), part.b[::-1])


def _sum_of(first: TableauPart, second: TableauPart) -> TableauPart:
    others = iter(second.entries)
    return first.map(lambda entry: entry + next(others))


def _only_part(entries: Entries) -> TableauPart:
    if len(entries.parts) > 1:
        raise DomainError("an additive method has one tableau for each colour: see its parts")
    return next(iter(entries.parts.values()))


class Tableau:
    """The Runge–Kutta method Y_i = y + τ Σ A_ij f(Y_j), y⁺ = y + τ Σ b_i f(Y_i).

    Entries are rational, algebraic or symbolic, and stay exact. A decimal of six digits or more may be off by one unit
    in its last place, and verdicts carry that through: where it leaves one open, they raise
    :class:`forests.UndecidedError`. See Hairer, Lubich and Wanner, *Geometric Numerical Integration*, chapters II, III
    and VI.

    :param A: a square matrix, or its rows up to the diagonal or below it. An entry is a number, SymPy, or text such
        as ``"1/4 - sqrt(3)/6"``.
    :param b: the weights, or the two rows of an embedded pair: see :attr:`embedded`.
    :param name: a label.
    :param tolerance: the error that each nonzero entry may have, in place of that of its digits.

    >>> heun = Tableau([[0, 0], [1, 0]], ["1/2", "1/2"])
    >>> heun.order(), heun.is_symmetric(), heun.leading_errors()
    (2, False, {Tree.parse('[[][]]'): 1/12, Tree.parse('[[[]]]'): -1/6})
    """

    entries: Entries  #: :meta private:

    def __init__(self, A: MatrixLike, b: VectorLike, name: str = "custom", tolerance: float | None = None) -> None:
        if isinstance(name, Sequence | np.ndarray | sympy.MatrixBase) and not isinstance(name, str):
            raise InputError(
                "the third argument is the name. Give an embedded pair as Tableau(A, [b, b_hat]), and no c"
            )
        weights, *second = weight_rows(b)
        given = square(A, weights)
        self.entries, self._name, self._embedded = _entries(given, tolerance), str(name), None
        for other in second:
            rows = [*given.A, weights] if len(other) == len(weights) + 1 else given.A  # First same as last.
            padded = [[*row, *[0] * (len(rows) - len(row))] for row in rows]
            self._embedded = Tableau(padded, other, f"embedded in {name}", tolerance)

    @staticmethod
    def of(entries: Entries, name: str, embedded: Tableau | None = None) -> Tableau:
        """:meta private:"""
        tableau = object.__new__(Tableau)
        tableau.entries, tableau._name, tableau._embedded = entries, str(name), embedded
        return tableau

    @staticmethod
    def additive(parts: Mapping[str, Tableau], name: str = "custom") -> Tableau:
        """The method for y' = Σ f_colour(y) that gives each term the tableau of its colour.

        :param parts: the tableau of each colour, all with the same number of stages. A colour is a name, or a
            decorated node such as ``"[]{a=1}"``.
        :param name: a label.

        >>> explicit, implicit = Tableau([[0, 0], ["1/2", 0]], [0, 1]), Tableau([[0, 0], [0, "1/2"]], [0, 1])
        >>> Tableau.additive({"t2": explicit, "stiff": implicit}).order()
        2
        """
        if not isinstance(parts, Mapping) or not parts or not all(isinstance(x, Tableau) for x in parts.values()):
            raise InputError("an additive method is a mapping from colours to their tableaux")
        if len({len(part.b) for part in parts.values()}) > 1:
            raise InputError("the tableaux of an additive method need equally many stages")
        parts = {colour_name(colour_label(colour)): part for colour, part in parts.items()}
        own = [part.entries for part in parts.values()]
        values = {colour: _only_part(entries) for colour, entries in zip(parts, own)}
        errors = {colour: next(iter(entries.errors.values())) for colour, entries in zip(parts, own)}
        return Tableau.of(Entries(values, errors, max(x.near_miss for x in own), any(x.is_stated for x in own)), name)

    @property
    def _parts(self) -> Mapping[str, TableauPart]:
        return self.entries.parts

    @property
    def name(self) -> str:
        """A label. It plays no part in equality."""
        return self._name

    @property
    def tolerance(self) -> float:
        """The largest error that an entry is allowed; 0 for an exact tableau."""
        return max(error for part in self.entries.errors.values() for error in part.entries)

    @property
    def embedded(self) -> Tableau | None:
        """The method with the second row of weights, if there is one."""
        return self._embedded

    @property
    def A(self) -> sympy.ImmutableMatrix:
        """The matrix of the stages."""
        return sympy.ImmutableMatrix(_only_part(self.entries).A)

    @property
    def b(self) -> tuple[sympy.Expr, ...]:
        """The weights."""
        return _only_part(self.entries).b

    @property
    def c(self) -> tuple[sympy.Expr, ...]:
        """The nodes, which are the sums of the rows of A."""
        return tuple(sympy.Add(*row) for row in _only_part(self.entries).A)

    @property
    def parts(self) -> dict[str, Tableau]:
        """The tableau of each colour."""

        def alone(colour: str) -> Entries:
            errors = {INTEGRAL.name: self.entries.errors[colour]}
            return replace(self.entries, parts={INTEGRAL.name: self._parts[colour]}, errors=errors)

        return {colour: Tableau.of(alone(colour), self.name) for colour in self._parts}

    @property
    def is_explicit(self) -> bool:
        """Whether each stage reads only earlier ones."""
        return all(x == 0 for part in self._parts.values() for i, row in enumerate(part.A) for x in row[i:])

    @cached_property
    def _weights(self) -> StageWeights:
        return StageWeights(self.entries.parts)

    @cached_property
    def _measured_weights(self) -> StageWeights:
        return StageWeights(self.entries.measured.parts)

    def _defects(self, order: int) -> Iterator[Defect]:
        """Φ(t) − 1/γ(t), on the trees of that order."""
        for tree in rooted_trees(order, tuple(self._parts)):
            yield Defect(self._measured_weights(tree) - Fraction(1, tree.density), 1 / tree.density, tree)

    @metered("work of the verdict")
    def order(self) -> int:
        """The classical order. With unknowns, that which holds for all their values."""
        stages = len(next(iter(self._parts.values())).b)
        highest = stages if self.is_explicit else 2 * stages
        for order in range(highest):
            if not all_vanish(self._defects(order + 1), f"order {order + 1}", self.entries.near_miss):
                return order
        return highest

    @metered("work on the order conditions")
    def order_conditions(self, order: int, decorations: DecorationValues | None = None) -> dict[Tree, sympy.Eq]:
        """The equation Φ(t) = 1/γ(t) for each tree of up to ``order`` nodes.

        ``sympy.solve`` takes their ``values()``.

        :param order: the most nodes.
        :param decorations: for each name, the values that a node may have besides its colour.
        """
        trees = classical_trees(whole_number("order", order, 1), Alphabet.of(self._parts, decorations).colours)

        @cache  # Many trees share a condition, and SymPy takes longer to make one than it takes to find it.
        def condition(top: Any, bottom: int, density: int) -> sympy.Eq:
            weight = top if bottom == 1 else sympy.Rational(top, bottom)
            return sympy.Eq(weight, sympy.Rational(1, density), evaluate=False)

        return {tree: condition(*as_ratio(self._weights(tree)), tree.density) for tree in trees}

    @metered("work of the verdict")
    def leading_errors(self) -> dict[Tree, sympy.Expr]:
        """The coefficients (Φ(t) − 1/γ(t))/σ(t) of τ^(p+1)·F(t) in the local error, for the order p."""
        defects: Iterable[Any] = self._defects(self.order() + 1)
        trees = sorted(tree for value, size, tree in defects if not is_zero(value, size))
        return {t: (sympy.S(self._weights(t)) - sympy.Rational(1, t.density)) / t.symmetry_factor for t in trees}

    def adjoint(self) -> Tableau:
        """The method Φ(−τ)⁻¹, with its stages in reverse."""
        parts = {colour: _adjoint_part(part) for colour, part in self._parts.items()}
        # The errors of b_j and of A_ij add up.
        errors = {c: _adjoint_part(own.map(operator.neg)._replace(b=own.b)) for c, own in self.entries.errors.items()}
        return Tableau.of(replace(self.entries, parts=parts, errors=errors), f"adjoint of {self.name}")

    @metered("work of the verdict")
    def is_symmetric(self) -> bool:
        """Whether it has the B-series of its adjoint. This is decided for all orders, whatever stages are redundant."""
        pairs = [(part, _adjoint_part(part)) for part in self.entries.measured.parts.values()]
        zeros = (0,) * len(pairs[0][0].b)
        side_by_side = [[*(row + zeros for row in own.A), *(zeros + row for row in other.A)] for own, other in pairs]
        differences = [(*own.b, *(-x for x in other.b)) for own, other in pairs]

        def defects(classes: list[list[int]]) -> Iterator[Defect]:
            return (Defect(sum(b[i] for i in members), 1, "the weights") for b in differences for members in classes)

        return self._holds_on_classes("symmetry", side_by_side, defects)

    @metered("work of the verdict")
    def is_symplectic(self) -> bool:
        """Whether b_i·A_ij + b_j·A_ji = b_i·b_j, once equal stages are joined. Each colour is a Hamiltonian field."""
        parts = list(self.entries.measured.parts.values())

        def defect(p: TableauPart, q: TableauPart, rows: list[int], columns: list[int]) -> Defect:
            terms = (p.b[i] * q.A[i][j] + q.b[j] * p.A[j][i] - p.b[i] * q.b[j] for i in rows for j in columns)
            return Defect(sum(terms), 1, f"the stages {rows[0]} and {columns[0]}")

        def defects(classes: list[list[int]]) -> Iterator[Defect]:
            return starmap(defect, product(parts, parts, classes, classes))

        return self._holds_on_classes("symplecticity", [part.A for part in parts], defects)

    def _holds_on_classes(self, claim: str, matrices: Any, defects: Callable[..., Iterator[Defect]]) -> bool:
        """A claim about classes of equal stages is refuted only if it fails whichever stages are equal."""
        if all_vanish(defects(classes := stage_classes(matrices)), claim, self.entries.near_miss):
            return True
        coarser = stage_classes(matrices, joins_undecided=True)
        if coarser != classes and all_vanish(defects(coarser), claim, self.entries.near_miss):
            raise UndecidedError(
                f"the digits that were given do not decide {claim}, as they leave open which stages are equal. "
                "Give more digits, or a tolerance="
            )
        return False

    def subs(self, values: Mapping[sympy.Basic | str, sympy.Basic | int | float | Fraction]) -> Tableau:
        """The tableau with values for its unknowns.

        :param values: by symbol, or by name.
        """
        if not isinstance(values, Mapping):
            raise InputError(f"subs takes a mapping from unknowns to their values, not {type(values).__name__}")
        parts, errors, near_miss = {}, {}, self.entries.near_miss
        typed = checked_values(values)
        for colour, part in self._parts.items():
            parts[colour], new, own_miss = read_part(part.map(lambda x: x.subs(by_symbols(typed, x))))
            errors[colour], near_miss = _sum_of(new, self.entries.errors[colour]), max(near_miss, own_miss)
        embedded = self._embedded and self._embedded.subs(values)
        return Tableau.of(Entries(parts, errors, near_miss, self.entries.is_stated), self.name, embedded)

    def without_redundant_stages(self) -> Tableau:
        """:meta private:"""
        part = _only_part(self.entries)
        classes = stage_classes([self.entries.measured.parts[next(iter(self._parts))].A])
        rows = [[sum(row[i] for i in members) for members in classes] for row in (*part.A, part.b)]
        A, b = [rows[members[0]] for members in classes], rows[-1]
        used = {j for j, weight in enumerate(b) if weight != 0}
        while more := {j for i in used for j, x in enumerate(A[i]) if x != 0} - used:
            used |= more
        kept = sorted(used)
        if len(kept) == len(part.b):
            return self
        return Tableau([[A[i][j] for j in kept] for i in kept], [b[j] for j in kept], self.name, self.tolerance or None)

    def __eq__(self, other: object) -> bool:
        return self._parts == other._parts if isinstance(other, Tableau) else NotImplemented

    def __hash__(self) -> int:
        return hash(frozenset(self._parts.items()))

    def __reduce__(self) -> tuple[Any, ...]:
        return Tableau.of, (replace(self.entries), self.name, self._embedded)

    def __str__(self) -> str:
        def text(x: sympy.Expr) -> str:
            return f"{float(x):.10g}" if self.tolerance and x.is_Rational else str(x)

        blocks = []
        for colour, part in self._parts.items():
            rows = [*([text(sum(row)), "│", *map(text, row)] for row in part.A), ["", "│", *map(text, part.b)]]
            widths = [max(map(len, column)) for column in zip(*rows)]
            lines = ["  ".join(map(str.rjust, row, widths)) for row in rows]
            rule = "─" * (widths[0] + 2) + "┼" + "─" * (len(lines[0]) - widths[0] - 3)
            blocks.append("\n".join([*([colour] if len(self._parts) > 1 else []), *lines[:-1], rule, lines[-1]]))
        return "\n\n".join(blocks)

    def __repr__(self) -> str:
        return f"<Tableau {self.name} with {len(next(iter(self._parts.values())).b)} stages>"
