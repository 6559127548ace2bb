"""The value of a table's row at given frequencies, in any arithmetic."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import sympy
from sympy.core.function import AppliedUndef

from forests import Equation, Tree
from forests.duhamel import Phase, coupling_value, symbol_value, tree_phases
from forests.expressions import ARRAYS, K_SQUARED, KX, Arithmetic, evaluated
from forests.labels import Frequency
from hopf.integrators.integrals import continued, inverse, resonant, tau, z

from ._separation import is_regular, regularised
from ._table import Row, leaf_variables


class Point:
    """A step τ, and for each leaf's name the components of its frequency."""

    def __init__(self, vectors: Mapping[str, Sequence[Any]], dimension: int, step: Any, arithmetic: Arithmetic) -> None:
        self.vectors, self.dimension, self.step, self.arithmetic = vectors, dimension, step, arithmetic
        self._i_tau = arithmetic.number(sympy.I) * step

    def vector(self, frequency: Frequency) -> list[Any]:
        return [sum(c * self.vectors[name][axis] for name, c in frequency) for axis in range(self.dimension)]

    def with_leaves(self, frequencies: Mapping[str, Frequency]) -> "Point":
        """The point at which other leaves have these frequencies."""
        vectors = {name: self.vector(frequency) for name, frequency in frequencies.items()}
        return Point(vectors, self.dimension, self.step, self.arithmetic)

    def conjugate(self, value: Any) -> Any:
        """τ and the frequencies are real. A user's unknowns need not be."""
        if not isinstance(value, sympy.Expr):
            return value.conjugate()
        real = {tau, *(x for vector in self.vectors.values() for k in vector for x in sympy.S(k).free_symbols)}
        unknowns = {*(value.free_symbols - real), *value.atoms(AppliedUndef)}
        return value.xreplace({sympy.I: -sympy.I, **{x: x.conjugate() for x in unknowns}})

    def symbol(self, symbol: sympy.Expr, frequency: Frequency) -> Any:
        return symbol_value(symbol, frequency, self.vectors, self.dimension, self.arithmetic)

    def exponent(self, phases: Iterable[tuple[sympy.Expr, Phase]]) -> Any:
        """iτ times a combination of phases."""
        number = self.arithmetic.number
        terms = [number(a) * self.symbol(symbol, k) for a, phase in phases if a for k, symbol in phase.items()]
        return self._i_tau * self.arithmetic.sum_or_zero(number(0), *terms)

    def coupling(self, tree: Tree, equation: Equation) -> Any:
        return coupling_value(tree, equation, self.symbol, self.arithmetic)

    def row(self, row: Row, b: sympy.Expr, equation: Equation) -> Any:
        """b(τ, z)·∏ e^{iτ a_e F_low(e)}."""
        edges = tree_phases(row.tree, equation, row.cuts).edges
        known = {x: self.exponent([(sympy.S.One, edge.dominant)]) for x, edge in zip(z, edges) if b.has(x)}
        if self.arithmetic is ARRAYS and not b.has(continued):
            b = regularised(b)
        elif not is_regular(b) and not b.has(continued):
            for x in (x for x, value in known.items() if value == 0):
                b = b.subs(x, 0) if b.has(inverse, resonant, AppliedUndef) else sympy.limit(b, x, 0)
        for symbol, (leaf, axis) in leaf_variables(b).items():  # On a line k1 is a number, and otherwise a length.
            wave = axis or (KX if self.dimension == 1 else sympy.sqrt(K_SQUARED))
            known[symbol] = self.symbol(wave, Frequency([(leaf, 1)]))
        lower = self.exponent(zip(row.a, (edge.lower for edge in edges)))
        return evaluated(b, {**known, tau: self.step}, self.arithmetic) * self.arithmetic.function(sympy.exp)(lower)
