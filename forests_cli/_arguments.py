"""The arguments that several commands share."""

import re
from collections.abc import Iterable
from fractions import Fraction
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from forests import Equation, InputError
from forests.equations import NAMED_EQUATIONS
from forests.expressions import Coordinates
from forests.support import unknown_name

EquationText = Annotated[
    str,
    Argument(
        metavar="EQUATION", help="A name such as nls, kdv or zakharov, or text such as 'i*u_t + u_xx = g*|u|^4*u'."
    ),
]
Parameters = Annotated[list[str] | None, Option("--set", metavar="NAME=NUMBER", help="A parameter of the equation.")]
Order = Annotated[int, Option(help="The order of the scheme, r + 1.")]
PictureFile = Annotated[Path | None, Option("--output", "-o", help="Draw to .svg, .png, .pdf, .dot, .tikz or .tex.")]


def assignments(texts: list[str] | None) -> dict[str, Fraction]:
    values = {}
    for text in texts or ():
        match = re.fullmatch(
            r"\s*([^\s=]+)\s*=\s*([-+]?(\d+/0*[1-9]\d*|(\d+\.?\d*|\.\d+)([eE][-+]?\d{1,3})?))\s*",
            text.replace("−", "-"),
        )
        if not match:
            raise InputError(f"expected NAME=NUMBER, such as g=-1/2, not {text!r}")
        values[match[1]] = Fraction(match[2])
    return values


def read_equation(text: str, parameters: list[str] | None, other_names: Iterable[str] = ()) -> Equation:
    """An equation by its name or its text. After a misspelling, the hint also offers the command's ``other_names``."""
    values, name = assignments(parameters), text.strip().lower().replace("_", "-")
    if not re.fullmatch(r"[\w-]+", name):
        return Equation.parse(text, **values)
    if name not in NAMED_EQUATIONS:
        raise InputError(
            unknown_name("equation", text, [*other_names, *NAMED_EQUATIONS]) + ", or write it out with an = sign"
        )
    if values:
        raise InputError(f"--set needs the equation as text; {name} is {NAMED_EQUATIONS[name]()}")
    return NAMED_EQUATIONS[name]()


def reading_of(equation: Equation, dimension: int | None = None) -> str:
    """The equation as it was understood, with the roles of its coordinates where those are not the usual ones."""
    coordinates, axes = equation.system.coordinates, ", ".join(equation.axes[:dimension])
    roles = "" if coordinates == Coordinates() else f"    (it evolves in {coordinates.evolution}; the axes are {axes})"
    return f"equation: {equation}{roles}"


def whole_numbers(what: str, text: str) -> list[int]:
    if not re.fullmatch(r"[0-9]{1,18}(\s*[x×, ]\s*[0-9]{1,18})*", text.strip()):
        raise InputError(f"{what} takes whole numbers, such as 64 or 64,128, not {text!r}")
    return list(map(int, re.findall(r"[0-9]+", text)))
