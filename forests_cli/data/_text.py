"""Numbers from CSV or plain text, as people, spreadsheets and other programs write them.

Every delimiter is tried with every decimal mark. The text is read if all the ways that work give the same numbers.
"""

import codecs
import csv
import re
from collections.abc import Iterator
from contextlib import suppress
from itertools import product

import numpy as np

from forests import FileFormatError

from ._cells import Line, Misreading, Sheet, sheet_of
from ._columns import column_role

_DELIMITERS = (";", "\t", ",", "|", " ")
_END = 500  # The lines at each end of a long table that are read with care.
_COMMENT = re.compile(r"\s*(%|//|#(?!N/A|[A-Z/0]+[!?]))[#%\s]*")


def decoded(content: bytes) -> str:
    if content.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return content.decode("utf-32", "replace")
    if content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return content.decode("utf-16", "replace")
    if b"\0" in content[:2]:
        return content.decode("utf-16-be" if content[0] == 0 else "utf-16-le", "replace")
    return content.decode("utf-8-sig", "replace")


def _tidied(text: str) -> str:
    if re.fullmatch(r"\s*(\(\*.*?\*\)\s*)?\{.*\}\s*", text, re.DOTALL):  # Mathematica's lists
        flat = " ".join(re.sub(r"\(\*.*?\*\)|\\\r?\n", "", text).split())
        text = re.sub(r"[{}]", "", re.sub(r"\} ?,? ?\{", "\n", flat))
    text = re.sub(r"(?<=[\d.]) +I\b", "*I", text)
    return re.sub(r"(?<=[\d.`]) +([-+]) +(?=[\d.,`]+(([eE]|\*\^)[-+]?\d+)?\*?[ijI])", r"\1", text)


def _lines(text: str, delimiter: str, first_number: int = 1) -> Iterator[Line]:
    for number, line in enumerate(text.splitlines(), first_number):
        if comment := _COMMENT.match(line):
            names = line[comment.end() :].rpartition(":")[2]  # As in "# columns: x, u".
            yield Line(
                number,
                [
                    cell.strip()
                    for cell in re.split("[,;\t|]" if re.search("[,;\t|]", names) else r"\s", names)
                    if cell.strip()
                ],
                line.strip(),
            )
        elif re.match(r'"?sep=.', line):
            continue
        elif delimiter == " " or not line.strip(" "):
            yield Line(number, [cell.strip('"') for cell in line.split()])
        else:
            yield Line(
                number, [cell.strip() for cell in next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))]
            )


def _with_all_named_columns(sheet: Sheet) -> Sheet:
    """Under the header x,u the row 1,5 is two numbers."""
    for header in sheet.above[-1:]:
        names = re.split("[,;]", str(header))
        if len(names) > sheet.values.shape[1] and all(name and column_role(name) for name in names):
            raise Misreading(header, "the header names more columns than there are")
    return sheet


def _ways(text: str, decimal: str | None) -> Iterator[tuple[str, str]]:
    for delimiter, mark in product(_DELIMITERS, [decimal] if decimal else ".,"):
        is_absent = (delimiter not in text and delimiter != ";") or (mark == "," and mark not in text and not decimal)
        # A comma can be both, where a spreadsheet has put the numbers in quotes.
        if not is_absent and (delimiter != mark or '"' in text):
            yield delimiter, mark


def _plain_rows(lines: list[str], delimiter: str, mark: str, columns: int) -> np.ndarray | None:
    """The lines by NumPy's reader, if each is a full row of plain numbers."""
    if mark == ",":
        lines = "\n".join(lines).translate({ord(","): ".", ord("."): "?"}).split("\n")
    for kind in (float, complex):
        with suppress(ValueError):
            rows = np.loadtxt(lines, kind, comments=None, delimiter=delimiter.strip(" ") or None, ndmin=2)
            is_plain = rows.shape == (len(lines), columns) and (kind is float or "j" in lines[0])
            return rows if is_plain else None
    return None


def _read(text: str, lines: list[str], delimiter: str, mark: str) -> Sheet:
    """Titles and footers lie near the ends, so only those of a long table are read cell by cell."""
    if len(lines) > 4 * _END and not text.lstrip().startswith(("{", "(*")):
        head, tail = (_tidied("\n".join(end)) for end in (lines[:_END], lines[-_END:]))
        last_lines = list(_lines(tail, delimiter, len(lines) - _END + 1))
        ends = sheet_of([*_lines(head, delimiter), *last_lines], mark)
        middle = None if ends.text_columns else _plain_rows(lines[_END:-_END], delimiter, mark, ends.values.shape[1])
        if middle is not None and ends.first and ends.first.number <= _END:
            place = len(ends.values) - sum(line.comment is None and any(line.cells) for line in last_lines)
            return ends._replace(values=np.concatenate([ends.values[:place], middle, ends.values[place:]]))
    return sheet_of(list(_lines(_tidied(text), delimiter)), mark)


def text_sheet(text: str, decimal: str | None) -> Sheet:
    text = text.replace("−", "-").replace("\xa0", " ").replace("\x1a", "")
    if not text.strip():
        raise FileFormatError("it holds no numbers")
    sheets, failures, lines = [], [], text.splitlines()
    for delimiter, mark in _ways(text, decimal):
        try:
            sheets.append(_with_all_named_columns(_read(text, lines, delimiter, mark)))
        except Misreading as failure:
            failures.append(failure)
        except csv.Error as error:
            raise FileFormatError(f"it is not text with numbers: {error}") from None
    if not sheets:
        raise max(failures, key=lambda failure: (failure.rows_read, -len(str(failure))))
    if not all(np.array_equal(sheet.values, sheets[0].values, equal_nan=True) for sheet in sheets):
        raise FileFormatError(
            "a comma here may be a decimal mark or may part columns: give --decimal ',' or --decimal '.'"
        )
    return sheets[0]


def octave_variables(text: str) -> dict[str, str | None]:
    """The numbers of each matrix in Octave's own text format, and None for any other variable."""
    _, *parts = re.split(r"^# name: (\S+)\s*$", text, flags=re.MULTILINE)
    variables: dict[str, str | None] = dict.fromkeys(parts[::2])
    for name, content in zip(parts[::2], parts[1::2]):
        if not re.search(r"^# type: (float )?(complex )?matrix\s*\n# rows", content, re.MULTILINE):
            continue
        numbers = re.sub(r"^#.*$", "", content, flags=re.MULTILINE)
        variables[name] = re.sub(r"\(([^,()]+),([^,()]+)\)", r"\1+\2j", numbers)
    return variables
