"""What ``sympy.latex`` writes for a value, and what the value shows in a notebook."""

import inspect
from typing import Any

import sympy
from sympy.printing.latex import LatexPrinter

from forests import ForestsError, SchemeError
from forests.support import limit
from hopf import Scheme

from ._picture import draw
from ._schemes import scheme_rows
from ._tree_symbols import with_macros
from .diagrams import WIDE, Line, blocks_of, side_by_side, style_in_use, with_diagrams
from .formats import formula_latex, line_latex, notation_latex
from .formulas import LatexOptions, ascii_latex, latex_text

_MOST_TERMS = 24


class _PortablePrinter(LatexPrinter):
    """SymPy's printer under another name, which tells ``latex_for_sympy`` to write trees in their notation."""


def portable_latex(value: Any) -> str:
    r"""As ``sympy.latex``, but with each tree in its notation, for MathJax, KaTeX and matplotlib, which lack the macro.

    :param value: a tree, a sum, or a formula with constants c[τ] or expectations E[τ].

    >>> import forests, hopf
    >>> structure = hopf.RegularityStructure(forests.SPDE("u_t = Δu - u^3 + ξ", dimension=2))
    >>> print(portable_latex(3 * structure.constant("I(Ξ)^2")))
    3 c[I(\Xi)^{2}]
    """
    return _PortablePrinter().doprint(value)


def _is_for_a_notebook() -> bool:
    """Whether ``sympy.latex`` was called to display a formula.

    A sum of SymPy's that holds c[τ] is not our value, and SymPy gives its printer no sign of why it prints. So the only
    way to tell is to look at the callers.
    """
    frame = inspect.currentframe()
    while frame := frame.f_back if frame else None:
        if frame.f_code.co_name == "_repr_latex_" or frame.f_globals.get("__name__") == "sympy.interactive.printing":
            return True
    return False


def _aligned(scheme: Scheme) -> str:
    return r"\begin{aligned}" + r" \\ ".join(scheme_rows(scheme)) + r"\end{aligned}"


def _scheme_latex(scheme: Scheme) -> str:
    """A scheme that FFTs cannot compute has no form in physical space, and is only named."""
    try:
        return _aligned(scheme)
    except SchemeError:
        return latex_text(repr(scheme))


def _line(value: Any, options: LatexOptions) -> Line:
    if isinstance(value, sympy.Eq) and options.leave_layout_to_sympy:
        return [[sympy.Eq(*value.args, evaluate=False)]]
    lines = [block for block in blocks_of(value, limit("terms")) if isinstance(block, list)]  # Only a dict is a table.
    return side_by_side(with_diagrams(lines, style_in_use()), [":", WIDE])


def latex_for_sympy(value: Any, printer: Any) -> str:
    """All terms of the value, as one formula for math mode."""
    is_portable = isinstance(printer, _PortablePrinter) or _is_for_a_notebook()
    if isinstance(value, Scheme):
        return _scheme_latex(value) if is_portable else ascii_latex(_scheme_latex(value))
    if is_portable:
        options = LatexOptions(settings=printer._settings)
        return line_latex(_line(value, options), options, notation_latex).replace(r"\allowbreak", "")
    options = with_macros(style_in_use(), printer._settings)
    return formula_latex(_line(value, options), options)


def mime_bundle(value: Any) -> dict[str, str]:
    try:
        if isinstance(value, Scheme):
            return {"text/latex": rf"$\displaystyle {_aligned(value)}$", "text/plain": repr(value)}
        return {"image/svg+xml": draw(value, max_terms=_MOST_TERMS).svg(), "text/plain": repr(value)}
    except ForestsError as error:
        # A value must show even if it is too large to draw, or has no form in physical space.
        return {"text/plain": f"{value if isinstance(value, Scheme) else repr(value)}\n({error})"}
