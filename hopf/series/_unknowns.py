"""The values that a user gives to the unknowns of a tableau or a scheme."""

from collections.abc import Mapping
from typing import Any

import sympy

from forests import InputError
from forests.support import abridged


def checked_values(values: Mapping[Any, Any]) -> dict[Any, Any]:
    """A float becomes a SymPy float with the digits that it prints with, and so with its uncertainty."""
    checked = {}
    for unknown, value in values.items():
        try:
            checked[unknown] = sympy.Float(str(value)) if isinstance(value, float) else sympy.sympify(value)
        except (ValueError, TypeError, AttributeError):
            checked[unknown] = None
        is_scalar = isinstance(checked[unknown], sympy.Expr | sympy.FunctionClass) and not hasattr(value, "rows")
        if not isinstance(unknown, str | sympy.Basic | sympy.FunctionClass) or not is_scalar:
            shown = abridged(f"{unknown!r}: {value!r}")
            raise InputError(f"subs maps symbols or their names to numbers or SymPy expressions, unlike {shown}")
    return checked
