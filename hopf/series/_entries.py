"""Reading a tableau as it is printed, with the uncertainty that each entry has from its own digits."""

import math
import numbers
import re
from collections.abc import Iterable, Mapping
from fractions import Fraction
from typing import Any, NamedTuple, TypeAlias

import sympy

from forests import ForestsError, InputError
from forests.reading import read_formula
from forests.support import abridged, count_work
from hopf.general import last_place, measured, rounding_error

from ._stages import TableauPart

TableauEntry: TypeAlias = int | float | str | Fraction | sympy.Expr
_WORK_PER_ENTRY, _WORK_PER_DECIMAL = 10, 150
_DECIMAL = re.compile(r"(?:[0-9]+\.[0-9]*|\.[0-9]+|[0-9]+(?=[eE]-))(?:[eE][-+]?[0-9]{1,3})?")


class _Typed(NamedTuple):
    """An entry with a symbol for each decimal in it."""

    formula: sympy.Expr
    decimals: dict[sympy.Symbol, str]


def _decimal_of(value: sympy.Float) -> str:
    """SymPy pads the digits of a float with zeros, which say nothing of its accuracy."""
    digits, mark, exponent = str(value).partition("e")
    if len(exponent.lstrip("+-")) > 3:
        raise ValueError
    return (re.sub(r"(\.\d+?)0+$", r"\1", digits) if "." in digits else digits) + mark + exponent


def _typed(value: object) -> _Typed:
    if isinstance(value, sympy.Expr) and not value.has(sympy.nan, sympy.zoo, sympy.oo, -sympy.oo):
        symbols = {x: sympy.Dummy() for x in value.atoms(sympy.Float)}
        return _Typed(value.xreplace(symbols), {symbol: _decimal_of(x) for x, symbol in symbols.items()})
    if isinstance(value, numbers.Rational) and not isinstance(value, bool):
        return _Typed(sympy.Rational(value.numerator, value.denominator), {})
    if not isinstance(value, numbers.Real | str) or isinstance(value, bool) or re.search(r"e.?\d{4}", str(value)):
        raise ValueError
    text = str(value).strip().replace("−", "-")
    if _DECIMAL.fullmatch(text.lstrip("+-")):
        return _Typed(symbol := sympy.Dummy(), {symbol: text})
    if re.fullmatch(r"[-+]?[0-9]+(/[0-9]+)?", text):
        return _Typed(sympy.Rational(Fraction(text)), {})
    formula = read_formula(text)
    if not formula.is_number:
        raise ValueError
    # Inside a formula, the longest decimal stands for the uncertainty of all.
    longest = max(_DECIMAL.findall(text), key=len, default="0")
    return _Typed(formula + (symbol := sympy.Dummy()) - sympy.Rational(Fraction(longest)), {symbol: longest})


def _checked(value: object) -> _Typed:
    try:
        typed = _typed(value)
        if not all(math.isfinite(float(text)) for text in typed.decimals.values() if not text.isdigit()):
            raise ValueError
        return typed
    except (ValueError, ZeroDivisionError, ForestsError):
        kinds = "a finite number, text such as '1/4 - sqrt(3)/6', or SymPy"
        raise InputError(f"an entry of a tableau is {kinds}, not {value!r}") from None


class ReadPart(NamedTuple):
    """``near_miss`` is the relative defect that decimals too short to count as rounded could explain."""

    values: TableauPart
    errors: TableauPart
    near_miss: float


def read_part(given: TableauPart) -> ReadPart:
    count_work(sum(_WORK_PER_DECIMAL if isinstance(x, float) else _WORK_PER_ENTRY for x in given.entries))
    typed = given.map(_checked)
    decimals = [text for entry in typed.entries for text in entry.decimals.values()]
    # Among rounded entries, 0.12345 may be 0.123450.
    coarsest = max(map(rounding_error, decimals), default=0)

    def values(entry: _Typed) -> dict[sympy.Symbol, sympy.Expr]:
        return {symbol: sympy.Rational(Fraction(text)) for symbol, text in entry.decimals.items()}

    def error(entry: _Typed) -> float:
        total = 0.0
        for symbol, text in entry.decimals.items():
            slope = measured(entry.formula.diff(symbol).xreplace(values(entry)) + sympy.S.Zero)
            own = rounding_error(text) or (min(coarsest, last_place(text)) if float(text) else 0)
            total += float(abs(getattr(slope, "value", slope))) * own
        return total

    short = [last_place(text) for text in decimals if not rounding_error(text) and last_place(text) < 0.005]
    exact = typed.map(lambda entry: sympy.expand(entry.formula.xreplace(values(entry))))
    return ReadPart(exact, typed.map(error), 10 * max(short, default=0))


def _items(what: str, values: Any) -> list[Any]:
    if isinstance(values, str | Mapping) or not isinstance(values, Iterable | sympy.MatrixBase):
        raise InputError(f"{what} of a tableau must be a list, not {abridged(repr(values))}")
    return list(values)


def _is_a_row(value: object) -> bool:
    return isinstance(value, Iterable) and not isinstance(value, str)


def weight_rows(b: Any) -> list[list[Any]]:
    """One, or the two of an embedded pair."""
    rows = b.tolist() if isinstance(b, sympy.MatrixBase) and min(b.shape) > 1 else _items("b", b)
    if not any(map(_is_a_row, rows)):
        return [rows]
    if len(rows) > 2:
        raise InputError(f"b is a row of weights, or the two rows of an embedded pair, not {len(rows)} rows")
    return [_items("each row of b", row) for row in rows]


def square(A: Any, weights: list[Any]) -> TableauPart:
    """Zeros may be left out above the diagonal, or on and above it, or in the last column as SciPy does."""
    rows = [_items("each row of A", row) for row in _items("A", A.tolist() if isinstance(A, sympy.MatrixBase) else A)]
    stages = len(weights)
    if [len(row) for row in rows] == list(range(1, stages)):
        rows.insert(0, [])
    if not weights or len(rows) != stages:
        raise InputError(
            f"a tableau needs one row of A for each weight, and at least one: A has {len(rows)}, b has {stages}"
        )
    lengths = [len(row) for row in rows]
    is_explicit = all(not _is_a_row(x) and x in (0, "0") for i, row in enumerate(rows) for x in row[i:])
    is_whole = lengths in ([stages] * stages, list(range(1, stages + 1)))
    if not is_whole and not (is_explicit and all(i <= length <= stages for i, length in enumerate(lengths))):
        raise InputError(f"A must be square, or hold the rows below its diagonal; its rows have {lengths} entries")
    return TableauPart(tuple((*row, *[0] * (stages - len(row))) for row in rows), tuple(weights))
