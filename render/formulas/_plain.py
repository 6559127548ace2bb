"""LaTeX as a line of Unicode, for Graphviz, for terminals and for searching a picture."""

import re
from collections.abc import Iterator

from ._symbols import ACCENTS, CHARACTERS, FONTS, SUBSCRIPTS, SUPERSCRIPTS

_TOKEN = re.compile(r"\\text\{[^{}]*\}|\\(?:begin|end)\{\w+\}|\\[A-Za-z]+|\\.|\S", re.DOTALL)
_SILENT = ("left", "right", "operatorname", "limits", "allowbreak", "substack", *FONTS)
_TEXTS = {
    **{rf"\{command}": character for command, character in CHARACTERS.items()},
    **{rf"\{command}": "" for command in _SILENT},
    **dict.fromkeys((r"\,", r"\;", r"\:", r"\ ", "&"), " "),
    r"\quad": "  ",
    r"\\": "; ",
    r"\bmod": " mod ",
    r"\begin{cases}": "{",
    r"\end{cases}": "}",
}
_OPEN, _CLOSE = "\x02", "\x03"  # They mark a fraction until what follows it is known.
_ACCENTS = {rf"\{command}": mark for command, mark in ACCENTS.items()}


def _bracketed(text: str) -> str:
    return text if re.fullmatch(r"[\w′]+|\([^()]*\)|.", text) else f"({text})"


def _one_factor(text: str) -> str:
    return text if re.fullmatch(r"[0-9]+|.[₀-₉⁰-⁹¹²³]*|\([^()]*\)", text) else f"({text})"


def _with_clear_fractions(text: str) -> str:
    """A fraction gets brackets where a factor follows it, as 1/2a would read as 1/(2a)."""

    def written(match: re.Match[str]) -> str:
        return f"({match[1]})" if re.match(rf" ?[\w(√∂{_OPEN}]", match.string[match.end() :]) else match[1]

    count = 1
    while count:
        text, count = re.subn(f"{_OPEN}([^{_OPEN}{_CLOSE}]*){_CLOSE}", written, text)
    return text


def _script(sign: str, content: str) -> str:
    small = SUBSCRIPTS if sign == "_" else SUPERSCRIPTS
    if set(content) == {"′"}:
        return content
    return "".join(map(small.__getitem__, content)) if set(content) <= set(small) else sign + _bracketed(content)


def _unit(token: str, rest: Iterator[str]) -> str:
    """The text of a token, together with the arguments that it takes from the ``rest``."""

    def argument() -> str:
        return _unit(next(rest, "{"), rest)

    if token == "{":
        return "".join(_unit(inner, rest) for inner in iter(lambda: next(rest, "}"), "}"))
    if token in ("_", "^"):
        return _script(token, argument())
    if token == r"\frac":
        return f"{_OPEN}{_bracketed(argument())}/{_one_factor(argument())}{_CLOSE}"
    if token == r"\sqrt":
        first = argument()
        degree = "".join(iter(lambda: next(rest, "]"), "]")) if first == "[" else ""
        return f"{_script('^', degree)}√({argument() if degree else first})"
    if token in _ACCENTS:
        return argument() + _ACCENTS[token]
    if token.startswith(r"\text{"):
        return token[6:-1]
    return _TEXTS.get(token, token.removeprefix("\\"))


def plain_text(latex: str) -> str:
    r"""``-\frac{1}{2} k_{1}`` becomes ``−(1/2)k₁``."""
    return _with_clear_fractions(_unit("{", iter(_TOKEN.findall(latex)))).replace("-", "−")
