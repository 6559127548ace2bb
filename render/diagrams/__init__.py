"""What a picture shows, before anything has a place: lines and tables of formulas and of trees, and their looks."""

from ._content import basis_term, formula_terms, joined, side_by_side
from ._diagram import Diagram, Node
from ._families import frequency_latex, is_classical, with_diagrams
from ._items import EQUALS, WIDE, Block, Item, Line, Sign, Sketch, Space, Table, Term, items_in
from ._looks import COLOURS, DASHES, LOOKS, PLAIN, colour_code
from ._style import Style, style_in_use
from ._values import HasBlocks, blocks_of, cut_tree, equation_line, line_of

__all__ = [
    "COLOURS",
    "DASHES",
    "EQUALS",
    "LOOKS",
    "PLAIN",
    "WIDE",
    "Block",
    "Diagram",
    "HasBlocks",
    "Item",
    "Line",
    "Node",
    "Sign",
    "Sketch",
    "Space",
    "Style",
    "Table",
    "Term",
    "basis_term",
    "blocks_of",
    "colour_code",
    "cut_tree",
    "equation_line",
    "formula_terms",
    "frequency_latex",
    "is_classical",
    "items_in",
    "joined",
    "line_of",
    "side_by_side",
    "style_in_use",
    "with_diagrams",
]
