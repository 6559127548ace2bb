"""Schemes as LaTeX."""

import re
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

import sympy

from forests import InputError
from forests.support import signed_sum, split_outside_brackets
from hopf import Key, Scheme, Stage
from hopf.integrators.circuits import Lowering, PhysicalText

from .diagrams import basis_term, style_in_use, with_diagrams
from .formats import line_latex, macro_definitions
from .formulas import LatexOptions, ascii_latex, latex_formula, latex_name, with_glyph_tests

_SYMBOLS_PER_LINE = 55


class _PhysicalLatex(PhysicalText):
    next_state, conjugate, times = "{}^{{+}}", r"\overline{{{}}}", r"\,"
    brackets, wrapper = r"\bigl({}\bigr)", r"\Bigl[{}\Bigr]"

    def formula(self, expression: sympy.Expr) -> str:
        return latex_formula(expression)

    def word(self, name: str) -> str:
        return latex_name(name)

    def name(self, letter: str, number: int) -> str:
        return f"{letter}_{{{number}}}"

    def power(self, base: str, exponent: int) -> str:
        return f"{base}^{{{exponent}}}"


def _as_scheme(value: Any) -> Scheme:
    if not isinstance(value, Scheme):
        raise InputError(f"expected a Scheme, not {type(value).__name__}; for trees and sums use sympy.latex")
    return value


def _printed_length(latex: str) -> int:
    return len(
        re.sub(r"\\[a-zA-Z]+", "x", re.sub(r"\\(left|right|[bB]ig[lr]|overline|frac|tilde|,)|[ {}^_]", "", latex))
    )


def _unbroken_parts(term: str) -> list[str]:
    """A term that fills a line may break at the signs in its square brackets, as those have a fixed size."""
    if _printed_length(term) < _SYMBOLS_PER_LINE - 5:
        return [term]
    # The square brackets are disguised, so that only the other brackets keep their content together.
    parts = split_outside_brackets(term.replace(r"\Bigl[", "⟦").replace(r"\Bigr]", "⟧"), r" \+ | (?=- )")
    return [re.sub("^- ", "-", part).replace("⟦", r"\Bigl[").replace("⟧", r"\Bigr]") for part in parts]


def scheme_rows(scheme: Scheme) -> list[str]:
    """The step in physical space, as the rows of an alignment."""
    lines = []
    for left, terms in _PhysicalLatex(scheme.equation, scheme.circuit(Lowering())).equations():
        first, *others = (part for term in terms for part in _unbroken_parts(term))
        lines.append(f"{left} &= {first}")
        for part in others:
            if _printed_length(lines[-1] + part) > _SYMBOLS_PER_LINE:
                lines.append(r"&\quad")
            lines[-1] = signed_sum([lines[-1], part])
    if scheme.formula.mean_drift:
        lines.append(r"&\quad\text{for data of mean zero; a mean goes into the linear flow}")
    return lines


def latex_scheme(scheme: Scheme) -> str:
    r"""The step in physical space, as an ``align*`` for ``amsmath``. Π₀ takes the mean.

    :param scheme: a :class:`hopf.Scheme`.

    >>> import forests, hopf
    >>> print(latex_scheme(hopf.derive(forests.nls(), 1)).splitlines()[-2])
    v &= \bigl(u + e^{- i \tau \Delta}\,u^{+}\bigr)/2
    """
    return with_glyph_tests("\\begin{align*}\n" + " \\\\\n".join(scheme_rows(_as_scheme(scheme))) + "\n\\end{align*}")


def _listed(values: Iterable[sympy.Expr | Stage]) -> str:
    return "$(" + ",".join(f"Y_{{{x.index}}}" if isinstance(x, Stage) else latex_formula(x) for x in values) + ")$"


def _table_rows(coefficients: Mapping[Key, sympy.Expr]) -> Iterator[str]:
    for splitting in dict.fromkeys(key.splitting for key in coefficients):
        (line,) = with_diagrams([[basis_term(splitting)]], style_in_use())
        trees = rf"\multicolumn{{3}}{{p{{0.9\linewidth}}}}{{\raggedright ${line_latex(line, LatexOptions())}$}}"
        yield rf"\hline\noalign{{\smallskip}}{trees} \\*\noalign{{\nobreak\smallskip}}"
        for key, b in coefficients.items():
            if key.splitting == splitting:
                formula = _breakable(sympy.factor_terms(b))
                yield rf"{_listed(key.a)} & {_listed(key.chi)} & \raggedright ${formula}$ \tabularnewline[3pt]"


def _breakable(expression: sympy.Expr) -> str:
    """TeX breaks no line inside brackets that grow with their content."""
    latex = latex_formula(expression)
    if _printed_length(latex) < _SYMBOLS_PER_LINE // 2:
        return latex
    return re.sub(r"\\(left|right)(?=[()])", "", latex_formula(sympy.expand_mul(expression)))


def latex_table(scheme: Scheme) -> str:
    """The coefficients b with their splittings drawn, for ``amsmath``, ``longtable`` and ``tikz``.

    The table starts with the macros of :func:`latex_preamble`, and so needs no others.

    :param scheme: a :class:`hopf.Scheme`.
    """
    lines = [
        macro_definitions(),
        r"\begin{dtreetable}{p{0.17\linewidth}p{0.27\linewidth}p{0.46\linewidth}}",
        r"$\mathbf{a}$ & $\chi$ & $b$ \\ \endhead",
    ]
    for index, stage in enumerate(_as_scheme(scheme).stages):
        start = rf"Stage $Y_{{{index}}}$, from $\chi = {latex_formula(stage.base)}$"
        lines += [rf"\hline\multicolumn{{3}}{{l}}{{{start}}} \\", *_table_rows(stage.coefficients)]
    if scheme.stages:
        lines.append(r"\hline\multicolumn{3}{l}{The step} \\")
    return ascii_latex("\n".join([*lines, *_table_rows(scheme.compact_coefficients), r"\end{dtreetable}"]))
