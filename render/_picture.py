"""Pictures of trees, forests, tensors and their sums."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from functools import cached_property
from typing import Any, TypeAlias

import graphviz
import sympy

from forests.sums import CombinationLike
from forests.support import PathLike, as_path, one_of, whole_number, write_atomically
from hopf import Counterexample, Scheme
from steppers.grids import real_number

from ._tree_symbols import with_macros
from .diagrams import Block, HasBlocks, Style, Table, blocks_of, cut_tree, equation_line, style_in_use, with_diagrams
from .formats import blocks_latex, document, formula_latex, graphviz_graph, image, inline_tikz, svg_source, tikz_source
from .layout import Scene, page_scene

WIDTH, _MOST_TERMS = 640, 40
FORMATS = (".svg", ".png", ".pdf", ".dot", ".tikz", ".tex")


class Picture(HasBlocks):
    """A drawing from :func:`draw` or :func:`draw_map`. It shows itself in a notebook."""

    def __init__(self, blocks: Sequence[Block], width: float, style: Style | None) -> None:
        self._style, self._width = style_in_use(style), real_number("width", width, positive=True)
        self._diagrams = with_diagrams(blocks, self._style)
        # As a part of another picture, one that names no style takes that of the whole.
        self._blocks = list(blocks) if style is None else self._diagrams

    def __repr__(self) -> str:
        return "<Picture: see svg, latex, tikz and save>"

    @cached_property
    def _scene(self) -> Scene:
        return page_scene(self._diagrams, self._width)

    def graphviz(self) -> graphviz.Graph:
        """The picture as a new ``graphviz.Graph`` with every position fixed, to be restyled by Graphviz's attributes.

        The visible nodes are ``node0``, ``node1`` and so on: tree by tree, from the root, and each before its children.
        The formulas are ``label0``, ``label1`` and so on.
        """
        return graphviz_graph(self._scene)

    def dot(self) -> str:
        """The source of :meth:`graphviz`."""
        return self.graphviz().source

    def svg(self) -> str:
        """SVG with typeset formulas, which can also be searched as text."""
        return svg_source(self._scene)

    def latex(self) -> str:
        r"""LaTeX with one call of ``\dtree`` for each tree, for a document that has :func:`latex_preamble`.

        One line, such as a sum or an equation, is a formula for math mode. Several lines, or a table, are for the text.

        >>> import hopf
        >>> print(draw_map("S", "[[]]", hopf.antipode("[[]]")).latex())
        S (\,\dtree{[[]]}\,) = \dtree{[]}\,\dtree{[]} - \dtree{[[]]}
        """
        options = with_macros(self._style)
        if len(self._diagrams) == 1 and not isinstance(self._diagrams[0], Table):
            return formula_latex(self._diagrams[0], options)
        return blocks_latex(self._diagrams, options)

    def tikz(self, scale: float = 1) -> str:
        """A ``tikzpicture`` with every position fixed, for a document that loads ``tikz`` and ``amsmath``.

        :param scale: a factor on all lengths.
        """
        return tikz_source(self._scene, real_number("scale", scale, positive=True))

    def inline_tikz(self) -> str:
        """A ``tikzpicture`` small enough for a line of text, as trees of SPDEs are set in formulas."""
        return inline_tikz(self._scene)

    def save(self, path: PathLike) -> None:
        """Write ``.svg``, ``.png``, ``.pdf``, ``.dot``, ``.tikz``, or ``.tex`` for a whole document.

        :param path: the file.
        """
        suffix = one_of("picture format", as_path(path).suffix.lower(), FORMATS)
        sources = {".svg": self.svg, ".dot": self.dot, ".tikz": self.tikz, ".tex": lambda: document(self.tikz())}
        write_atomically(path, sources[suffix]().encode() if suffix in sources else image(self._scene, suffix[1:]))

    def _repr_svg_(self) -> str:
        return self.svg()


_Value: TypeAlias = CombinationLike | sympy.Eq | Scheme
Drawable: TypeAlias = _Value | Counterexample | Iterable[_Value | Picture] | Mapping[Any, _Value]


def draw(
    x: Drawable,
    *,
    cuts: Iterable[Sequence[Hashable]] = (),
    width: float = WIDTH,
    max_terms: int = _MOST_TERMS,
    style: Style | None = None,
) -> Picture:
    """Draw a tree, a basis element, a tensor or a sum, a counterexample, or the trees of a scheme.

    The items of a list stand side by side, or below each other if they are sums or pictures. A dictionary, such as that
    of order conditions, is a table. A graph or a text that breaks Kirchhoff's law gets a box at each such node.

    :param x: what to draw. A text is read as a tree, or as a sum of forests or of their tensors.
    :param cuts: edges of one tree, to be crossed by two bars.
    :param width: the width in points at which a sum wraps.
    :param max_terms: the most terms of a sum, or items of a list, to show. The others are counted.
    :param style: how decorations look; by default, as in the style in use.

    >>> "k₁" in draw("t2(t1*(k1) t1(k2) t1(k3))", cuts=[(0, 1)]).dot()
    True
    """
    edges, most = list(cuts) if isinstance(cuts, Iterable) else [cuts], whole_number("max_terms", max_terms, 1)
    return Picture([cut_tree(x, edges)] if edges else blocks_of(x, most), width, style)


def draw_map(
    name: str,
    argument: Drawable,
    value: Drawable,
    *,
    width: float = WIDTH,
    max_terms: int = _MOST_TERMS,
    style: Style | None = None,
) -> Picture:
    """Draw the equation ``name(argument) = value``. ``width``, ``max_terms`` and ``style`` are as for :func:`draw`.

    :param name: the name of the map, which is set as mathematics, as in ``"Δ⁻"`` or ``"Δ_MKW"``.
    :param argument: what the map is applied to. A list stands for several arguments.
    :param value: its image, which may also be a number or a formula.

    >>> import hopf
    >>> "Δ" in draw_map("Δ", "[[]]", hopf.bck_coproduct("[[]]")).dot()
    True
    """
    return Picture([equation_line(str(name), argument, value, whole_number("max_terms", max_terms, 1))], width, style)
