"""Coefficients and tables as text."""

import re
from collections.abc import Iterator
from itertools import groupby, islice
from typing import Any

import sympy
from sympy.printing.precedence import precedence
from sympy.printing.str import StrPrinter

from forests import Equation
from forests.duhamel import tree_weight
from hopf.integrators.integrals import HALF, tau

from ._formula import Formula
from ._table import SUBSCRIPTS, Stage, Table, listed

SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


class _Printer(StrPrinter):
    def _print_ImaginaryUnit(self, _: Any) -> str:
        return "i"

    def _print_Symbol(self, symbol: Any) -> str:
        if symbol == tau:
            return "τ"
        return symbol.name.translate(SUBSCRIPTS) if re.fullmatch(r"[zk]\d+|Δ|∂.", symbol.name) else f" {symbol.name} "

    def _print_Pow(self, power: Any, rational: bool = False) -> str:
        if not power.exp.is_Integer:
            return super()._print_Pow(power, rational)
        return self.parenthesize(power.base, precedence(power)).rstrip() + str(power.exp).translate(SUPERSCRIPTS)

    def _print_exp(self, function: Any) -> str:
        return f"e^{{{self._print(function.args[0])}}}"

    def _print_phi_moment(self, function: Any) -> str:
        q, argument = function.args
        return f"{'φ̃' if q else 'φ'}{str(q + 1).translate(SUBSCRIPTS)}({self._print(argument)})"

    def _print_Function(self, function: Any) -> str:
        return f" {super()._print_Function(function)}"


def formula_text(expression: sympy.Expr) -> str:
    text = _Printer({"full_prec": False}).doprint(expression).replace("**", "^").replace("*", "")
    # Long names come with a space on each side, which is needed only next to another factor.
    return re.sub(r"(?<=[({]) | (?=[)}/,])|(?<=^-) ", "", " ".join(text.split()))


def _table_text(equation: Equation, table: Table) -> Iterator[str]:
    for tree, rows in groupby(table, key=lambda row: row.tree):
        yield from ["", f"T = {tree}    Υ/S = {tree_weight(tree, equation)}"]
        for row in rows:
            splitting = re.sub(rf"(^|⊗ ){re.escape(str(tree))}( ⊗|$)", r"\1T\2", str(row.key.splitting))
            b = formula_text(sympy.factor_terms(table[row]))
            yield f"  b(a={listed(row.a)}, χ={listed(row.chi)}, {splitting}) = {b}"


def coefficient_lines(formula: Formula) -> Iterator[str]:
    for index, stage in enumerate(formula.stages):
        start = {0: "u", HALF: "the mean of both ends", 1: "u⁺"}[stage.base]
        yield from ["", f"Stage {Stage(index)} is {start}{' plus:' if stage.table else ''}"]
        yield from islice(_table_text(formula.equation, stage.table), 1, None)
    if formula.stages:
        yield from ["", "The step is u plus:"]
    yield from islice(_table_text(formula.equation, formula.table), bool(formula.stages), None)
