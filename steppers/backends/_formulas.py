"""A pointwise formula as products of rows, and one more instruction: a function of a row.

So u·sin(|u|²) is s = u·conj(u), then f = sin(s), then u·f. The function of a real argument is the real one, which is
NaN outside its domain.
"""

from collections import Counter
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
import sympy

from forests import EquationError
from forests.equations import TIME, is_real_formula, number_and_bar, whole_log, whole_power
from hopf import tau
from hopf.integrators.circuits import Use

from ._products import Products, Term

THE_TIME, THE_STEP, SIN, COS, TAN, SINH, COSH, TANH, EXP, RECIPROCAL, LOG, POWER = range(1, 13)
_CODES = dict(
    zip((sympy.sin, sympy.cos, sympy.tan, sympy.sinh, sympy.cosh, sympy.tanh, sympy.exp), range(SIN, EXP + 1))
)
# Under a root or a logarithm it gives |u|·log|u| and u²/|u| their limits at u = 0, and changes no other value.
_FLOOR = 1e-100


def function_values(code: int, x: Any, exponent: float) -> Any:
    """For NumPy on rows, and for numba on numbers."""
    if code == SIN:
        return np.sin(x)
    if code == COS:
        return np.cos(x)
    if code == TAN:
        return np.tan(x)
    if code == SINH:
        return np.sinh(x)
    if code == COSH:
        return np.cosh(x)
    if code == TANH:
        return np.tanh(x)
    if code == EXP:
        return np.exp(x)
    if code == RECIPROCAL:
        return np.divide(1.0, x)
    if code == LOG:
        return np.log(x + _FLOOR)
    return np.sqrt(x + _FLOOR) if exponent == 0.5 else np.exp(exponent * np.log(x + _FLOOR))


def _factors(term: sympy.Expr) -> tuple[complex, Counter[sympy.Expr]]:
    """A number, and atoms with natural powers. A power such as s^(3/2) is that of √s, which others may share."""
    number, factors = 1 + 0j, Counter[sympy.Expr]()
    for factor in sympy.Mul.make_args(term):
        if factor.is_number:
            number *= complex(factor)
            continue
        base, power = factor.args if factor.is_Pow else (factor, 1)
        if isinstance(base, whole_power) and (2 * base.args[1]).is_Integer:
            base, power = whole_power(base.args[0], sympy.S.Half), power * 2 * base.args[1]
        factors[base if power > 0 else _Reciprocal(base)] += abs(int(power))
    return number, factors


class _Reciprocal(sympy.Function):
    pass


def most_factors(formula: sympy.Expr) -> int:
    return max(_factors(part)[1].total() for part in sympy.preorder_traversal(formula))


class Formulas:
    """Those of one round, which share their parts. ``new_row`` gives a row of scratch."""

    def __init__(self, products: Products, field_rows: Mapping[int, int], new_row: Callable[[], int]) -> None:
        self._products, self._field_rows, self._new_row = products, field_rows, new_row
        self._known: dict[sympy.Expr, Use] = {}

    def put(self, target: int, formula: sympy.Expr) -> None:
        terms = []
        for number, factors in map(_factors, sympy.Add.make_args(formula)):
            uses = Counter[Use]()
            for factor, power in factors.items():
                uses[self._row_of(factor)] += power
            terms += [Term(number, uses)] if number else []
        self._products.add_polynomial(target, terms)

    def _function(self, code: int, argument: Use, is_real: bool, number: Any = 0) -> Use:
        self._products.add_function(row := self._new_row(), code, argument, is_real, float(number))
        return Use(row)

    def _row_of(self, part: sympy.Expr) -> Use:
        if part not in self._known:
            self._known[part] = self._computed(part)
        return self._known[part]

    def _computed(self, part: sympy.Expr) -> Use:
        if part in (TIME, tau):
            return self._function(THE_TIME if part == TIME else THE_STEP, Use(self._products.ones), True)
        if part.is_Symbol:
            number, is_conjugate = number_and_bar(part)
            return Use(self._field_rows[number], is_conjugate)
        if not part.is_Function:
            self.put(row := self._new_row(), part)
            return Use(row)
        code = {**_CODES, whole_log: LOG, _Reciprocal: RECIPROCAL, whole_power: POWER}.get(part.func)
        if code is None:
            raise EquationError(f"a run cannot evaluate the function {part.func}")
        argument, *exponent = part.args
        return self._function(code, self._row_of(argument), is_real_formula(argument), *exponent)
