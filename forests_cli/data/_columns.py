"""What the columns of a sheet hold. A header or ``--columns`` says so; without them, only a plain case is read."""

import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from forests import FileFormatError, InputError

from ._cells import Line, Misreading, Sheet
from ._request import Wanted, wave_number_axis

_ROLES = {
    "re": r"(re(al)?(\b|_|part).*|.*(\b|_)re(al)?\)?|realteil)",
    "im": r"(im(ag(inary)?)?(\b|_|part).*|.*(\b|_)im(ag(inary)?)?\)?|imagin.rteil)",
    "x": r"x(_?[ijn])?(\s*[(\[].*[)\]])?|position",
    "y": r"y(_?[ijn])?(\s*[(\[].*[)\]])?",
    "u": r"(u|psi|ψ)_?0?(\s*\(x\))?|values?",
    "index": r"|index|unnamed: 0|[ijn]|#",
}
_AXES = ("x", "y", "z")
_MOST_SHOWN = 5
_ADVICE = (
    "give --columns, such as re,im or x,u or x,re,im, with - for one to skip; or --columns grid for two dimensions"
)


class Columns(NamedTuple):
    values: np.ndarray
    positions: list[np.ndarray]
    left_out: list[str]


def column_role(name: str) -> str | None:
    return next((role for role, pattern in _ROLES.items() if re.fullmatch(pattern, name.strip().lower())), None)


def _is_complete(roles: Sequence[str | None]) -> bool:
    held = sorted(str(role) for role in roles if role not in (*_AXES, "index", "-"))
    axes = sorted(str(role) for role in roles if role in _AXES)
    return held in (["u"], ["im", "re"]) and axes == list(_AXES[: len(axes)])


def read_layout(text: str) -> list[str]:
    """The value of ``--columns``. The list is empty for a grid."""
    roles = [wave_number_axis(role) or role.strip() for role in text.lower().split(",")]
    if roles != ["grid"] and not _is_complete(roles):
        raise InputError(f"unknown --columns {text!r}: {_ADVICE}")
    return [] if roles == ["grid"] else roles


def _is_monotone(line: np.ndarray) -> bool:
    steps = np.diff(line.real)
    return len(line) > 2 and not line.imag.any() and len(set(np.sign(steps)) - {0}) == 1


def _is_ramp(line: np.ndarray) -> bool:
    steps = np.diff(line.real)
    return _is_monotone(line) and np.allclose(steps, steps.mean(), rtol=0.1, atol=0)


def _counts_rows(column: np.ndarray) -> bool:
    return column[0] in (0, 1) and bool(np.all(np.diff(column) == 1))


def _header(sheet: Sheet) -> tuple[Line, list[str]] | None:
    """The last line above the numbers whose names are all known, or else the last with one for each column."""
    count, fitting = sheet.values.shape[1], []
    for line in reversed(sheet.above):
        known_words = [
            word for word in re.findall(r"\w+", " ".join(line.cells)) if column_role(word) in ("x", "re", "im")
        ]
        unnamed_index = [["", *line.cells]] if _counts_rows(sheet.values[:, 0]) else []
        for names in (line.cells, *unnamed_index, known_words):
            if len(names) == count and _is_complete([column_role(name) for name in names]):
                return line, names
        if len(line.cells) == count and (line.comment is None or count > 1):
            fitting.append((line, line.cells))
        elif count == 2 and known_words:
            fitting.append((line, [str(line), "…"]))
    return fitting[0] if fitting else None


def _without_numbered_header(sheet: Sheet, has_header: bool | None, layout: Sequence[str] | None) -> np.ndarray:
    """pandas writes 0, 1, … above unnamed columns, and every float with its decimal point."""
    first = sheet.first
    if first is None or any(line.comment is None for line in sheet.above) or len(sheet.values) == 1:
        return sheet.values
    might_be_one = first.cells == list(map(str, range(len(first.cells)))) and not sheet.has_bare_integers
    if has_header is None and might_be_one and "x" not in (layout or ()):
        raise Misreading(
            first, f"{str(first)!r} may be the header that pandas writes, or data: give --header or --no-header"
        )
    return sheet.values[1:] if has_header else sheet.values


def _named_roles(names: list[str], values: np.ndarray, wanted: Wanted) -> list[str]:
    places = [wanted.axis_of(name) for name in names]
    roles = [column_role(name) if place is None else _AXES[place] for name, place in zip(names, places)]
    if wanted.is_symbol and len(names) > 2:  # Positions belong to another column.
        roles = ["-" if place is None and role in _AXES else role for role, place in zip(roles, places)]
    if roles.count("x") == 1 and roles[-1] == "y" and len(roles) == 2:  # A graph of y against x.
        roles[-1] = None
    others = [i for i, role in enumerate(roles) if role not in (*_AXES, "index", "-")]
    if own := wanted.among([names[i] for i in others]):
        roles = [role if i not in others else "u" if names[i] == own else "-" for i, role in enumerate(roles)]
    elif len(others) == 1 and roles[others[0]] in (None, "re"):
        roles[others[0]] = "u"
    elif not others and roles[-1] in ("x", "y") and not (roles[-1] == "x" and _is_monotone(values[:, -1])):
        roles[-1] = "u"  # R calls any vector x.
    elif wanted.is_first_unknown:
        roles = [role or "-" for role in roles]
    if not _is_complete(roles):
        raise FileFormatError(f"the column names {', '.join(map(repr, names))} do not say what they hold: {_ADVICE}")
    for name, role, column in zip(names, roles, values.T):
        if role == "index" and not _counts_rows(column):
            raise FileFormatError(f"column {name!r} does not count the rows, and may hold positions: {_ADVICE}")
        if (
            wanted.is_symbol
            and "x" not in roles
            and role == "-"
            and not column_role(name)
            and _is_ramp(np.sort(column))
        ):
            raise FileFormatError(f"column {name!r} may hold the wave numbers: if so, give --columns such as k,u")
    return list(map(str, roles))


def _unnamed_roles(values: np.ndarray, is_text: bool) -> list[str]:
    """Two columns of text are real and imaginary parts, and a wider sheet is a grid, if nothing speaks against it."""
    rows, columns = values.shape
    narrow = min(rows, columns)
    if narrow == 1:
        return []
    lines = values.T if columns <= rows else values
    if narrow <= 4 and is_text and any(map(_is_monotone, lines)):
        doubt = f"one of its {narrow} {'columns' if columns <= rows else 'rows'} is monotone, and may hold positions"
    elif is_text and any(_is_ramp(line[0]) and not _is_ramp(line[1]) for line in (values, values.T)):
        doubt = "its first row or column is equally spaced, and may hold positions"
    elif columns == 2 and is_text and not values.imag.any():
        return ["re", "im"]
    elif narrow <= 3 and rows != columns:
        doubt = f"its {rows} rows and {columns} columns may be a grid, or a list of points"
    else:
        return []
    raise FileFormatError(f"{doubt}: {_ADVICE}")


def _unread(sheet: Sheet, header: Line | None) -> list[str]:
    if lost := [name for name in sheet.text_columns if column_role(name) not in (None, "index")]:
        raise FileFormatError(f"its column {lost[0]!r} holds no numbers")
    lines = [line for line in (*sheet.above, *sheet.comments) if line is not header and str(line).strip("#% ")]
    shown = [f"line {line.number} ({str(line)[:40]!r})" for line in lines[:_MOST_SHOWN]]
    more = (
        [f"{len(lines) - _MOST_SHOWN} more lines of text, up to line {lines[-1].number}"] if lines[_MOST_SHOWN:] else []
    )
    return [*shown, *more, *(f"the column {name}" for name in sheet.text_columns)]


def columns_of(sheet: Sheet, layout: list[str] | None, has_header: bool | None, wanted: Wanted) -> Columns:
    values, (header, names) = _without_numbered_header(sheet, has_header, layout), _header(sheet) or (None, None)
    left_out = _unread(sheet, header)
    if layout and len(layout) == values.shape[1] + len(sheet.text_columns) > values.shape[1]:
        raise FileFormatError(f"--columns counts the columns of numbers, without {', '.join(sheet.text_columns)}")
    has_index = names is not None and len(names) > 1 and column_role(names[0]) == "index" and _counts_rows(values[:, 0])
    if names and has_index and len(names) != len(layout or ()):
        values, names, left_out = values[:, 1:], names[1:], [*left_out, "the column that counts the rows"]
    if layout is not None:
        roles = layout
    elif names and names != list(map(str, range(len(names)))):
        roles = _named_roles(names, values, wanted)
    elif wanted.is_symbol and values.shape[1] == 2:  # A symbol has no imaginary part.
        roles = ["x", "u"]
    else:
        roles = _unnamed_roles(values, is_text=sheet.first is not None)
    if not roles:
        return Columns(values, [], left_out)
    if len(roles) not in values.shape:
        raise FileFormatError(f"--columns names {len(roles)} columns, but there are {values.shape[1]}")
    held = dict(zip(roles, values.T if len(roles) == values.shape[1] else values))
    if any(column.imag.any() for role, column in held.items() if role in ("re", "im", *_AXES)):
        raise FileFormatError("a column of positions, or of real or imaginary parts, holds complex numbers")
    labels = names if names and len(names) == len(roles) else range(1, len(roles) + 1)
    left_out += [f"the column {label}" for label, role in zip(labels, roles) if role in ("-", "index")]
    positions = [held[axis].real for axis in _AXES if axis in held]
    return Columns(held["re"] + 1j * held["im"] if "re" in held else held["u"], positions, left_out)
