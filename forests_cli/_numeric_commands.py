"""The commands solve, converge and demo."""

import io
import secrets
import tempfile
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path
from typing import Annotated, Any

import numpy as np
from typer import Option

import forests
import hopf
import render
import steppers
from forests import Equation
from forests.support import check_writable, one_of, write_atomically
from steppers.methods import AUTO, MethodLike, checked_method, checked_settings

from ._algebra_commands import scheme_report
from ._arguments import EquationText, Parameters, read_equation, reading_of, whole_numbers
from ._initial_data import (
    AxesOption,
    ColumnsOption,
    DataOption,
    DecimalOption,
    DomainOption,
    GivenOption,
    HeaderOption,
    LengthOption,
    PointsOption,
    Start,
    VariableOption,
    initial_data,
)
from .data import FileOptions

EndTime = Annotated[float, Option(help="The final time.")]
Dealias = Annotated[
    bool | None,
    Option("--dealias/--no-dealias", help="Take products without aliasing. By default, where it is needed."),
]
Plot = Annotated[Path | None, Option(help="Plot to .png, .svg or .pdf.")]


def _method(text: str | None, equation: Equation) -> MethodLike:
    return checked_method(hopf.load(text) if text and text.lower().endswith(".json") else text, equation)


def _check_plot(path: Path | None) -> None:
    if path:
        one_of("plot format", path.suffix.lower(), (".png", ".svg", ".pdf"))
        check_writable(path)


def _save_plot(path: Path, plot: Any, *arguments: Any) -> None:
    from matplotlib.figure import Figure

    figure, content = Figure(layout="constrained"), io.BytesIO()
    plot(*arguments, ax=figure.subplots())
    figure.savefig(content, format=path.suffix[1:].lower(), dpi=150)
    write_atomically(path, content.getvalue())


def _problem(
    start: Start, equation: Equation, t_end: float, methods: Iterable[MethodLike], dealias: bool | None, backend: str
) -> dict[str, Any]:
    """The arguments that ``solve`` and the studies share."""
    for method in methods:
        checked_settings(equation, method, start.shape, start.torus, t_end, dealias, backend).check_size()
    print(f"{reading_of(equation, len(start.shape))}\ngrid: {start}", flush=True)
    return {
        "equation": equation,
        "u0": start.run or {name: start.values_of(name) for name in equation.unknowns},
        "given": {name: start.values_of(name) for name in equation.given},
        "t_end": t_end,
        "dealias": dealias,
        "backend": backend,
        **({"domain": start.torus.domain} if any(start.torus.origins) else {"length": start.torus.lengths}),
    }


def _print_summary(result: steppers.Result) -> None:
    iterations = f", {result.iterations / result.steps:.1f} iterations a step" if result.iterations else ""
    print(
        f"{result.method} reached t = {result.t:g} in {result.steps} steps on the {result.backend} backend{iterations}"
    )
    if result.error_estimate is not None:
        print(f"error estimate: {result.error_estimate:.1e}")
    for name, values in result.invariants.items():
        kind = "absolute" if result.starts_at_zero(name) else "relative"
        print(f"{name}: {values[0]:.10g} at the start, largest {kind} drift {result.drift(name).max():.1e}")


def _keep(result: steppers.Result, path: Path) -> None:
    """A run only warns if its checkpoint fails. The command must fail then, and the run must not be lost."""
    try:
        result.save(path)
    except forests.FileFormatError as error:
        spare = Path(tempfile.gettempdir()) / f"forests-{secrets.token_hex(4)}-{path.name}"
        with suppress(forests.FileFormatError):
            result.save(spare)
        raise forests.FileFormatError(f"{error}. The run is in {spare}" if spare.exists() else str(error)) from None


def solve(
    equation: EquationText,
    t_end: EndTime = 1.0,
    steps: Annotated[int | None, Option(help="The number of steps. The default is 100.")] = None,
    accuracy: Annotated[float | None, Option(help="Choose the steps so that the error is below this.")] = None,
    method: Annotated[str | None, Option(help="A name such as resonant-4 or auto, or a scheme's .json.")] = None,
    dealias: Dealias = None,
    backend: Annotated[str, Option(help="auto, numpy, compiled or direct.")] = "auto",
    output: Annotated[
        Path | None, Option("--output", "-o", help="Keep the result in this .npz, even if the run fails.")
    ] = None,
    plot: Plot = None,
    parameters: Parameters = None,
    data: DataOption = None,
    given: GivenOption = None,
    points: PointsOption = None,
    length: LengthOption = None,
    domain: DomainOption = None,
    variable: VariableOption = None,
    decimal: DecimalOption = None,
    columns: ColumnsOption = None,
    header: HeaderOption = None,
    axes: AxesOption = None,
) -> None:
    """Solve an equation on a torus, and report the drift of its invariants.

    Example: forests solve kdv --data u0.csv --t-end 2 --steps 400 -o run.npz --plot u.png
    """
    model = read_equation(equation, parameters)
    is_chosen_later = method == AUTO or (method is None and accuracy is not None)
    chosen = [] if is_chosen_later else [_method(method, model)]
    start = initial_data(
        model, data, given, points, length, domain, FileOptions(variable, decimal, columns, header, axes)
    )
    _check_plot(plot)
    if plot and len(start.shape) > 2:
        raise forests.InputError("--plot shows one or two dimensions only")
    read = {Path(part).resolve() for text in (*(data or ()), *(given or ())) for part in (text, text.partition("=")[2])}
    if output and (output.suffix.lower() != ".npz" or output.resolve() in read):
        raise forests.InputError(f"-o takes a .npz file other than that of the data, not {output}")
    steps = 100 if steps is None and accuracy is None else steps
    result = steppers.solve(
        **_problem(start, model, t_end, chosen or ["etd-4"], dealias, backend),
        steps=steps,
        accuracy=accuracy,
        method=chosen[0] if chosen else method,
        invariants_every=max(1, steps // 200) if steps else None,
        checkpoint=output,
    )
    _print_summary(result)
    if output:
        _keep(result, output)
    if plot:
        _save_plot(plot, render.plot_solution, result)


def converge(
    equation: EquationText,
    t_end: EndTime = 1.0,
    steps: Annotated[str, Option(help="The numbers of steps.")] = "32,64,128,256",
    method: Annotated[list[str] | None, Option(help="Repeat it to compare methods.")] = None,
    reference: Annotated[str | None, Option(help="The method of the reference solution.")] = None,
    sobolev: Annotated[float, Option(help="Measure errors in H^s with this s.")] = 0,
    dealias: Dealias = None,
    plot: Plot = None,
    parameters: Parameters = None,
    data: DataOption = None,
    given: GivenOption = None,
    points: PointsOption = None,
    length: LengthOption = None,
    domain: DomainOption = None,
    variable: VariableOption = None,
    decimal: DecimalOption = None,
    columns: ColumnsOption = None,
    header: HeaderOption = None,
    axes: AxesOption = None,
) -> None:
    """Measure errors and orders against a reference with 32 times the most steps.

    Example: forests converge nls --data rough --method midpoint-2 --method strang --sobolev 1
    """
    model, counts = read_equation(equation, parameters), whole_numbers("--steps", steps)
    start = initial_data(
        model, data, given, points, length, domain, FileOptions(variable, decimal, columns, header, axes)
    )
    _check_plot(plot)
    methods = [_method(name, model) for name in method] if method else [_method(None, model)]
    study = steppers.convergence_study(
        **_problem(start, model, t_end, methods, dealias, "auto"),
        steps=counts,
        methods=methods,
        reference=_method(reference, model),
        sobolev=sobolev,
    )
    width = max(map(len, [*study.errors, "steps"]))
    print(f"{'steps':{width}}" + "".join(f"{count:>10}" for count in counts) + "     order")
    for name, errors in study.errors.items():
        cells = "".join(f"{'failed':>10}" if np.isnan(error) else f"{error:10.2e}" for error in errors)
        print(f"{name:{width}}{cells}{study.order(name):10.2f}")
    print(f"the reference is good to about {study.reference_error:.0e}")
    if plot:
        _save_plot(plot, render.plot_convergence, study)
    if study.failures:
        raise steppers.StepError(f"{len(study.failures)} runs failed. The first: {next(iter(study.failures.values()))}")


def demo(
    output: Annotated[Path, Option("--output", "-o", help="The folder for the pictures.")] = Path("output"),
) -> None:
    """Derive the symmetric second-order NLS scheme, and run it on rough data beside Strang splitting.

    Example: forests demo -o pictures
    """
    try:
        output.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise forests.FileFormatError(f"cannot make the folder {output}: {error.strerror}") from None
    nls = forests.nls()
    found = [tree for integrals in range(3) for tree in forests.duhamel_trees(nls, integrals)]
    print(f"Trees of {nls} up to order 2\n")
    for tree in found:
        print(f"{tree}    S = {tree.symmetry_factor}\n{render.unicode_tree(tree)}\n")
    scheme = hopf.derive(nls, order=2)
    print(
        f"{scheme_report(scheme)}\n\nRough data, M = 512, τ = 0.02, T = 40: largest relative drift of the energy",
        flush=True,
    )
    study = steppers.conservation_study(nls, steppers.rough_data(512), 40.0, 2000, [scheme, "strang"])
    for name, result in study.results.items():
        print(f"  {name:12}{result.drift('energy').max():.1e}  {study.failures.get(name, '')}".rstrip())
    _save_plot(output / "energy.png", render.plot_invariant, study, "energy")
    render.draw(found).save(output / "trees.svg")
    render.draw_map("Δ", found[-1], hopf.bck_coproduct(found[-1])).save(output / "coproduct.svg")
    print(f"\nPictures are in {output}")
