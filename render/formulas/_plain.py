"""LaTeX as a line of Unicode, for Graphviz, for terminals and for searching a picture."""

import re
from collections.abc import Iterator

from ._symbols import CHARACTERS, SUBSCRIPTS, SUPERSCRIPTS

_TOKEN = re.compile(r"\\text\{[^{}]*\}|\\(?:begin|end)\{\w+\}|\\[A-Za-z]+|\\.|\S", re.DOTALL)
_SILENT = ("left", "right", "mathrm", "mathit", "mathbf", "mathcal", "operatorname", "limits", "allowbreak", "substack")
_TEXTS = {
    **{rf"\{command}": character for command, character in CHARACTERS.items()},
    **{rf"\{command}": "" for command in _SILENT},
    **dict.fromkeys((r"\,", r"\;", r"\:", r"\ ", "&"), " "),
    r"\quad": "  ",
    r"\\": "; ",
    r"\sqrt": "√",
    r"\begin{cases}": "{",
    r"\end{cases}": "}",
}
_ACCENTS = {r"\hat": "\u0302", r"\tilde": "\u0303", r"\bar": "\u0304", r"\overline": "\u0305", r"\dot": "\u0307"}


def _bracketed(text: str) -> str:
    return text if re.fullmatch(r"[\w′]+|\([^()]*\)|.", text) else f"({text})"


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
        return f"{_bracketed(argument())}/{_bracketed(argument())}"
    if token in _ACCENTS:
        return argument() + _ACCENTS[token]
    if token.startswith(r"\text{"):
        return token[6:-1]
    return _TEXTS.get(token, token.removeprefix("\\"))


def plain_text(latex: str) -> str:
    r"""``-\frac{1}{2} k_{1}`` becomes ``−1/2k₁``."""
    return _unit("{", iter(_TOKEN.findall(latex))).replace("-", "−")
