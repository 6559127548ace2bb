"""Rows of cells, from text or a spreadsheet, as numbers with the lines that stand above them."""

import re
from collections.abc import Sequence
from contextlib import suppress
from itertools import dropwhile, pairwise
from typing import NamedTuple

import numpy as np

from forests import FileFormatError

from ._skipped import holds_a_scale, title_may_hold_data

_MISSING = re.compile(r"#?n/?a|null|none|indeterminate|#[a-z/0]+[!?]", re.IGNORECASE)


class Line(NamedTuple):
    number: int
    cells: list[str]
    comment: str | None = None  # Its text, if it is one.

    def __str__(self) -> str:
        return " ".join(self.cells).strip() if self.comment is None else self.comment


class Sheet(NamedTuple):
    """``above`` holds titles, comments and headers. ``first`` is the first row of numbers, as it was written."""

    values: np.ndarray
    above: Sequence[Line] = ()
    first: Line | None = None
    has_bare_integers: bool = False  # Whether a row after the first writes a number with no decimal mark.
    comments: Sequence[Line] = ()  # Those among the numbers or below them.
    text_columns: Sequence[str] = ()  # The names of the columns that hold no number. ``above`` is without them.


class Misreading(FileFormatError):
    """One way to read the cells fails at this line. Of several ways, that which read the most explains the failure."""

    def __init__(self, line: Line, reason: str, rows_read: int = 0) -> None:
        super().__init__(f"line {line.number}: {reason}")
        self.rows_read = rows_read


def cell_number(cell: str, decimal: str) -> complex | None:
    if "_" in cell or (decimal == "," and "." in cell):
        return None
    with suppress(ValueError):
        return float(cell.replace(decimal, "."))
    if _MISSING.fullmatch(cell):
        return complex("nan")
    if re.fullmatch(r"\([^ijIJ]*\)", cell):  # Brackets may hold a complex number, but accountants write a negative so.
        return None
    text = cell.lower().strip("()[] ").replace(decimal, ".").replace("+-", "-")
    if not re.search(r"\d|nan|inf", text):
        return None
    if fraction := re.fullmatch(r"(-?[0-9]{1,99})/([1-9][0-9]{0,99})", text):
        return int(fraction[1]) / int(fraction[2])
    text = re.sub(r"`[\d.]*", "", text).replace("*^", "e")  # Mathematica's precision and exponent
    text = re.sub(r"(?<=[\d.])d(?=[-+]?\d)", "e", text)  # Fortran's exponent
    try:
        return complex(re.sub(r"\*?im?$", "j", text))
    except ValueError:
        return None


def _is_filled(line: Line) -> bool:
    return any(line.cells) and line.comment is None


def _is_text(line: Line, decimal: str) -> bool:
    """Whether it can be a title or a header. A damaged row of numbers must not pass for one."""
    words = [cell for cell in line.cells if cell and cell_number(cell, decimal) is None]
    return any(re.match(r"[^\d+\-.,(\[]", word) or re.search(r"[^\W\d]{3}", word) for word in words)


def _is_pandas_header(line: Line) -> bool:
    return len(line.cells) > 1 and line.cells == ["", *map(str, range(len(line.cells) - 1))]


def _without_text_columns(lines: Sequence[Line], decimal: str) -> tuple[Sequence[Line], list[str]]:
    """A column is left out if it has a name in the header, and below that only words and empty cells."""
    filled = [line for line in lines if _is_filled(line)]
    has_numbers = (any(cell_number(cell, decimal) is not None for cell in line.cells) for line in filled)
    start = next((i for i, found in enumerate(has_numbers) if found and i and len(filled[i - 1].cells) > 1), None)
    if start is None:
        return lines, []
    header = filled[start - 1]

    def is_a_word(cell: str) -> bool:
        return not cell or (cell[0].isalpha() and cell_number(cell, decimal) is None)

    dropped = {
        i
        for i, name in enumerate(header.cells)
        if name and is_a_word(name) and all(is_a_word("".join(line.cells[i : i + 1])) for line in filled[start:])
    }
    if not all(map(is_a_word, header.cells)) or len(filled[start].cells) != len(header.cells) or not dropped:
        return lines, []

    def narrowed(line: Line) -> Line:
        return line._replace(cells=[cell for i, cell in enumerate(line.cells) if i not in dropped])

    kept = [narrowed(line) if line.number >= header.number and _is_filled(line) else line for line in lines]
    return kept, [header.cells[i] for i in sorted(dropped)]


def _without_empty_columns(lines: Sequence[Line], decimal: str) -> list[Line]:
    def indent(line: Line) -> int:
        return next(i for i, cell in enumerate(line.cells) if cell)

    filled = filter(_is_filled, lines)
    margin = min((indent(line) for line in dropwhile(lambda line: _is_text(line, decimal), filled)), default=0)

    def trimmed(line: Line) -> Line:
        end = max(i + 1 for i, cell in enumerate(line.cells) if cell)
        return line._replace(cells=line.cells[min(margin, indent(line)) : end])

    return [trimmed(line) if _is_filled(line) else line for line in lines]


def _check_gaps(body: Sequence[Line], columns: int) -> None:
    """An empty row may be a missing value. So may a blank line in a single column, unless all lines are so spaced."""
    rows = [line for line in body if any(line.cells)]
    is_evenly_spaced = len({second.number - first.number for first, second in pairwise(rows)}) == 1 and len(rows) > 2
    for line in body:
        is_a_hole = line.cells or (rows[0].number < line.number and columns == 1 and not is_evenly_spaced)
        if not any(line.cells) and line.number < rows[-1].number and is_a_hole:
            raise Misreading(
                line, "the row is empty, so a value may be missing: fill it in, or delete the row", len(rows)
            )


def _check_skipped(line: Line, rows: Sequence[Sequence[complex]], decimal: str) -> None:
    numbers = [cell for cell in line.cells if cell_number(cell, decimal) is not None]
    if holds_a_scale(str(line)):
        raise Misreading(line, f"{str(line)!r} may be a scale: apply it to the values, or delete it", len(rows))
    if line.comment is not None:
        if len(numbers) == len(line.cells) == len(rows[0]) and ":" not in line.comment:
            raise Misreading(line, f"the comment {str(line)!r} may be a row of data: restore or delete it", len(rows))
    elif not _is_pandas_header(line) and (
        (numbers and len(line.cells) == len(rows[0])) or title_may_hold_data(str(line))
    ):
        reason = f"{str(line)!r} is neither a header nor a row of numbers; if it is a title, put # before it"
        raise Misreading(line, reason, len(rows))


def _numbers(written: Sequence[Line], decimal: str) -> list[list[complex]]:
    rows: list[list[complex]] = []
    for line in written:
        values = [cell_number(cell, decimal) for cell in line.cells]
        if None in values:
            cell = line.cells[values.index(None)]
            raise Misreading(line, f"{cell!r} is not a number" if cell else "a cell is empty", len(rows))
        if len(values) != len(written[0].cells):
            raise Misreading(line, f"it has {len(values)} columns, unlike the line before", len(rows))
        rows.append([value for value in values if value is not None])
    return rows


def sheet_of(lines: Sequence[Line], decimal: str) -> Sheet:
    lines, text_columns = _without_text_columns(lines, decimal)
    lines = _without_empty_columns(lines, decimal)
    above: list[Line] = []
    start = 0
    for position, line in enumerate(lines):
        if line.comment is not None or _is_text(line, decimal) or _is_pandas_header(line):
            above.append(line)
            start = position + 1
        elif any(line.cells):
            break
    else:
        raise Misreading(
            lines[-1] if lines else Line(1, []),
            "there are no numbers, or each row also holds text, as with rows in place of columns",
        )
    body = [line for line in lines[start:] if line.comment is None]
    comments = [line for line in lines[start:] if line.comment is not None]
    written = [line for line in body if any(line.cells)]
    rows = _numbers(written, decimal)
    for line in (*above, *comments):
        _check_skipped(line, rows, decimal)
    _check_gaps(body, len(rows[0]))
    has_bare_integers = any(re.fullmatch(r"-?[0-9]+", cell) for line in written[1:] for cell in line.cells)
    return Sheet(np.array(rows, dtype=complex), above, written[0], has_bare_integers, comments, text_columns)
