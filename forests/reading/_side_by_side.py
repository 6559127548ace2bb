"""The forms in which two factors side by side are a product. All others have a second reading, and are refused."""

import re
from typing import NamedTuple

from ._phrases import Kind, Phrase

_NONE = Kind(0)
_NUMBERS = Kind.DIGITS | Kind.DECIMAL | Kind.FRACTION
_CLOSED = Kind.CALL | Kind.BRACKET | Kind.REAL_BRACKET | Kind.POINT
_CLOSED_FIELDS = Kind.CALL_OF_FIELDS | Kind.BRACKET_OF_FIELDS
_FIELDS = Kind.FIELD | _CLOSED_FIELDS
_OPERATORS = Kind.OPERATOR | Kind.DELTA | Kind.OPERATOR_BRACKET
_WITHOUT_BRACKETS = Kind.OF_A_CONSTANT | Kind.OF_A_COORDINATE | Kind.OF_A_FIELD
_COEFFICIENTS = _NUMBERS | Kind.UNIT | Kind.CONSTANT | Kind.COORDINATE | _CLOSED
_ANY_WHOLE_FACTOR = _COEFFICIENTS | _FIELDS | _OPERATORS


class _Follows(NamedTuple):
    """What a factor may follow directly, and what only after a space."""

    directly: Kind
    after_a_space: Kind = _NONE


_PRODUCTS = {
    Kind.DIGITS: _Follows(_NONE, Kind.UNIT | Kind.OPERATOR | Kind.DELTA),
    Kind.DECIMAL: _Follows(Kind.UNIT | Kind.OPERATOR, Kind.CONSTANT | Kind.DELTA | _CLOSED),
    Kind.FRACTION: _Follows(_ANY_WHOLE_FACTOR & ~(Kind.DIGITS | Kind.DECIMAL)),
    Kind.UNIT: _Follows(_COEFFICIENTS | _OPERATORS | _CLOSED_FIELDS, Kind.FIELD),
    Kind.CONSTANT: _Follows(_COEFFICIENTS | Kind.OPERATOR, _FIELDS | Kind.OPERATOR_BRACKET),
    Kind.COORDINATE: _Follows(_COEFFICIENTS | Kind.CALL_OF_FIELDS, _FIELDS | Kind.OPERATOR | Kind.OPERATOR_BRACKET),
    Kind.POINT: _Follows(_ANY_WHOLE_FACTOR & ~Kind.FIELD),
    Kind.REAL_BRACKET: _Follows(_ANY_WHOLE_FACTOR & ~Kind.FIELD, Kind.FIELD),
    Kind.BRACKET: _Follows(_ANY_WHOLE_FACTOR),
    Kind.FIELD | Kind.BRACKET_OF_FIELDS | Kind.CALL | _OPERATORS: _Follows(_ANY_WHOLE_FACTOR, Kind.OF_A_COORDINATE),
    Kind.CALL_OF_FIELDS | Kind.DIFFERENTIAL: _Follows(_ANY_WHOLE_FACTOR | Kind.OF_A_COORDINATE),
    _WITHOUT_BRACKETS: _Follows(_ANY_WHOLE_FACTOR | _WITHOUT_BRACKETS),
}


def touch(left: Phrase, right: Phrase) -> bool:
    return not re.search(r"\s|\\[,;:]|~", left.place.gap_before(right.place))


def _is_lone_name(bracket: Phrase) -> bool:
    """Brackets around one name group nothing, so they suggest an argument."""
    return bool(re.fullmatch(r"\(\s*\\?[^\W\d⁰¹²³⁴⁵⁶⁷⁸⁹_]+\s*\)", bracket.place.text))


def _is_product(left: Phrase, right: Phrase) -> bool:
    gap = left.place.gap_before(right.place)
    if re.search(r"quad|hspace|&|\\\\", gap):
        return False
    if left.kind is Kind.OF_A_CONSTANT and re.search(r"\\[,;: ]", gap):  # As in \cos\theta\, u.
        return not right.is_formula
    if _is_lone_name(right) and right.kind is Kind.POINT and right.number is None:
        return left.kind in _NUMBERS
    if _is_lone_name(right) and right.number is None and left.kind in Kind.CONSTANT | Kind.FIELD:
        return False
    if left.kind is right.kind is Kind.COORDINATE and left.place.text == right.place.text:
        return False
    follows = next(follows for kinds, follows in _PRODUCTS.items() if right.kind in kinds)
    return left.kind in follows.directly or (left.kind in follows.after_a_space and not touch(left, right))


def _other_reading(left: Phrase, right: Phrase) -> str:
    if left.kind in _WITHOUT_BRACKETS:
        return f"a function of more, with brackets around an argument that includes {right}"
    if left.kind in _NUMBERS and right.kind in _NUMBERS:
        return f"({left} + {right})" if re.search(r"frac|[¼-¾⅐-⅞]", right.place.text) else f"one number, {left}{right}"
    if right.is_bracketed:
        return f"the value of {left} at {right}, which is not supported"
    if left.kind is Kind.DELTA:
        return f"one name, {left}{right}"
    if right.kind is Kind.COORDINATE:
        return f"the derivative {left}_{right}"
    if right.kind in _NUMBERS | Kind.CONSTANT | Kind.UNIT:
        return f"the power {left}^{right}"
    return "two parts of the text, with ; between them"


def check_side_by_side(left: Phrase, right: Phrase) -> None:
    whole = left.place.until(right.place)
    if left.may_be_convolution or right.may_be_convolution:
        whole.refuse_unless_stored(f"{left}*{right}", "a convolution, which is written with its operator, as in Δ^(-1)")
    if not _is_product(left, right):
        whole.refuse_unless_stored(f"{left}*{right}", _other_reading(left, right))
