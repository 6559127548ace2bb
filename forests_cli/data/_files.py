"""Initial data from a file, with the domain that it lies on."""

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

from forests import FileFormatError
from forests.support import read_bytes
from steppers import Result
from steppers.grids import Shape, Torus, as_torus, as_values, known_name
from steppers.runs import DAMAGED_ARCHIVE

from ._cells import Sheet
from ._columns import columns_of, read_layout
from ._formats import Stored, is_saved_run, stored_in
from ._orientation import Placed, from_points, placed
from ._positions import axis_of, ends_agree
from ._request import FileOptions, Wanted
from ._wave_numbers import on_modes


class FileData(NamedTuple):
    """``left_out`` names all in the file that these values do not rest on."""

    values: np.ndarray
    torus: Torus
    left_out: Sequence[str] = ()
    remark: str = ""
    wave_numbers: Sequence[np.ndarray] = ()  # For a symbol, those of its values along each axis, if the file has them.
    run: Result | None = None  # The saved run that the values are from.


TorusFor = Callable[[Shape], Torus | None]  # The domain that the user gave, for a grid of that shape.


def _squeezed(array: np.ndarray) -> np.ndarray:
    """MATLAB and spreadsheets have no arrays of one dimension."""
    return as_values(np.squeeze(array) if np.size(array) > 1 else np.ravel(array), "it")


def _placed(stored: Stored, options: FileOptions, wanted: Wanted) -> Placed:
    layout = read_layout(options.columns) if options.columns else None
    data, left_out = stored.data if isinstance(stored.data, Sheet) else _squeezed(stored.data), list(stored.left_out)
    if isinstance(data, np.ndarray) and data.ndim > 2 and layout:
        raise FileFormatError(f"--columns needs a matrix, but it has shape {data.shape}")
    if isinstance(data, Sheet) or data.ndim == 2 or (data.ndim == 1 and layout):
        sheet = data if isinstance(data, Sheet) else Sheet(data.reshape(len(data), -1))
        values, positions, unused = columns_of(sheet, layout, options.header, wanted)
        data, left_out = _squeezed(values if values.imag.any() else values.real), left_out + unused
        if positions:
            data, positions = from_points(data, positions) if len(positions) > 1 else (data, positions)
            return Placed(data, positions, left_out + [f"the array {name}" for name in stored.coordinates])
    found = placed(data, stored.coordinates, wanted, options.axes, stored.has_y_first)
    return found._replace(left_out=left_out + found.left_out)


def _on_positions(found: Placed, given: Torus | None, has_domain: bool) -> FileData:
    values, lengths = found.values, given.lengths if given else [None] * found.values.ndim
    axes = [axis_of(x.real * 1.0, values, i, length) for i, (x, length) in enumerate(zip(found.positions, lengths))]
    torus = Torus(tuple(axis.length for axis in axes), tuple(axis.origin for axis in axes))
    if given and has_domain:
        shifts = (abs(origin - axis.origin) * axis.points / axis.length for origin, axis in zip(given.origins, axes))
        if max(shifts) > 0.05:
            raise FileFormatError(f"its positions start at {torus.origins}, and not where --domain does")
        torus = given
    kept = values[tuple(slice(axis.points) for axis in axes)]
    end = ["the repeated end point"] if kept.shape != values.shape else []
    return FileData(kept, torus, found.left_out + end, found.remark)


def _from_a_run(path: Path, torus_for: TorusFor, wanted: Wanted) -> FileData:
    run = Result.load(path)
    arrays = {**run.fields, **run.request.settings.given.functions}
    name = known_name(wanted.name, arrays)
    if name is None:
        if not (wanted.is_first_unknown or wanted.is_asked_by_name) or len(run.equation.unknowns) > 1:
            raise FileFormatError(f"the run has no {wanted.name}, only {', '.join(arrays)}")
        name = run.equation.unknowns[0]
    others = [f"the array {own}" for own in arrays if own != name]
    if wanted.is_symbol != (name in run.equation.system.given_symbols):
        raise FileFormatError(f"its {name} is a function of the {'positions' if wanted.is_symbol else 'wave numbers'}")
    torus = run.request.settings.torus
    waves = torus.wave_numbers(run.u.shape) if wanted.is_symbol else ()
    return FileData(arrays[name], torus_for(run.u.shape) or torus, others, wave_numbers=waves, run=run)


def _read(path: Path, options: FileOptions, torus_for: TorusFor, has_domain: bool, wanted: Wanted) -> FileData:
    content = read_bytes(path)
    if is_saved_run(content) and options.variable in (None, "u", wanted.name):
        return _from_a_run(path, torus_for, wanted)
    found = _placed(stored_in(content, path.suffix.lower(), options, wanted), options, wanted)
    values, given = found.values, torus_for(found.values.shape)
    if wanted.is_symbol:
        if found.remark and not found.positions:
            raise FileFormatError("it has the wave numbers of some axes only")
        remark = found.remark if found.positions else "it has no wave numbers, so its order is that of numpy.fft"
        return FileData(values, given or as_torus(values.shape), found.left_out, remark, found.positions)
    if found.positions:
        return _on_positions(found, given, has_domain)
    if found.remark and not given:
        raise FileFormatError(f"{found.remark}: give --domain")
    remark = ""
    if values.ndim == 1 and len(values) % 2 and ends_agree(values, 0, 1e-12) and not ends_agree(values[1:], 0, 1e-6):
        remark = "the last value equals the first: if that is the end point again, delete it or add a column x"
    return FileData(values, given or as_torus(values.shape), found.left_out, remark)


def read_data(path: Path, options: FileOptions, torus_for: TorusFor, has_domain: bool, wanted: Wanted) -> FileData:
    """``has_domain`` tells whether the user gave both ends, and not just the length."""
    try:
        return _read(path, options, torus_for, has_domain, wanted)
    except DAMAGED_ARCHIVE as error:
        raise FileFormatError(
            str(error) if str(error).startswith("cannot ") else f"cannot read {path}: {error}"
        ) from None


def symbol_on_grid(table: FileData, shape: Shape, torus: Torus, path: str) -> FileData:
    """The table of a symbol, with one value for each mode of the grid, in the order of ``numpy.fft``."""
    if table.values.ndim != len(shape) or (not table.wave_numbers and table.values.shape != shape):
        raise FileFormatError(f"{path} has shape {table.values.shape}, but the grid has shape {shape}")
    if not table.wave_numbers:
        return table
    values = on_modes(table.values, table.wave_numbers, shape, torus, path)
    beyond = [f"{table.values.size - values.size} wave numbers that the grid lacks"] * (table.values.size > values.size)
    return FileData(values, torus, [*table.left_out, *beyond], table.remark)
