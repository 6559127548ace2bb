"""Looks: the shape, size and colours of a node and of the edge below it. Named looks are keys of the LaTeX macro."""

from collections.abc import Mapping
from typing import Any, NamedTuple

SHAPES = ("circle", "square", "diamond", "triangle", "cross", "crossed circle", "none")
# The lengths of a dash and of a gap, each as a multiple of the line's width plus a number of points.
DASHES = {"solid": (), "dashed": ((1, 2.0), (1, 1.4)), "dotted": ((0, 0.0), (1, 1.7))}
# Colours that most colour-blind readers can tell apart, mostly from Okabe and Ito. Neighbours differ most,
# as they go to neighbouring letters.
PALETTE = {
    f"hue{n}": code for n, code in enumerate(["E69F00", "7B3FA0", "009E73", "CC79A7", "56B4E9", "D55E00", "0072B2"], 1)
}
COLOURS = {
    **{"black": "000000", "white": "FFFFFF", "gray": "808080", "red": "FF0000", "green": "008000", "blue": "0000FF"},
    **{"orange": "FFA500", "purple": "800080", "yellow": "FFFF00", "brown": "A52A2A"},
    **{"bark": "8B5A2B", "ocean": "1F5FBF", "moss": "1B7F5C", "alarm": "C62828"},
    **PALETTE,
}


class Look(NamedTuple):
    """Lengths are in points. A colour is a name in ``COLOURS``, or six hexadecimal digits."""

    shape: str = "circle"
    size: float = 5
    fill: str = "black"
    ink: str = "black"  # The colour of the node's outline, and of a formula inside it.
    line: str = "black"
    width: float = 0.9
    dashes: str = "solid"


PLAIN = Look()
LOOKS: Mapping[str, Mapping[str, Any]] = {
    # Duhamel's trees, as in the paper.
    "root": {"shape": "square", "width": 0},
    "t1": {"line": "bark", "width": 3},
    "t2": {"line": "ocean", "width": 1.2},
    "conj": {"dashes": "dotted"},
    "leaf": {"fill": "white", "size": 19},
    "wrong": {"shape": "square", "fill": "white", "ink": "alarm", "size": 19},
    # The trees of SPDEs.
    "o": {"size": 2.4},
    "xi": {"fill": "white", "size": 6.5},
    "xi n": {"fill": "white", "size": 10},
    "x": {"shape": "cross", "size": 6},
    "xi x": {"shape": "crossed circle", "fill": "white", "size": 6.5},
    "dx": {"line": "ocean", "width": 2.4},
    "J": {"line": "moss"},
    # What holds the edge below a classical root, or the two halves of a paired tree.
    "hidden": {"shape": "none", "size": 0},
}


def colour_code(colour: str) -> str:
    return COLOURS.get(colour, colour)


def colour_of_name(name: str) -> str:
    """A colour of the palette that depends on the name alone, and so is the same in every picture."""
    return list(PALETTE)[sum(map(ord, name)) % len(PALETTE)]


def named_colour(name: str) -> str | None:
    """The colour that CSS calls so, as a look holds it."""
    from matplotlib.colors import CSS4_COLORS

    code = CSS4_COLORS.get(name.lower())
    return code and short_colour(str(code))


def short_colour(code: str) -> str:
    """``#ff0000`` is held as ``red``, which an author of LaTeX can read."""
    digits = code.removeprefix("#").upper()
    return next((name for name, known in COLOURS.items() if known == digits), digits)
