"""What ``sympy.latex`` writes for a value, and what the value shows in a notebook."""

import inspect
from typing import Any

from forests import ForestsError
from forests.support import limit
from hopf import Scheme

from ._picture import draw
from ._schemes import scheme_rows
from ._tree_symbols import with_macros
from .diagrams import WIDE, blocks_of, side_by_side, style_in_use, with_diagrams
from .formats import line_latex, notation_latex
from .formulas import LatexOptions, ascii_latex

_MOST_TERMS = 24


def _is_for_a_notebook() -> bool:
    """Whether ``sympy.latex`` was called to display a formula. MathJax and KaTeX do not know the macro for trees.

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


def latex_for_sympy(value: Any, printer: Any) -> str:
    """All terms of the value, as one formula for math mode."""
    is_for_a_notebook, style = _is_for_a_notebook(), style_in_use()
    if isinstance(value, Scheme):
        return _aligned(value) if is_for_a_notebook else ascii_latex(_aligned(value))
    lines = [block for block in blocks_of(value, limit("terms")) if isinstance(block, list)]  # Only a dict is a table.
    line = side_by_side(with_diagrams(lines, style), [":", WIDE])
    if is_for_a_notebook:
        return line_latex(line, LatexOptions(settings=printer._settings), notation_latex).replace(r"\allowbreak", "")
    return ascii_latex(line_latex(line, with_macros(style, printer._settings)))


def mime_bundle(value: Any) -> dict[str, str]:
    try:
        if isinstance(value, Scheme):
            return {"text/latex": rf"$\displaystyle {_aligned(value)}$", "text/plain": repr(value)}
        return {"image/svg+xml": draw(value, max_terms=_MOST_TERMS).svg(), "text/plain": repr(value)}
    except ForestsError as error:
        # A value must show even if it is too large to draw, or has no form in physical space.
        return {"text/plain": f"{value if isinstance(value, Scheme) else repr(value)}\n({error})"}
