"""Lines and tables as LaTeX that an author can edit."""

import math
from collections.abc import Callable, Sequence

import sympy

from forests.trees import write_outline
from render.diagrams import Block, Diagram, Item, Line, Sign, Space, Table
from render.formulas import LatexOptions, ascii_latex, latex_math, latex_term
from render.layout import page_scene

from ._macro import macro_call

_LONGEST_TIGHT_FORMULA = 200  # In characters of LaTeX.


def notation_latex(diagram: Diagram) -> str:
    """A tree in its text notation, set as mathematics, for MathJax and KaTeX, which cannot draw."""
    first, *conjugates = (latex_math(write_outline(outline)) for outline in diagram.outlines)
    return first + "".join(rf" \otimes \overline{{{latex}}}" for latex in conjugates)


def line_latex(line: Line, options: LatexOptions, tree: Callable[[Diagram], str] = macro_call) -> str:
    """A line for math mode. Its signs stand outside all groups, so that TeX may break it there."""

    def written(item: Item) -> str:
        if isinstance(item, Diagram):
            return tree(item)
        if isinstance(item, sympy.Basic):
            return latex_term(item, options)
        return item.latex if isinstance(item, Sign | Space) else str(item)

    return " ".join(written(item) for term in line for item in term).replace(r" \, ", r"\,")


def formula_latex(line: Line, options: LatexOptions) -> str:
    """A line in ASCII. If it is long and has trees, TeX may stretch it more, so as to break it in a paragraph."""
    latex = ascii_latex(line_latex(line, options))
    return rf"\loosesigns {latex}" if len(latex) > _LONGEST_TIGHT_FORMULA and r"\dtree" in latex else latex


def _room_in_ems(cells: Sequence[Line]) -> float:
    """The width of a column and the space beside it, with some to spare, as the macro's trees may be wider."""
    boxes = (page_scene([cell], math.inf).box() for cell in cells if cell)
    return max((box.right - box.left for box in boxes), default=0) / 11 + 1.5


def _table_latex(table: Table, options: LatexOptions) -> str:
    """A table as wide as the text, in which the cells of the widest column break across lines."""
    columns = list(zip(*table.rows))
    others = sum(_room_in_ems(cells) for place, cells in enumerate(columns) if place != table.widest)
    widest = rf"p{{\dtreerest{{{others:.0f}}}}}"
    layout = "".join(widest if place == table.widest else "l" for place in range(len(columns)))
    rows = []
    for row in table.rows:
        cells = [f"${line_latex(cell, options)}$" if cell else "" for cell in row]
        cells[table.widest] = rf"\raggedright {cells[table.widest]}"
        rows.append(" & ".join(cells) + r" \tabularnewline[7pt]")
    if table.has_titles:
        rows[0] += r" \hline\noalign{\smallskip}"
    return "\n".join([rf"\begin{{dtreetable}}{{@{{}}{layout}@{{}}}}", *rows, r"\end{dtreetable}"])


def blocks_latex(blocks: Sequence[Block], options: LatexOptions) -> str:
    """For the text of a document: each line as a display that breaks, and each table as a ``dtreetable``."""
    return ascii_latex(
        "\n".join(
            _table_latex(block, options)
            if isinstance(block, Table)
            else f"\\begin{{dtreemath}}\n{line_latex(block, options)}\n\\end{{dtreemath}}"
            for block in blocks
        )
    )
