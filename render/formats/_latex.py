"""Lines and tables as LaTeX that an author can edit."""

from collections.abc import Callable, Sequence

import sympy

from forests.trees import write_outline
from render.diagrams import Block, Diagram, Item, Line, Sign, Space, Table
from render.formulas import LatexOptions, ascii_latex, latex_math, latex_term

from ._macro import macro_call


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


def table_latex(table: Table, options: LatexOptions) -> str:
    """A ``longtable`` as wide as the text. The cells of its widest column break across lines."""
    count = len(table.rows[0])
    columns = "".join(rf"p{{{1.07 - 0.15 * count:.2f}\linewidth}}" if n == table.widest else "l" for n in range(count))
    lines = [rf"\begin{{longtable}}{{@{{}}{columns}@{{}}}}"]
    for row in table.rows:
        cells = [f"${line_latex(cell, options)}$" if cell else "" for cell in row]
        cells[table.widest] = rf"\raggedright {cells[table.widest]}"
        lines.append(" & ".join(cells) + r" \tabularnewline[4pt]")
    if table.has_titles:
        lines[1] += r" \hline\noalign{\smallskip}\endhead"
    return "\n".join([*lines, r"\end{longtable}"])


def blocks_latex(blocks: Sequence[Block], options: LatexOptions) -> str:
    """For the text of a document: each line as a display that breaks, and each table as a ``longtable``."""
    return ascii_latex(
        "\n".join(
            table_latex(block, options)
            if isinstance(block, Table)
            else f"\\begin{{dtreemath}}\n{line_latex(block, options)}\n\\end{{dtreemath}}"
            for block in blocks
        )
    )
