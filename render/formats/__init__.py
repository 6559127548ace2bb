"""A picture as SVG, PNG, PDF, Graphviz or TikZ, which draw its scene, or as LaTeX with a macro call for each tree."""

from ._graphviz import graphviz_graph
from ._images import image
from ._latex import blocks_latex, formula_latex, line_latex, notation_latex
from ._macro import latex_preamble, macro_definitions
from ._svg import svg_source
from ._tikz import document, inline_tikz, tikz_source

__all__ = [
    "blocks_latex",
    "document",
    "formula_latex",
    "graphviz_graph",
    "image",
    "inline_tikz",
    "latex_preamble",
    "line_latex",
    "macro_definitions",
    "notation_latex",
    "svg_source",
    "tikz_source",
]
