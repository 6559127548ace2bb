"""How a form was made from others, which carries its colours and the rounding of its inputs along."""

import inspect
import math
from collections.abc import Callable
from fractions import Fraction
from functools import wraps
from typing import Any, NamedTuple, TypeVar, cast

from ._measured import Rounded, rounding_error

_Operation = TypeVar("_Operation", bound=Callable[..., Any])


class Recipe(NamedTuple):
    """How a form was made. Following it again gives a copy in another process, or a twin that knows its errors."""

    operation: Callable[..., Any]
    operands: tuple[Any, ...]


def _operand(value: Any) -> Any:
    if isinstance(value, float) and math.isfinite(value):
        return Rounded(Fraction(str(value)), rounding_error(str(value)))
    return value


def followed(operation: Callable[..., Any], *operands: Any) -> Any:
    form = operation(*(x.value if isinstance(x, Rounded) else x for x in operands))
    if hasattr(form, "recipe") and not any(form is operand for operand in operands):
        form.recipe = Recipe(operation, operands)
    return form


def derivation(operation: _Operation) -> _Operation:
    """Marks a function that makes a form from others, so that their colours and uncertainties carry over."""

    @wraps(operation)
    def recorded(*arguments: Any, **named: Any) -> Any:
        operands = inspect.signature(operation).bind(*arguments, **named).args if named else arguments
        return followed(operation, *map(_operand, operands))

    return cast(_Operation, recorded)
