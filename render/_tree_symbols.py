"""The symbols c[τ] and E[τ] in LaTeX, with their trees drawn."""

from collections.abc import Mapping
from functools import partial
from typing import Any

from hopf.renormalisation import TreeSymbol

from .diagrams import Style, line_of, with_diagrams
from .formats import line_latex
from .formulas import LatexOptions


def _tree_symbol(symbol: TreeSymbol, style: Style) -> str:
    """An expectation is taken of its tree, and a constant is indexed by it."""
    (line,) = with_diagrams([line_of(symbol.tree_text, 1)], style)
    tree = line_latex(line, LatexOptions())
    return rf"\mathbf{{E}}[{tree}]" if symbol.letter == "E" else f"{symbol.letter}_{{{tree}}}"


def with_macros(style: Style, settings: Mapping[str, Any] | None = None) -> LatexOptions:
    """The options under which the tree in a symbol is a call of the macro, in this style."""
    return LatexOptions(partial(_tree_symbol, style=style), settings or {})
