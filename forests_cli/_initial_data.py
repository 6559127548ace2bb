"""The options that give the data and its domain."""

import math
import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import partial
from itertools import combinations
from pathlib import Path
from typing import Annotated, NamedTuple

import numpy as np
from typer import Option

from forests import Equation, InputError
from forests.reading import read_formula
from forests.support import one_of, printable
from steppers import Result
from steppers.grids import Shape, Torus, as_shape, as_torus, checked_formula_values

from ._arguments import whole_numbers
from ._sources import OF_THE_PAPER, Source, is_file, paper_data, sources_of
from .data import FileData, FileOptions, Wanted, read_data, symbol_on_grid

DataOption = Annotated[
    list[str] | None,
    Option(
        metavar="[NAME=]SOURCE",
        help="smooth (default), rough, a formula such as 'sech(x)', or a .npy, .npz, .mat, .xlsx, CSV or text file. "
        "For several unknowns, repeat it with their names.",
    ),
]
GivenOption = Annotated[
    list[str] | None, Option(metavar="NAME=SOURCE", help="A given function, from the same sources.")
]
PointsOption = Annotated[str | None, Option(help="The grid, if no file gives it: 256 (default), 64x64, …")]
LengthOption = Annotated[str | None, Option(help="The side of the torus, such as 40 or 8pi. The default is 2pi.")]
DomainOption = Annotated[
    list[str] | None, Option(metavar="LEFT,RIGHT", help="Its ends, such as -20,20 or -pi,pi. Repeat it for each axis.")
]
VariableOption = Annotated[str | None, Option(help="The array or sheet to take from the file.")]
DecimalOption = Annotated[str | None, Option(help="The decimal mark of a text file, if unclear.")]
ColumnsOption = Annotated[str | None, Option(help="What the file's columns hold: re,im or x,u or x,re,im or grid.")]
AxesOption = Annotated[str | None, Option(help="The coordinate on each index of the array in a file, as in y,x.")]
HeaderOption = Annotated[
    bool | None, Option("--header/--no-header", help="Whether a first row of numbers is a header, if unclear.")
]


class Start(NamedTuple):
    """``values_of`` makes an array by its name. That waits until the request is known to be within the limits."""

    shape: Shape
    torus: Torus
    values_of: Callable[[str], np.ndarray]
    notes: Sequence[str] = ()
    run: Result | None = None  # A saved run that has all the unknowns. The new one starts at its time.

    def __str__(self) -> str:
        sides = " × ".join(f"[{left:.10g}, {right:.10g})" for left, right in self.torus.domain)
        return printable("\n".join([f"{'×'.join(map(str, self.shape))} points on {sides}", *self.notes]))


def _number(option: str, text: str) -> float:
    factor, times_pi = re.subn(r"\s*\*?\s*(pi|π)$", "", text.strip().replace("−", "-"))
    try:
        return float(f"{factor}1" if times_pi and factor in ("", "-", "+") else factor) * (math.pi if times_pi else 1)
    except ValueError:
        raise InputError(f"{option} takes numbers or multiples of pi, such as 40 or 8pi, not {text!r}") from None


def _given_torus(length: str | None, domain: list[str] | None, shape: Shape) -> Torus | None:
    if length is None and not domain:
        return None
    ends = [
        _number("--domain", end)
        for text in domain or ()
        for end in re.split(r"\s*[,:;x×]\s*|\s+", re.sub(r"[][()]", "", text).strip())
    ]
    if len(ends) % 2:
        raise InputError(f"--domain takes a left and a right end, such as -20,20, not {' '.join(domain or ())!r}")
    pairs = list(zip(ends[::2], ends[1::2]))
    return as_torus(shape, length and _number("--length", length), ends if len(pairs) == 1 else pairs or None)


def _common_grid(files: Mapping[str, FileData], asked: Shape | None) -> FileData:
    """A file without positions lies on the domain of one that has them."""
    plain = [name for name, found in files.items() if found.torus == as_torus(found.values.shape)]
    first = min(files, key=lambda name: name in plain)
    shape, torus = files[first].values.shape, files[first].torus
    for name, found in files.items():
        if found.values.shape != (asked or shape):
            other = f"--points {'x'.join(map(str, asked))}" if asked else f"{first}, {shape}"
            raise InputError(f"the file of {name} has shape {found.values.shape}, not that of {other}")
        if name not in plain and not np.allclose(found.torus, torus, rtol=1e-4, atol=1e-4 * min(torus.lengths)):
            raise InputError(
                f"the files of {first} and {name} lie on different domains: {torus.domain}, {found.torus.domain}"
            )
    return files[first]


def _check_distinct(files: Mapping[str, FileData], sources: Mapping[str, Source]) -> None:
    """A file that was given without a name must have an array for each name that it is to serve."""
    for (first, one), (second, other) in combinations(files.items(), 2):
        is_shared = sources[first].text == sources[second].text and not sources[second].is_named
        if is_shared and one.left_out == other.left_out:
            raise InputError(
                f"{sources[second].text} has no array {second}; give it a source of its own, as {second}=…"
            )


def _notes(files: Mapping[str, FileData], sources: Mapping[str, Source]) -> Iterator[str]:
    """For each file, what none of the names took from it."""
    for path in dict.fromkeys(sources[name].text for name in files):
        first, *others = (found for name, found in files.items() if sources[name].text == path)
        if left_out := [part for part in first.left_out if all(part in found.left_out for found in others)]:
            yield f"left out of {path}: {', '.join(left_out)}"
        if first.remark:
            yield f"{path}: {first.remark}"


def _continued_run(equation: Equation, files: Mapping[str, FileData], sources: Mapping[str, Source]) -> Result | None:
    """The saved run that all the unknowns come from, if there is one."""
    first, *others = equation.unknowns
    run = files[first].run if first in files else None
    is_one_source = all(sources[name].text == sources[first].text for name in others)
    return run if run and is_one_source and len(run.equation.unknowns) > len(others) else None


def initial_data(
    equation: Equation,
    data: list[str] | None,
    given: list[str] | None,
    points: str | None,
    length: str | None,
    domain: list[str] | None,
    options: FileOptions,
) -> Start:
    sources, torus_for = sources_of(equation, data or [], given or []), partial(_given_torus, length, domain)
    asked = None if points is None else as_shape(whole_numbers("--points", points))
    if options.decimal is not None:
        one_of("--decimal", options.decimal, ".,")
    files, symbols = {}, equation.system.given_symbols
    for name, (source, is_named) in sources.items():
        if is_file(source):
            wanted = Wanted(name, name == equation.unknowns[0], is_named, equation.axes, name in symbols)
            files[name] = read_data(Path(source), options, torus_for, bool(domain), wanted)
    _check_distinct(files, sources)
    tables = {name: found for name, found in files.items() if name in symbols}
    if in_space := {name: found for name, found in files.items() if name not in symbols}:
        common = _common_grid(in_space, asked)
        shape, torus = common.values.shape, common.torus
    elif tables and not asked:
        first, *_ = tables.values()
        shape, torus = first.values.shape, first.torus
    else:
        axes = equation.system.named_axes
        shape = asked or ((256,) if axes < 2 else (64,) * axes)
        torus = torus_for(shape) or next((table.torus for table in tables.values()), as_torus(shape))
    files |= {name: symbol_on_grid(table, shape, torus, sources[name].text) for name, table in tables.items()}

    def values_of(name: str) -> np.ndarray:
        if name in files:
            return files[name].values
        if name in symbols:
            raise InputError(f"the symbol {name} comes from a file, with a column k and a column of its values")
        if sources[name].text in OF_THE_PAPER:
            return paper_data(sources[name].text, name, equation, shape, torus)
        return checked_formula_values(
            read_formula(sources[name].text, equation.axes), shape, torus, name, name in equation.given
        )

    run, notes = _continued_run(equation, files, sources), list(_notes(files, sources))
    if equation.system.is_pointwise and any(files[name].run for name in equation.unknowns if name in files):
        notes.append(
            f"the run starts at {equation.system.coordinates.evolution} = {run.start_time + run.t if run else 0:g}"
        )
    return Start(shape, torus, values_of, notes, run)
