"""What the parsers of trees and of equations share."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterable
from functools import cache
from typing import Any

from lark import Lark, Token, UnexpectedCharacters, UnexpectedToken

from ._errors import InputError, syntax_error
from ._limits import check_limit

_QUOTED = r'"(?:\\.|[^"\\])*"'
_LOOKALIKES = str.maketrans(
    "−–—‐‑∗×⋅∙∆₀₁₂₃₄₅₆₇₈₉ₜₓ$\ufeff\u200b",
    "-----**··Δ0123456789tx   ",
)


@cache
def parser_for(grammar: str, builder: type, *starts: str) -> Lark:
    # LALR builds values as it reads, without recursion, so nesting is no obstacle.
    return Lark(grammar, parser="lalr", lexer="basic", start=list(starts), transformer=builder())


def _with_one_spelling(text: str) -> str:
    return re.sub(r"(?<![∂_ₜₓ])(?=[ₜₓ])", "_", unicodedata.normalize("NFC", text)).translate(_LOOKALIKES)


def cleaned(text: object, too_many_digits: int = 1000) -> str:
    """Text as typed or pasted, with one spelling for signs and subscripts. What stands between quotes is kept."""
    if not isinstance(text, str):
        raise InputError(f"expected text, not {type(text).__name__}")
    check_limit("text", len(text), "characters of text")
    parts = re.split(f"({_QUOTED})", text)  # Every other one is quoted.
    text = "".join(part if place % 2 else _with_one_spelling(part) for place, part in enumerate(parts))
    for found in re.finditer(f"{_QUOTED}|[0-9]+", text) if len(text) >= too_many_digits else ():
        if len(found[0]) >= too_many_digits and found[0][0] != '"':
            raise syntax_error(text, found.start(), f"a number of {too_many_digits:,} digits or more")
    return text


def parse(parser: Lark, start: str, text: str, tokens: Iterable[Token] | None = None) -> Any:
    """The value of the text. ``tokens`` are for a grammar that has a lexer of its own."""
    session = parser.parse_interactive(start=start)
    try:
        for token in parser.lex(text) if tokens is None else tokens:
            session.feed_token(token)
        return session.feed_eof()
    except UnexpectedCharacters as error:
        raise syntax_error(text, error.pos_in_stream or 0, f"unexpected {error.char!r}") from None
    except UnexpectedToken as error:
        if error.token.type == "$END":
            raise syntax_error(text, len(text), "the text ends too early") from None
        raise syntax_error(text, error.token.start_pos or 0, f"unexpected {str(error.token)!r}") from None
