"""The array or sheet in a file of each format, with the positions that are stored beside it."""

import io
import re
import zipfile
from collections.abc import Callable, Collection, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from forests import FileFormatError

from ._cells import Line, Misreading, Sheet, sheet_of
from ._request import FileOptions, Wanted
from ._text import decoded, octave_variables, text_sheet


class Stored(NamedTuple):
    data: Sheet | np.ndarray
    coordinates: Mapping[str, Any] = {}  # The arrays that are named for an axis.
    left_out: Sequence[str] = ()
    has_y_first: bool = False  # Whether it comes from MATLAB or Octave, whose meshgrid puts y on the first index.


def _chosen(names: Collection[str], variable: str | None, wanted: Wanted) -> str:
    own = wanted.among(names)
    if own and not wanted.is_first_unknown:
        return own
    usual = [name for name in ("u0", "u") if name in names and wanted.is_first_unknown]
    if variable:
        candidates = [variable]
    elif own and (wanted.is_asked_by_name or not usual):
        candidates = [own]
    else:
        candidates = usual or [name for name in names if wanted.axis_of(name) is None] or list(names)
    if len(candidates) != 1 or candidates[0] not in names:
        held = ", ".join(names) or "no arrays"
        raise FileFormatError(f"it holds {held}: for {wanted.name}, name one with --variable")
    return candidates[0]


def _from_arrays(names: Collection[str], read: Callable[[str], Any], variable: str | None, wanted: Wanted) -> Stored:
    """Only the arrays that are needed are read, as others may be pickles."""
    name = _chosen(names, variable, wanted)
    coordinates = {own: np.squeeze(read(own)) for own in names if own != name and wanted.axis_of(own) is not None}
    others = [f"the array {own}" for own in names if own != name and own not in coordinates]
    return Stored(read(name), coordinates, others)


def _from_numpy(content: bytes, variable: str | None, wanted: Wanted) -> Stored:
    loaded = np.load(io.BytesIO(content), allow_pickle=False)
    if isinstance(loaded, np.ndarray):
        return Stored(loaded)
    return _from_arrays(loaded.files, loaded.__getitem__, variable, wanted)


def _from_matlab(content: bytes, variable: str | None, wanted: Wanted) -> Stored:
    from scipy.io.matlab import MatReadError, loadmat, whosmat

    try:
        arrays, classes = loadmat(io.BytesIO(content)), {name: kind for name, _, kind in whosmat(io.BytesIO(content))}
    except (NotImplementedError, MatReadError, ValueError) as error:
        raise FileFormatError(f"{error}. In MATLAB or Octave, write it with save('-v7', 'u0.mat', 'u0')") from None

    def read(name: str) -> Any:
        """MATLAB stores whole-numbered doubles as integers, and SciPy hands them on so."""
        return arrays[name] * 1.0 if classes[name] in ("double", "single") else arrays[name]

    names = [name for name in classes if not name.startswith("__")]
    return _from_arrays(names, read, variable, wanted)._replace(has_y_first=True)


def _from_excel(content: bytes, variable: str | None, wanted: Wanted) -> Stored:
    from openpyxl import load_workbook

    try:
        values, typed = (
            {sheet.title: list(sheet.values) for sheet in load_workbook(io.BytesIO(content), data_only=only).worksheets}
            for only in (True, False)
        )
    except SyntaxError as error:  # That of whichever XML parser openpyxl found.
        raise FileFormatError(f"the workbook is damaged: {error}") from None
    titles = [title for title, rows in typed.items() if any(x is not None for row in rows for x in row)]
    title, lines = _chosen(titles, variable, wanted), []
    for number, (row, formulas) in enumerate(zip(values[title], typed[title]), 1):
        lines.append(Line(number, ["" if x is None else str(x).strip() for x in row]))
        if any(x is None and formula is not None for x, formula in zip(row, formulas)):
            raise Misreading(lines[-1], "a formula was never calculated: open the file in a spreadsheet, and save it")
    # A spreadsheet keeps no decimal point on a whole number, so that tells nothing about its header.
    sheet = sheet_of(lines, ".")._replace(has_bare_integers=False)
    return Stored(sheet, left_out=[f"the sheet {other}" for other in titles if other != title])


def _from_octave(text: str, variable: str | None, wanted: Wanted) -> Stored:
    variables = octave_variables(text)
    matrices = {name: numbers for name, numbers in variables.items() if numbers is not None}
    stored = _from_arrays(matrices, lambda name: text_sheet(matrices[name], ".").values, variable, wanted)
    others = [f"the variable {name}" for name in variables if name not in matrices]
    return stored._replace(left_out=[*stored.left_out, *others], has_y_first=True)


def is_saved_run(content: bytes) -> bool:
    return {"header.npy", "solver_state.npy"} <= _members(content)


def _members(content: bytes) -> set[str]:
    return set(zipfile.ZipFile(io.BytesIO(content)).namelist()) if content.startswith(b"PK") else set()


def stored_in(content: bytes, suffix: str, options: FileOptions, wanted: Wanted) -> Stored:
    if "xl/workbook.xml" in _members(content):
        return _from_excel(content, options.variable, wanted)
    if suffix in (".xls", ".xlsx", ".ods", ".numbers"):
        raise FileFormatError("of spreadsheets only .xlsx is read: choose File, Save As, and then .xlsx or CSV")
    if content.startswith((b"\x93NUMPY", b"PK")):
        return _from_numpy(content, options.variable, wanted)
    if suffix in (".npy", ".npz"):
        raise FileFormatError("it is not a NumPy file")
    if suffix == ".mat" and (content.startswith(b"MATLAB") or b"\0" in content[:128]):
        return _from_matlab(content, options.variable, wanted)
    text = decoded(content)
    if "# type: " in text and re.search(r"^# name: .*\s# type: ", text, re.MULTILINE):
        return _from_octave(text, options.variable, wanted)
    return Stored(text_sheet(text, options.decimal))
