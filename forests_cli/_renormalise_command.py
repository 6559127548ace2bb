"""The command renormalise."""

from pathlib import Path
from typing import Annotated, Any

import sympy
from typer import Argument, Option

import forests
import render
from forests.support import write_atomically

from ._arguments import assignments

_PAGE = "\\documentclass{article}\n\\usepackage[margin=2cm]{geometry}"
_ARGUMENTS_OF_SPDE = {"text": "first", "dimension": "with --dimension", "noise_degree": "with --noise-degree"}


def _parameters(texts: list[str]) -> dict[str, Any]:
    symbols = {name: sympy.Symbol(name) for name in map(str.strip, texts) if "=" not in name}
    numbers = assignments([text for text in texts if "=" in text])
    for name in symbols.keys() & numbers.keys():
        raise forests.InputError(f"--set has {name} both as a symbol and with a value")
    for name in {*symbols, *numbers} & _ARGUMENTS_OF_SPDE.keys():
        raise forests.InputError(f"{name} cannot name a parameter; the {name} is given {_ARGUMENTS_OF_SPDE[name]}")
    return {**symbols, **numbers}


def _degrees(texts: list[str]) -> str | dict[str, str] | None:
    """They stay texts, which the SPDE reads as it reads any degree."""
    if len(texts) == 1 and "=" not in texts[0]:
        return texts[0]
    if not all("=" in text for text in texts):
        raise forests.InputError("--noise-degree takes one number, or NAME=NUMBER for each noise")
    return {name.strip(): number for name, _, number in (text.partition("=") for text in texts)} or None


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
    spde = forests.SPDE(equation, dimension, _degrees(noise_degree or []), **_parameters(parameters or []))
    report = render.Renormalisation(spde, symmetries)
    if output and output.suffix.lower() == ".tex":
        lines = [_PAGE, render.latex_preamble(), r"\begin{document}", report.picture().latex(), r"\end{document}", ""]
        write_atomically(output, "\n".join(lines).encode())
    elif output:
        report.picture().save(output)
    noises = ", ".join(f"{name} of degree {degree}" for name, degree in spde.noises.items())
    print(f"in dimension {dimension}, with {noises}\n\n{report.text()}")
