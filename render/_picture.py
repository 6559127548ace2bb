"""Pictures of trees, forests, tensors and their sums."""

from collections.abc import Hashable, Iterable, Sequence
from itertools import chain
from typing import Any, TypeAlias

import networkx as nx

from forests import InputError, PairedTree
from forests.sums import Arithmetic, CombinationLike, alone, as_combination, leg_texts, legs_of
from forests.support import PathLike, as_path, one_of, whole_number, write_atomically
from forests.trees import Outline, as_outline, read_outlines
from hopf import Counterexample, Scheme
from steppers.grids import real_number

from ._graphviz import dot_source, image
from ._paired_layout import paired_scene
from ._scene import Scene
from ._sum_layout import check_size, row, term_scenes, wrapped
from ._tikz import document, inline_tikz, tikz_source
from ._tree_layout import tree_scene
from ._words import Words, text_words

Drawable: TypeAlias = CombinationLike | Scheme | Counterexample | Iterable[CombinationLike | Scheme]
_WIDTH, _MOST_TERMS = 640, 40
FORMATS = (".svg", ".png", ".pdf", ".dot", ".tikz", ".tex")


class Picture:
    """A drawing from :func:`draw` or :func:`draw_map`. It shows itself in a notebook."""

    def __init__(self, scene: Scene) -> None:
        self._scene = scene

    def __repr__(self) -> str:
        return "<Picture: see svg, tikz and save>"

    def dot(self) -> str:
        """The Graphviz source, with every position fixed."""
        return dot_source(self._scene)

    def svg(self) -> str:
        """SVG, in which labels are text."""
        return image(self.dot(), "svg").decode()

    def tikz(self, scale: float = 1) -> str:
        """A ``tikzpicture``, for a document that loads ``tikz`` and ``amsmath``.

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
        sources = {".dot": self.dot, ".tikz": self.tikz, ".tex": lambda: document(self.tikz())}
        write_atomically(path, sources[suffix]().encode() if suffix in sources else image(self.dot(), suffix[1:]))

    def _repr_svg_(self) -> str:
        return self.svg()


def _single_tree(x: Any) -> Outline | None:
    """One tree is drawn as it was given, so that its faults can be shown."""
    if isinstance(x, str) and len(leg_texts(x)) == 1:
        outlines = read_outlines(x)
        return outlines[0] if len(outlines) == 1 else None
    return as_outline(x) if isinstance(x, nx.Graph) else None


def _spaced(scenes: list[Scene]) -> list[Scene]:
    return [*scenes[:-1], *(row([last, Words(" ", "")]) for last in scenes[-1:])]


def _scenes(x: Any, max_terms: int, cuts: Iterable[Any] = ()) -> list[Scene]:
    if isinstance(x, PairedTree):
        return [paired_scene(x)]
    outline, edges = _single_tree(x), list(cuts) if isinstance(cuts, Iterable) else [cuts]
    for edge in edges:
        if outline is None or not isinstance(edge, tuple | list) or tuple(edge) not in outline.edges:
            raise InputError(f"cuts are edges of one tree, such as those in tree.integral_edges; {edge!r} is none")
    if outline is not None:
        check_size(len(outline.parents))
        return [tree_scene(outline, set(map(tuple, edges)))]
    if isinstance(x, Iterable) and not isinstance(x, str | Arithmetic):
        items = list(x)
        scenes = [scene for item in items[:max_terms] for scene in _spaced(_scenes(item, max_terms))]
        return scenes + ([row([text_words(f"and {len(items) - max_terms:,} more")])] if len(items) > max_terms else [])
    return _scenes(x.trees, max_terms) if isinstance(x, Scheme) else list(term_scenes(as_combination(x), max_terms))


def _counterexample(found: Counterexample, width: float, max_terms: int) -> Picture:
    """The elements, and below them the two sides."""
    in_the_sides = {type(leg) for basis in chain(found.left, found.right) for leg in legs_of(basis)}
    # A text or a tuple stands for trees, unless the terms are such values themselves.
    elements = (alone(x) if type(x) in in_the_sides else as_combination(x) for x in found.elements)
    heading = [row([text_words(f"{found.axiom} fails on")]), *_scenes(elements, max_terms)]
    sides = [*_scenes(found.left, max_terms), row([Words("≠", r"\neq")]), *_scenes(found.right, max_terms)]
    return Picture(wrapped([wrapped(heading, width), wrapped(sides, width)], 0))


def draw(
    x: Drawable, *, cuts: Iterable[Sequence[Hashable]] = (), width: float = _WIDTH, max_terms: int = _MOST_TERMS
) -> Picture:
    """Draw a tree, a basis element, a tensor or a sum, a list of them, a counterexample, or the trees of a scheme.

    ``cuts`` are edges of one tree, to be crossed by two bars. A graph or text that breaks Kirchhoff's law gets a box
    at each such node. A sum wraps at ``width`` points, and shows ``max_terms`` terms and then a count.

    :param x: what to draw.

    >>> "k₁" in draw("t2(t1*(k1) t1(k2) t1(k3))", cuts=[(0, 1)]).dot()
    True
    """
    if isinstance(x, Counterexample):
        return _counterexample(x, real_number("width", width, positive=True), whole_number("max_terms", max_terms, 1))
    scenes = _scenes(x, whole_number("max_terms", max_terms, 1), cuts)
    return Picture(wrapped(scenes, real_number("width", width, positive=True)))


def draw_map(
    name: str, argument: Drawable, value: Drawable, *, width: float = _WIDTH, max_terms: int = _MOST_TERMS
) -> Picture:
    """Draw the equation ``name(argument) = value``.

    :param argument: what the map is applied to.
    :param value: its image.
    :param width: in points, at which a sum wraps.
    :param max_terms: the most terms to take.

    >>> import hopf
    >>> "Δ" in draw_map("Δ", "[[]]", hopf.bck_coproduct("[[]]")).dot()
    True
    """
    left, right = (_scenes(x, whole_number("max_terms", max_terms, 1)) for x in (argument, value))
    if len(left) > 1:
        left = [row([Words("(", "("), *left, Words(")", ")")])]
    scenes = [row([text_words(str(name)), *left, Words("=", "=")]), *right]
    return Picture(wrapped(scenes, real_number("width", width, positive=True)))
