"""An equation with pointwise formulas, as sums of multiplier[formula] in plain variables.

A formula is in ``Variable``s, which are linear in the components, in their conjugates as variables of their own, in
the arrays of the given functions, and in t.
"""

from __future__ import annotations

from collections.abc import Collection, Sequence
from typing import NamedTuple

import sympy

from forests.expressions import COORDINATES, conjugated, unknown_field
from forests.support import EquationError

from ._forces import Force

TIME = COORDINATES["t"]


class whole_power(sympy.Function):
    """base^exponent, whose derivative keeps the base whole. SymPy's own, (uū)^p·p/u, would be 0/0 at u = 0."""

    def fdiff(self, argindex: int = 1) -> sympy.Expr:
        return self.args[1] * whole_power(self.args[0], self.args[1] - 1)


class whole_log(sympy.Function):
    def fdiff(self, argindex: int = 1) -> sympy.Expr:
        return whole_power(self.args[0], -1)


def in_usual_functions(formula: sympy.Expr) -> sympy.Expr:
    return formula.replace(whole_power, sympy.Pow).replace(whole_log, sympy.log)


def force_formula(force: Force, arrays: int, given: Sequence[sympy.Expr]) -> sympy.Expr:
    """The term without the multiplier on the whole of a product. One on a lone unknown counts as its own."""
    factors = [force.coefficient]
    if any(1 < len(places) < len(force.slots) for places, _ in force.multipliers):
        raise EquationError("beside a pointwise formula or a time, an operator acts on one unknown or on a whole term")
    for place, (number, is_conjugate) in enumerate(force.slots):
        symbol = force.symbol_on(place) if len(force.slots) > 1 else sympy.S.One
        if number >= arrays and symbol != 1:
            raise EquationError(f"write out the derivative of {given[number - arrays]}, or put it on the whole term")
        own = (
            given[number - arrays]
            if number >= arrays
            else unknown_field(number, conjugated(symbol) if is_conjugate else symbol)
        )
        factors.append(sympy.conjugate(own) if is_conjugate else own)
    return sympy.Mul(*factors)


def varies(formula: sympy.Expr) -> bool:
    return formula.has(unknown_field, TIME)


def static_parts(formula: sympy.Expr) -> list[sympy.Expr]:
    """The largest parts that are functions of space alone. Each is worked out once."""
    if formula.is_number or isinstance(formula, unknown_field) or formula == TIME:
        return []
    return [part for own in formula.args for part in static_parts(own)] if varies(formula) else [formula]


def variable(number: int, is_real: bool, is_conjugate: bool = False) -> sympy.Symbol:
    """A real one is its own conjugate."""
    return sympy.Symbol(f"r{number}" if is_real else f"{'w' if is_conjugate else 'v'}{number}")


def number_and_bar(symbol: sympy.Symbol) -> tuple[int, bool]:
    return int(symbol.name[1:]), symbol.name[0] == "w"


def variables_in(formula: sympy.Expr) -> list[sympy.Symbol]:
    return sorted((own for own in formula.free_symbols if own.name[1:].isdecimal()), key=str)


def conjugate_formula(formula: sympy.Expr) -> sympy.Expr:
    partners = {"v": "w", "w": "v", "r": "r"}
    swapped = {own: sympy.Symbol(partners[own.name[0]] + own.name[1:]) for own in variables_in(formula)}
    return formula.xreplace({**swapped, sympy.I: -sympy.I})


def is_real_formula(formula: sympy.Expr) -> bool:
    other = conjugate_formula(formula)
    return other == formula or sympy.expand(other - formula) == 0


class Variables(NamedTuple):
    """``sources`` has the ``unknown_field`` or the static part that each number stands for."""

    sources: list[sympy.Expr]
    real: Collection[sympy.Expr]  # The arrays, as ``unknown_field(n, 1)``, and the static parts that are real.

    def of(self, source: sympy.Expr) -> sympy.Symbol:
        if source not in self.sources:
            self.sources.append(source)
        if isinstance(source, unknown_field):
            number, symbol = source.args
            is_real = unknown_field(number, 1) in self.real and sympy.expand(conjugated(symbol) - symbol) == 0
        else:
            is_real = source in self.real
        return variable(self.sources.index(source), is_real)

    def plain(self, formula: sympy.Expr) -> sympy.Expr:
        """With every modulus and conjugate written out, so that SymPy can differentiate it."""
        if formula.is_number or formula == TIME:
            return formula
        if isinstance(formula, unknown_field):  # k·u is i times a real field, if u is real.
            number, symbol = formula.args
            is_imaginary = sympy.expand(conjugated(symbol) + symbol) == 0
            return -sympy.I * self.of(unknown_field(number, sympy.I * symbol)) if is_imaginary else self.of(formula)
        if not varies(formula):
            return self.of(formula)
        inside = [self.plain(own) for own in formula.args]
        if formula.is_Pow and not formula.exp.is_Integer:
            base, exponent = inside
            if exponent.is_number and exponent.is_real:
                return whole_power(base, exponent)
            return sympy.exp(exponent * (sympy.log(base) if base.is_number else whole_log(base)))
        other = conjugate_formula(inside[0])
        written_out = {
            sympy.conjugate: lambda: other,
            sympy.Abs: lambda: whole_power(inside[0] * other, sympy.S.Half),
            sympy.log: lambda: whole_log(inside[0]),
            sympy.re: lambda: (inside[0] + other) / 2,
            sympy.im: lambda: (inside[0] - other) / (2 * sympy.I),
            sympy.cot: lambda: 1 / sympy.tan(inside[0]),
            sympy.coth: lambda: 1 / sympy.tanh(inside[0]),
        }
        return written_out[formula.func]() if formula.func in written_out else formula.func(*inside)
