"""The commands coproduct and derive."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Annotated, Any, NamedTuple

from typer import Argument, Option

import forests
import hopf
import render
from forests.support import one_of, write_atomically
from hopf.algebras import Space, space_of
from hopf.integrators.circuits import NotByFFT
from hopf.integrators.conservation import QUANTITIES

from ._arguments import EquationText, Order, Parameters, PictureFile, read_equation, reading_of
from ._series_command import read_tableau


class _Map(NamedTuple):
    symbol: str
    function: Callable[[Any], Any]
    on_h_plus: Callable[[Any], Any] | None = None
    algebra: str = "bck"  # It reads the argument.


_MAPS = {
    "bck": _Map("Δ", hopf.bck_coproduct),
    "deformed": _Map("Δ", hopf.deformed_coproduct, hopf.deformed_coproduct_plus),
    "splittings": _Map("splittings", hopf.splittings),
    "psi-bck": _Map("ψ", hopf.psi_bck),
    "psi": _Map("ψ", hopf.psi, hopf.psi_tilde),
    "antipode": _Map("S", hopf.antipode, hopf.antipode_plus),
    "cem": _Map("Δ", hopf.cem_coproduct),
    "mkw": _Map("Δ", hopf.mkw_coproduct, algebra="mkw"),
    "nck": _Map("Δ", hopf.nck_coproduct, algebra="nck"),
    "arborify": _Map("arborify", hopf.arborify),
    "deconcatenation": _Map("Δ", hopf.deconcatenation, algebra="shuffle"),
}


def coproduct(
    tree: Annotated[str, Argument(metavar="TREE", help="A tree, a forest or a sum, such as '2 [[]] - [] []'.")],
    kind: Annotated[str, Option(help=f"One of {', '.join(_MAPS)}.")] = "bck",
    r: Annotated[
        int | None, Option("--r", help="Apply D^r first. deformed and psi need it, or a tree such as []^1.")
    ] = None,
    output: PictureFile = None,
) -> None:
    """Apply a coproduct, a splitting map or the antipode.

    Example: forests coproduct '[[][]]' --kind deformed --r 1 -o delta.svg
    """
    chosen = _MAPS[one_of("--kind", kind, _MAPS)]
    terms = hopf.algebra(chosen.algebra).terms(tree)
    argument, tops = terms if r is None else hopf.approximate(terms, r), [top for term in terms for top in term]
    if kind in ("deformed", "psi") and r is None and any(space_of(top) is Space.PLAIN for top in tops):
        raise forests.InputError(
            f"--kind {kind} needs an order at the root: add --r, or use --kind {'psi-' * (kind == 'psi')}bck"
        )
    value = chosen.on_h_plus(argument) if chosen.on_h_plus and any(top.m for top in tops) else chosen.function(argument)
    if output:
        render.draw_map(chosen.symbol, argument, value).save(output)
    print(value)


def _verdict(test: Callable[[], bool], denial: str = "no") -> str:
    try:
        return "yes" if test() else denial
    except (forests.UndecidedError, forests.LimitError):
        return "not decided"


def _facts(scheme: hopf.Scheme) -> list[str]:
    regularity = "not counted" if scheme.regularity is None else scheme.regularity
    return [
        f"symmetric: {_verdict(scheme.is_symmetric, 'no, by the conditions on the coefficients')}",
        f"regularity (derivatives in the local error): {regularity}",
        f"symplectic: {_verdict(scheme.is_symplectic)}",
        *(f"conserves {name}: {_verdict(partial(scheme.conserves, name))}" for name in QUANTITIES),
    ]


def scheme_report(scheme: hopf.Scheme) -> str:
    try:
        formula = scheme.physical_form()
    except NotByFFT as error:
        formula = str(error)
    return "\n".join([str(scheme), "", formula, "", *_facts(scheme)])


def _latex_report(scheme: hopf.Scheme) -> str:
    try:
        formula = render.latex_scheme(scheme)
    except NotByFFT as error:
        formula = f"% {error}"
    facts = "\n".join(f"% {line}" for line in (f"{scheme.name} for {scheme.equation}", *_facts(scheme)))
    return f"{facts}\n% Needs amsmath, longtable and tikz.\n{formula}\n{render.latex_table(scheme)}"


def derive(
    equation: EquationText,
    order: Order = 2,
    regularity: Annotated[int | None, Option(help="The paper's n. By default, one that FFTs can compute.")] = None,
    iteration: Annotated[str, Option(help="midpoint or explicit.")] = "midpoint",
    nodes: Annotated[str, Option(help="equispaced, gauss or centre.")] = "equispaced",
    tableau: Annotated[
        str | None, Option(help="Correct Lawson's method on this tableau, such as rk4, for --regularity.")
    ] = None,
    method: Annotated[str | None, Option(help="Show a named scheme, such as resonant-4.")] = None,
    text_format: Annotated[str, Option("--format", help="text, latex, or json, which solve --method reads.")] = "text",
    output: Annotated[Path | None, Option("--output", "-o", help="Write to this file.")] = None,
    parameters: Parameters = None,
) -> None:
    """Derive a scheme: its trees, coefficients and formula, what it keeps, and its regularity.

    Example: forests derive 'i*u_t + u_xx = g*|u|^4*u' --set g=-1 --order 2
    """
    writers = {"text": scheme_report, "latex": _latex_report, "json": hopf.to_json}
    write = writers[one_of("--format", text_format, writers)]
    model = read_equation(equation, parameters)
    of_the_paper = (order, iteration, nodes) != (2, "midpoint", "equispaced")
    if sum([of_the_paper, tableau is not None, method is not None]) > 1 or (method and regularity is not None):
        raise forests.InputError("give one of --method, --tableau and --order: each fixes the scheme")
    if method is not None:
        text = write(hopf.named_scheme(method, model))
    elif tableau is not None:
        text = write(hopf.runge_kutta(model, read_tableau(tableau), regularity))
    else:
        text = write(hopf.derive(model, order, regularity, iteration, nodes))
    if output:
        write_atomically(output, f"{text}\n".encode())
        print(reading_of(model))
    else:
        print(text)
