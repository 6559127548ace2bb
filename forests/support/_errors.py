"""Every refusal of the toolkit, under one base class."""

import difflib
import inspect
import re
import warnings
from collections.abc import Iterable
from numbers import Integral
from typing import Any

_OUR_FRAMES = ("forests", "hopf", "steppers", "contextlib")  # The last wraps our functions.


def printable(text: str) -> str:
    """The text with its control characters written by their codes, since a terminal would obey them."""
    return re.sub(r"[\x00-\x09\x0b-\x1f\x7f-\x9f]", lambda found: f"\\x{ord(found[0]):02x}", text)


class ForestsError(Exception):
    """The base class of every error that the toolkit raises on purpose."""

    def __str__(self) -> str:
        return printable(super().__str__())


class InputError(ForestsError, ValueError):
    """An argument has the wrong type or value."""


class ParseError(InputError):
    """Text is not a tree or an equation. The message points to the place."""


class TreeError(InputError):
    """A graph or a text is not a valid decorated tree."""


class EquationError(InputError):
    """An equation is outside the class that an operation handles."""


class DomainError(InputError):
    """An operation is not defined on its argument."""


class SchemeError(InputError):
    """A table of coefficients is invalid, or a scheme cannot do what is asked."""


class UndecidedError(SchemeError):
    """The conditions on the coefficients neither prove nor refute a property."""


class FileFormatError(InputError):
    """A file is unreadable, damaged, ambiguous or of an unknown version."""


class LimitError(ForestsError):
    """A request is larger than :func:`limits` allows."""


class MissingDependencyError(ForestsError, ImportError):
    """An optional dependency is needed. The message says what to install."""


def syntax_error(text: str, position: int, reason: str) -> ParseError:
    start = max(0, position - 60)
    excerpt = "".join(c if c.isprintable() else " " for c in text[start : position + 20])
    return ParseError(f"{reason} at character {position + 1}:\n    {excerpt}\n    {' ' * (position - start)}^")


def unknown_name(what: str, name: object, known: Iterable[str]) -> str:
    known = list(known)
    near = difflib.get_close_matches(str(name).lower(), known)
    hint = f" Did you mean {' or '.join(map(repr, near))}?" if near else ""
    return f"unknown {what} {name!r}.{hint} Choose from: {', '.join(known)}"


def one_of(what: str, name: object, known: Iterable[str]) -> str:
    known = list(known)
    if not isinstance(name, str) or name not in known:
        raise InputError(unknown_name(what, name, known))
    return name


def whole_number(what: str, value: Any, least: int) -> int:
    if isinstance(value, bool) or not isinstance(value, Integral) or int(value) < least:
        raise InputError(f"{what} must be an integer of at least {least}, not {value!r}")
    return int(value)


def abridged(value: object) -> str:
    text = str(value)
    return text if len(text) <= 200 else text[:200] + "…"


def warn(message: str, category: type[UserWarning] = UserWarning) -> None:
    """A warning that points to the user's own line."""
    frame, level = inspect.currentframe(), 1
    while frame and frame.f_globals.get("__name__", "").partition(".")[0] in _OUR_FRAMES:
        frame, level = frame.f_back, level + 1
    warnings.warn(printable(message), category, stacklevel=level)
