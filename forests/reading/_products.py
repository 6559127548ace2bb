"""The meaning of factors that stand in a row.

An operator acts on the first function after it, and a slash divides by the one factor after it. Where a reader might
draw the line elsewhere and get another equation, the text is refused with both readings.
"""

import re
from collections.abc import Sequence
from dataclasses import replace

from forests.expressions import Expression, Gradient, Multiplier, Value, composed, inverted, is_vector

from ._phrases import Kind, Phrase
from ._side_by_side import check_side_by_side, touch
from ._tokens import Lexeme
from ._vocabulary import derivative

_CALLS = Kind.CALL | Kind.OF_A_CONSTANT | Kind.OF_A_COORDINATE
CLINGING_STAR = "star"  # The joint in "u* v".


def _check_joint(left: Phrase, right: Phrase) -> None:
    both = left.place.until(right.place)
    if right.joint == CLINGING_STAR and left.is_function:
        is_real = left.value.conjugate().terms == left.value.terms
        if not is_real or right.place.text[0] in "+-":
            raise both.two_readings(f"conj({left}) {right}", f"{left} * ({right})")
    if right.joint == "∗" and left.is_function and right.number is None:
        raise both.two_readings(f"{left}*{right}, conj({left}) {right}", "a convolution, written with its operator")
    if left.kind in Kind.OF_A_CONSTANT | Kind.OF_A_COORDINATE and right.is_formula and right.kind not in _CALLS:
        both.refuse_unless_stored(f"({left}){right.joint}{right}", f"a function of more, with {right} in its brackets")
    if right.joint == "×" and is_vector(left.value):
        raise both.error("the cross product is not supported; write out its components")
    if right.joint == "·" and left.place.text == "∇" and isinstance(right.value, Expression):
        raise both.error(f"{right} is no vector; write the divergence of a vector by its components")
    if right.joint == "/" and left.is_power and left.kind is Kind.OPERATOR_BRACKET and left.place.text[-1] not in ")}":
        base, exponent = re.split(r"\^|\*\*|(?=[²³⁴])", str(left), maxsplit=1)
        both.refuse_unless_stored(f"({left})/{right}", f"{base}^({exponent}/{right})")


def _check_extent(before: Phrase | None, left: Phrase, right: Phrase) -> None:
    """Whether a divisor, a root or an exponent goes on over the next factor."""
    if left.is_open_ended and touch(left, right) and right.number is not None and right.number.is_positive:
        head, tail = re.split(r"(?=[0-9.]+$)|(?<=[√^])", str(left), maxsplit=1)
        if right.number != 1:
            raise left.place.until(right.place).two_readings(f"{left}*{right}", f"{head}({tail}*{right})")
    if before is None or left.joint != "/" or left.is_bracketed or not right.is_formula or right.number in (1, -1):
        return
    slash_is_tight = before.place.gap_before(left.place) == "/"
    if touch(left, right) or (right.number is not None and not slash_is_tight):
        raise before.place.until(right.place).two_readings(f"{before}/({left}*{right})", f"({before}/{left})*{right}")


def _check_reach(factors: Sequence[Phrase]) -> None:
    """In ∂_x u v, the operator may act on u or on uv."""
    for position, first in enumerate(factors):
        if isinstance(first.value, Expression | Gradient):
            continue
        functions = [i for i in range(position, len(factors)) if factors[i].is_function][:2]
        if len(functions) == 2:
            operand, last = (factors[i] for i in functions)
            rest = factors[functions[0] + 1]
            if not rest.joint and not operand.is_bracketed:
                operator = first.place.until(factors[functions[0] - 1].place)
                one = f"({first.place.until(operand.place)})*{rest.place.until(last.place)}"
                raise first.place.until(last.place).two_readings(one, f"{operator}({operand.place.until(last.place)})")


def _with_fractions_marked(factors: Sequence[Phrase]) -> list[Phrase]:
    """The 1 in 1/2 is no exponent or index."""
    is_on_top = [following.joint == "/" for following in factors[1:]] + [False]
    return [
        replace(factor, kind=Kind.DECIMAL) if factor.kind is Kind.DIGITS and on_top else factor
        for factor, on_top in zip(factors, is_on_top)
    ]


def _check_row(factors: Sequence[Phrase]) -> None:
    for before, left, right in zip([None, *factors], factors, factors[1:]):
        if right.joint:
            _check_joint(left, right)
        else:
            _check_extent(before, left, right)
            check_side_by_side(left, right)
    if len(vectors := [factor for factor in factors if is_vector(factor.value)]) > 2:
        raise vectors[0].place.error("a product of three vectors needs brackets around each dot product")
    _check_reach(factors)


def _check_divisors(factors: Sequence[Phrase]) -> None:
    for place, factor in enumerate(factors):
        if (
            factor.joint == "/"
            and isinstance(factor.value, Multiplier)
            and any(own.is_function for own in factors[:place])
        ):
            raise factor.place.error(f"a function is divided by the operator {factor}; write ({factor})^(-1) before it")


def product_value(factors: Sequence[Phrase]) -> Value:
    _check_divisors(factors)
    values = [inverted(factor.value, factor) if factor.joint == "/" else factor.polynomial for factor in factors]
    _check_row(_with_fractions_marked(factors))
    total: Value = Expression.constant(1)
    waiting: Value = Expression.constant(1)  # The operators and constants since the last function.
    for value in values:
        waiting = composed(waiting, value)
        if isinstance(waiting, Expression | Gradient):
            total, waiting = composed(total, waiting), Expression.constant(1)
    return composed(total, waiting)


def in_leibniz_notation(factors: Sequence[Phrase], per: Lexeme) -> list[Phrase]:
    """The factors, with those from the last ∂ on replaced by their derivative. ``per`` is the /∂x∂y that follows."""
    starts = [i for i, factor in enumerate(factors) if factor.kind is Kind.DIFFERENTIAL]
    if not starts:
        raise per.place.error("this denominator has no ∂ above it")
    differential, *inside = factors[starts[-1] :]
    if differential.value != len(per.meaning):
        reason = f"a derivative of order {differential.value} is taken in {len(per.meaning)} directions"
        raise differential.place.error(reason)
    value, place = composed(derivative(per.meaning), product_value(inside)), differential.place.until(per.place)
    kind = Kind.CALL_OF_FIELDS if isinstance(value, Expression) else Kind.OPERATOR
    return [*factors[: starts[-1]], Phrase(value, place, kind, differential.joint)]
