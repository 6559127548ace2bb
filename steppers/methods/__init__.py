"""What fixes one step: the methods, their registry, and the options with their defaults."""

from ._method import Method
from ._posedness import check_constraints
from ._registry import AUTO, MethodLike, checked_method, method_for
from ._settings import DEFAULT_MAX_ITERATIONS, DEFAULT_TOLERANCE, Settings, checked_settings

__all__ = [
    "AUTO",
    "DEFAULT_MAX_ITERATIONS",
    "DEFAULT_TOLERANCE",
    "Method",
    "MethodLike",
    "Settings",
    "check_constraints",
    "checked_method",
    "checked_settings",
    "method_for",
]
