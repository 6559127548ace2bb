"""The command renormalise."""

from pathlib import Path
from typing import Annotated

import sympy
from typer import Argument, Option

import forests
import hopf
import render
from forests.support import write_atomically

from ._arguments import assignments

_PREAMBLE = (
    r"\documentclass{article}" "\n" r"\usepackage[margin=2cm]{geometry}" "\n" r"\usepackage{amsmath,longtable,tikz}"
)


def renormalise(
    equation: Annotated[str, Argument(metavar="SPDE", help="Text such as 'u_t = Δu + f(u) ξ'; ξ may be written xi.")],
    dimension: Annotated[int, Option("--dimension", "-d", help="That of space.")] = 1,
    noise_degree: Annotated[
        list[str] | None, Option(metavar="[NAME=]NUMBER", help="As in -8/5. By default, that of white noise.")
    ] = None,
    symmetries: Annotated[
        bool, Option(help="Leave out the constants that vanish for symmetric Gaussian noise.")
    ] = False,
    output: Annotated[
        Path | None, Option("--output", "-o", help="Write LaTeX to .tex, or a picture to .svg, .png or .pdf.")
    ] = None,
    parameters: Annotated[
        list[str] | None, Option("--set", metavar="NAME[=NUMBER]", help="A parameter, which may stay a symbol.")
    ] = None,
) -> None:
    """List the negative trees of a singular SPDE, and renormalise it.

    Example: forests renormalise 'u_t = Δu - u^3 + ξ' --dimension 3 --symmetries -o phi4.tex
    """
    symbols = {name: sympy.Symbol(name) for name in parameters or () if "=" not in name}
    numbers = assignments([text for text in parameters or () if "=" in text])
    is_one_number = noise_degree is not None and len(noise_degree) == 1 and "=" not in noise_degree[0]
    degrees = noise_degree[0] if noise_degree and is_one_number else assignments(noise_degree) or None
    spde = forests.SPDE(equation, dimension, degrees, **symbols, **numbers)
    report = render.Renormalisation(hopf.RegularityStructure(spde), symmetries)
    if output and output.suffix.lower() == ".tex":
        lines = [_PREAMBLE, r"\begin{document}", report.latex(), r"\end{document}", ""]
        write_atomically(output, "\n".join(lines).encode())
    elif output:
        report.picture().save(output)
    noises = ", ".join(f"{name} of degree {degree}" for name, degree in spde.noises.items())
    print(f"in dimension {dimension}, with {noises}\n\n{report.text()}")
