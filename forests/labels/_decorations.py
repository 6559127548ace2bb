"""A user's own decorations of a node or an edge, such as {weight=3, name="a"}.

Each value is held as the text that the notation writes, so that 1, 1.0 and True stay different decorations.
"""

import json
import math
import numbers
import re
import unicodedata
from collections.abc import Iterable, Mapping
from fractions import Fraction
from functools import lru_cache
from typing import Any, TypeAlias

from lark import Token, Transformer, v_args

from forests.support import InputError, cleaned, parse, parser_for

Decorations: TypeAlias = tuple[tuple[str, str], ...]  # Names with the texts of their values, sorted.
BUILT_IN = ("kind", "conjugate", "frequency", "monomial", "r", "m")
BLOCK = r'\{(?:"(?:\\.|[^"\\])*"|[^"{}])*\}'
DIGITS_IN_NOTATION = 4300  # Python converts no more between integers and text.
_TOO_LARGE, _DEEPEST_TUPLE = 10 ** (DIGITS_IN_NOTATION - 1), 200
_NAME = r"[^\W\d]\w*"
_GRAMMAR = rf"""
block: "{{" item ("," item)* "}}"
item: (NAME | STRING) "=" value
value: NUMBER -> number | STRING -> text | NAME -> word | "(" (value ("," value)* ","?)? ")" -> several
NAME: /{_NAME}/
NUMBER: /-?[0-9]+(\/[1-9][0-9]*|(\.[0-9]+)?(e[-+]?[0-9]{{1,3}})?)/
STRING: /"(\\["\\\/bfnrt]|\\u[0-9a-fA-F]{{4}}|[^"\\\x00-\x1f])*"/
%ignore /\s+/
"""


def cleaned_notation(text: object) -> str:
    return cleaned(text, DIGITS_IN_NOTATION)


def _quoted(text: str) -> str:
    """A character that looks like another or like ⊗, or that a terminal would obey, is written by its code."""
    is_composed = unicodedata.is_normalized("NFC", text)

    def written(c: str) -> str:
        is_safe = c.isprintable() and (c.isascii() or (c.isalpha() and is_composed and cleaned(c) == c))
        return f"\\u{ord(c):04x}" if c in "@$\x7f" else json.dumps(c, ensure_ascii=not is_safe)[1:-1]

    return f'"{"".join(map(written, text))}"'


def value_text(value: Any, depth: int = 0) -> str:
    value = value.item() if hasattr(value, "dtype") and not value.shape else value  # One of NumPy's scalars.
    if isinstance(value, bool):
        return str(value)
    if isinstance(value, numbers.Rational):
        if max(abs(int(value.numerator)), int(value.denominator)) >= _TOO_LARGE:
            raise InputError(f"a number in a decoration has fewer than {DIGITS_IN_NOTATION:,} digits")
        return str(Fraction(int(value.numerator), int(value.denominator)))
    if isinstance(value, float) and math.isfinite(value):
        return repr(float(value) + 0.0)
    if isinstance(value, str):
        return _quoted(value)
    if isinstance(value, tuple):
        if depth == _DEEPEST_TUPLE:
            raise InputError(f"the tuples in a decoration are nested at most {_DEEPEST_TUPLE} deep")
        return f"({', '.join([value_text(item, depth + 1) for item in value])}{',' if len(value) == 1 else ''})"
    raise InputError(f"a decoration is a finite number, a Boolean, a text or a tuple of these, not {value!r}")


def check_names(names: Iterable[Any]) -> None:
    for name in names:
        if not isinstance(name, str) or not name or name in BUILT_IN:
            raise InputError(f"a decoration is named by a text other than {', '.join(BUILT_IN)}, not by {name!r}")


def as_mapping(values: Mapping[str, Any] | None) -> Mapping[str, Any]:
    if values is not None and not isinstance(values, Mapping):
        raise InputError(f"decorations are a dictionary from names to values, as in {{'weight': 2}}, not {values!r}")
    return values or {}


def as_decorations(values: Mapping[str, Any] | None) -> Decorations:
    """None stands for no decoration."""
    check_names(values := as_mapping(values))
    return tuple(sorted((name, value_text(value)) for name, value in values.items() if value is not None))


def decorations_text(decorations: Decorations) -> str:
    names = [
        name if re.fullmatch(_NAME, name) and name == cleaned_notation(name) else _quoted(name)
        for name, _ in decorations
    ]
    items = (f"{name}={text}" for name, (_, text) in zip(names, decorations))
    return f"{{{', '.join(items)}}}" if decorations else ""


@v_args(inline=True)
class _Builder(Transformer[Token, Any]):
    def block(self, *items: tuple[str, Any]) -> dict[str, Any]:
        if len(dict(items)) < len(items):
            raise InputError("a decoration stands twice between one pair of braces")
        return dict(items)

    def item(self, name: Token, value: Any) -> tuple[str, Any]:
        return self.text(name) if name.type == "STRING" else str(name), value

    def number(self, token: Token) -> Any:
        if "." in token or "e" in token:
            return float(token)
        return Fraction(token) if "/" in token else int(token)

    def text(self, token: Token) -> str:
        return json.loads(token)

    def word(self, token: Token) -> str | bool:
        return {"True": True, "False": False}.get(token, str(token))

    def several(self, *values: Any) -> tuple[Any, ...]:
        return values


def _read(block: str) -> dict[str, Any]:
    return parse(parser_for(_GRAMMAR, _Builder, "block"), "block", block)


def read_decorations(block: str | None) -> Decorations:
    return as_decorations(_read(str(block))) if block else ()


@lru_cache(maxsize=4096)
def _values(decorations: Decorations) -> dict[str, Any]:
    return _read(decorations_text(decorations)) if decorations else {}


def values_of(decorations: Decorations) -> dict[str, Any]:
    return dict(_values(decorations))
