"""LaTeX as the outlines of its glyphs, in Computer Modern. Matplotlib's mathtext sets it, so no TeX is needed."""

from __future__ import annotations

import re
import threading
from contextlib import suppress
from functools import lru_cache
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from forests.support import check_limit

from ._fonts import has_glyph, literal, with_fonts
from ._plain import plain_text

if TYPE_CHECKING:
    from matplotlib.path import Path
    from numpy.typing import ArrayLike

_EM = 100  # The size of the font in which matplotlib gives outlines.
_WORK_PER_CHARACTER = 200
_FUNCTIONS = "(?:sin|cos|tan|cot)h?|exp|log"
_LOW_BRACKETS = re.compile(r"\\left(?![a-z])\.?((?:(?!\\(?:left|right|frac)(?![a-z])).)*)\\right(?![a-z])\.?")
_parsing = threading.Lock()  # Matplotlib has one parser for all threads.


class Glyph(NamedTuple):
    """An outline, drawn at (x, y) and magnified by ``scale``. Equal outlines are one object."""

    outline: Path
    x: float
    y: float
    scale: float


class Typeset(NamedTuple):
    """A formula at the size 1. Its ink starts at x = 0, and its baseline is y = 0."""

    glyphs: tuple[Glyph, ...]
    width: float
    top: float
    bottom: float


def _for_mathtext(latex: str) -> str:
    """Mathtext lacks a few commands, shrinks growing brackets around a low formula, and spaces functions wrongly."""
    count = 1
    while count:
        latex, count = _LOW_BRACKETS.subn(r"\1", latex)
    latex = re.sub(rf"\\({_FUNCTIONS})(?![A-Za-z])", r"\\operatorname{\1}", latex)
    latex = re.sub(r"(?<=[\w})]) +(?=\\operatorname)", r"\\,", latex).replace(r"\operatorname", r"\mathrm")
    latex = latex.replace(r"\bmod", r"\;\mathrm{mod}\;").replace("{=}", r"\text{=}")
    latex = re.sub(r"\\(allowbreak|limits)(?![A-Za-z])", "", latex)
    return latex.replace(r"\&", r"\text{&}").replace(r"\langle", "⟨").replace(r"\rangle", "⟩")


@lru_cache(maxsize=2048)
def _shared_outline(vertices: bytes, codes: bytes) -> Path:
    from matplotlib.path import Path

    return Path(np.frombuffer(vertices).reshape(-1, 2), np.frombuffer(codes, np.uint8), readonly=True)


def _outline(vertices: ArrayLike, codes: ArrayLike) -> Path:
    return _shared_outline(np.asarray(vertices, float).tobytes(), np.asarray(codes, np.uint8).tobytes())


def _as_mathematics(latex: str) -> list[Glyph]:
    """The glyphs that mathtext sets for a formula. It raises ``ValueError`` if it cannot."""
    import matplotlib
    from matplotlib.font_manager import FontProperties, findfont
    from matplotlib.textpath import text_to_path

    if not all(c.isascii() or has_glyph(findfont("STIXGeneral"), c) for c in latex):
        raise ValueError("a letter is missing from the fonts for mathematics")
    font = FontProperties(family="STIXGeneral", math_fontfamily="cm")
    with matplotlib.rc_context(
        {name: matplotlib.rcParamsDefault[name] for name in ("mathtext.default", "mathtext.fallback")}
    ):
        placed, outlines, rules = text_to_path.get_glyphs_mathtext(font, f"${_for_mathtext(latex)}$")
    glyphs = [Glyph(_outline(*outlines[name]), x, y, scale) for name, x, y, scale in placed]
    return glyphs + [Glyph(_outline(*rule), 0, 0, 1) for rule in rules]


def _as_plain_text(latex: str) -> list[Glyph]:
    from matplotlib.font_manager import FontProperties
    from matplotlib.textpath import text_to_path

    text, families = with_fonts(plain_text(latex), FontProperties(family="STIXGeneral"))
    return [Glyph(_outline(*text_to_path.get_text_path(FontProperties(family=families), literal(text))), 0, 0, 1)]


def _glyphs(latex: str) -> list[Glyph]:
    with _parsing:
        with suppress(ValueError, RecursionError):
            return _as_mathematics(latex)
        return _as_plain_text(latex)


def _ink(glyph: Glyph) -> np.ndarray:
    """The points of a glyph's outline. The one that closes a curve means nothing."""
    outline = glyph.outline
    return np.asarray(outline.vertices)[outline.codes != outline.CLOSEPOLY] * glyph.scale + (glyph.x, glyph.y)


@lru_cache(maxsize=4096)
def typeset(latex: str) -> Typeset:
    check_limit("terms", _WORK_PER_CHARACTER * len(latex), f"estimated work to typeset {len(latex):,} characters")
    glyphs = [glyph for glyph in _glyphs(latex) if len(_ink(glyph))] if latex.strip() else []
    if not glyphs:
        return Typeset((), 0, 0, 0)
    points = np.concatenate(list(map(_ink, glyphs))) / _EM
    (left, bottom), (right, top) = points.min(axis=0).tolist(), points.max(axis=0).tolist()
    moved = (Glyph(outline, x / _EM - left, y / _EM, scale / _EM) for outline, x, y, scale in glyphs)
    return Typeset(tuple(moved), right - left, top, bottom)
