"""Formulas without trees. Each is LaTeX for math mode, in the part of it that TeX, MathJax and KaTeX all know.

Only a letter that LaTeX has no command for stays as it is. ``ascii_latex`` and ``with_glyph_tests`` prepare it for TeX.
"""

from ._derivatives import formula_as_text
from ._expressions import LatexOptions, latex_formula, latex_term
from ._fonts import give_glyphs, literal
from ._plain import plain_text
from ._rare_letters import ascii_latex, with_glyph_tests
from ._text import latex_math, latex_name, latex_text
from ._typesetting import Typeset, typeset

__all__ = [
    "LatexOptions",
    "Typeset",
    "ascii_latex",
    "formula_as_text",
    "give_glyphs",
    "latex_formula",
    "latex_math",
    "latex_name",
    "latex_term",
    "latex_text",
    "literal",
    "plain_text",
    "typeset",
    "with_glyph_tests",
]
