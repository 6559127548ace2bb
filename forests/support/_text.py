"""Joining terms into a sum, and taking text apart without cutting into its brackets or quotes."""

import re
from collections.abc import Iterable

_QUOTED = r""""(?:\\.|[^"\\])*"|(?<![\w)\]'])'(?:\\.|[^'\\])*'"""  # A prime, as in x', opens no quote.
_OPENING, _CLOSING = "([{⟨", ")]}⟩"


def signed_sum(terms: Iterable[str]) -> str:
    """Join terms, each of which may start with a minus sign."""
    first, *rest = list(terms) or ["0"]
    return first + "".join(f" - {term[1:]}" if term.startswith("-") else f" + {term}" for term in rest)


def outside_brackets(text: str) -> str:
    """The text with ``_`` for each character between brackets or quotes, so that a search sees the rest alone."""
    shown, depth = [], 0
    for character in re.sub(_QUOTED, lambda quoted: f'"{"_" * (len(quoted[0]) - 2)}"', text):
        depth -= depth > 0 and character in _CLOSING
        shown.append("_" if depth else character)
        depth += character in _OPENING
    return "".join(shown)


def split_outside_brackets(text: str, separator: str) -> list[str]:
    """As ``re.split``, at those matches of the pattern ``separator`` that stand outside all brackets and quotes."""
    if not re.search(separator, text):
        return [text]
    ends = [0, *(end for found in re.finditer(separator, outside_brackets(text)) for end in found.span()), len(text)]
    return [text[start:end] for start, end in zip(ends[::2], ends[1::2])]
