"""A nonlinear term at symbolic frequencies, with some of its factors paired with each other."""

import math
from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import Any, NamedTuple

import sympy

from forests import Equation, Tree
from forests.duhamel import coupling_value, couplings, data_leaves
from forests.expressions import AXES, EXACT, K_SQUARED, at_the_origin, vanishes, wave_variables
from forests.labels import Frequency
from forests.support import count_work

from ._branches import conjugate

_WORK_PER_MULTIPLIER = 20


class dot(sympy.Function):
    """The dot product of two frequencies. On numbers, as in one dimension, it is their product."""

    @classmethod
    def eval(cls, first: sympy.Expr, second: sympy.Expr) -> sympy.Expr | None:
        return first * second if first.is_number and second.is_number else None

    @staticmethod
    def _imp_(first: Any, second: Any) -> Any:
        """``sympy.lambdify`` finds the values here."""
        import numpy as np

        return np.dot(first, second)

    @staticmethod
    def on_digits(context: Any, first: Any, second: Any) -> Any:
        """For the test for zero, the frequencies have their lengths and an angle of no special kind between them."""
        return first * second * context.cos(first + second)

    def _latex(self, printer: Any) -> str:
        return rf"\left({printer.doprint(self.args[0])} \cdot {printer.doprint(self.args[1])}\right)"


class Mode(NamedTuple):
    """A factor u_k, or its conjugate."""

    is_conjugate: bool
    frequency: Frequency

    @property
    def signed(self) -> Frequency:
        return self.frequency.signed(self.is_conjugate)

    @property
    def conjugated(self) -> "Mode":
        return self._replace(is_conjugate=not self.is_conjugate)


class Shape(NamedTuple):
    """How many factors are conjugates, and how many are not."""

    conjugates: int
    plain: int

    @staticmethod
    def of(modes: Sequence[Mode]) -> "Shape":
        conjugates = sum(mode.is_conjugate for mode in modes)
        return Shape(conjugates, len(modes) - conjugates)

    @property
    def symmetry_factor(self) -> int:
        return math.factorial(self.conjugates) * math.factorial(self.plain)


class Vertex:
    """The term of a tree with one integral. A loop is a pair of its factors, u_j·ū_j, which stands for its mean n_j."""

    def __init__(self, equation: Equation, tree: Tree, real: bool, dimension: int | None) -> None:
        """Without a ``dimension`` the equation names no axis, and the frequencies are vectors of any length."""
        self._equation, self._tree, self.real, self._dimension = equation, tree, real, dimension
        leaves = sorted(data_leaves(tree), key=lambda leaf: leaf.conjugate)
        self._names = [min(leaf.signed_frequency.names) for leaf in leaves]
        self.shape = Shape.of([Mode(leaf.conjugate, leaf.signed_frequency) for leaf in leaves])

    @cached_property
    def keeps_data_real(self) -> bool:
        """Whether the term is real where u is."""
        modes = [Mode(False, Frequency([(name, 1)])) for name in self._names]
        return vanishes(self.kernel([mode.conjugated for mode in modes], []) - conjugate(self.kernel(modes, [])))

    def shapes(self) -> Iterator[tuple[Shape, int]]:
        """What is left of the term beside each number of loops, with that number."""
        conjugates, plain = self.shape
        if self.real:
            return ((Shape(0, plain - 2 * loops), loops) for loops in range(plain // 2 + 1))
        return ((Shape(conjugates - loops, plain - loops), loops) for loops in range(min(self.shape) + 1))

    def components(self, frequency: Frequency) -> dict[sympy.Symbol, sympy.Expr]:
        """The values of the wave variables, in symbols such as k1 and k1_x."""
        if self._dimension is not None:
            suffixes = [""] if self._dimension == 1 else [axis.name[1:] for axis in AXES[: self._dimension]]
            return wave_variables(list(map(frequency.as_expr, suffixes)))
        terms = [(sympy.Symbol(name), c) for name, c in frequency]
        crossed = (2 * c * d * dot(k, other) for i, (k, c) in enumerate(terms) for other, d in terms[i + 1 :])
        return {K_SQUARED: sympy.Add(*((c * k) ** 2 for k, c in terms), *crossed)}

    def symbol_at(self, symbol: sympy.Expr, frequency: Frequency) -> sympy.Expr:
        return symbol.xreplace(self.components(frequency)) if frequency else at_the_origin(symbol)

    def rate(self, mode: Mode) -> sympy.Expr:
        value = self.symbol_at(self._equation.system.components[0].linear, mode.frequency)
        return -conjugate(value) if mode.is_conjugate else value

    def kernel(self, modes: Sequence[Mode], loops: Sequence[Frequency]) -> sympy.Expr:
        """The derivative of the term by these modes and loops, shared among the equivalent ways to list the loops."""
        factors = [*modes, *(Mode(is_conjugate, k) for k in loops for is_conjugate in (False, True))]
        if self.real:  # The conjugate of u_k is then u_{−k}.
            factors = [Mode(False, mode.signed) for mode in factors]
        if Shape.of(factors) != self.shape:
            return sympy.S.Zero
        terms = couplings(self._tree, self._equation)
        count_work(_WORK_PER_MULTIPLIER * len(factors) * sum(1 + len(term.multipliers) for term in terms))
        at_leaves = dict(zip(self._names, (mode.frequency for mode in sorted(factors))))

        def multiplier(symbol: sympy.Expr, of_leaves: Frequency) -> sympy.Expr:
            terms = ((name, c * d) for leaf, c in of_leaves for name, d in at_leaves[leaf])
            return self.symbol_at(symbol, Frequency.collect(terms))

        ways = math.factorial(len(loops)) * (2 ** len(loops) if self.real else 1)
        value = coupling_value(self._tree, self._equation, multiplier, EXACT)
        return -sympy.I * sympy.Rational(self._tree.symmetry_factor, ways) * value
