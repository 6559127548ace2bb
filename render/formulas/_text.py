"""Text as LaTeX, safe whatever characters it holds: set as words, as mathematics, or as the name of a field."""

import re
import unicodedata
from itertools import groupby

from forests.expressions import canonical_name, name_parts

from ._symbols import ACCENTS, CHARACTERS, COMMANDS, FONTS, GREEK, SUBSCRIPTS, SUPERSCRIPTS

_SPELLINGS = {
    **{character: rf"\{command} " for character, command in COMMANDS.items()},
    **{character: rf"\{character}" for character in "{}$&#%_"},
    **{character: character for character in "<>|"},
    "^": r"\hat{\;}",
    '"': r"\text{''}",
    "`": r"\text{'}",
    "−": "-",
    "ℏ": r"\hbar ",
    "𝟏": r"\mathbf{1}",
}
_DIGITS_OF_SCRIPTS = {small: plain for table in (SUBSCRIPTS, SUPERSCRIPTS) for plain, small in table.items()}
_GROUP = r"\{(?:[^{}]|" * 4 + r"\{[^{}]*\}" + r")*\}" * 4  # Braces, nested at most five deep.
_MARKUP = "|".join([*FONTS, *ACCENTS, "text"])
_ACCENTS_BY_MARK = {mark: command for command, mark in reversed(ACCENTS.items())}
_TOKEN = re.compile(
    rf"""(?P<script>[_^](?:(?:\\(?:{_MARKUP}))?{_GROUP}|\([^()]*\)|-?[0-9]+|\\?[A-Za-z]+|[^\s{{}}_^]))
    |(?P<lowered>[{"".join(SUBSCRIPTS.values())}]+)
    |(?P<raised>[{"".join(SUPERSCRIPTS.values())}]+)
    |(?P<primes>(?<=[\w)])['′]+)
    |(?P<marked>\\(?:{_MARKUP})(?:\s*{_GROUP}|\s+[A-Za-z0-9]|\s*\\[A-Za-z]+))
    |(?P<accented>\w[{"".join(_ACCENTS_BY_MARK)}])
    |(?P<float>[0-9.]+e[-+]?[0-9]+)
    |(?P<index>(?<=[A-Za-zΑ-ω])[0-9]+)
    |(?P<word>\\?[A-Za-z]+(?![{"".join(_ACCENTS_BY_MARK)}]))
    |(?P<space>\s+)
    |(?P<character>.)""",
    re.VERBOSE | re.DOTALL,
)


def _shown(character: str) -> str:
    """A character that is no letter and has no command is known by its code."""
    is_plain = character.isprintable() and (character.isascii() or character.isalpha())
    return character if is_plain else f"[U+{ord(character):04X}]"


def latex_text(text: str) -> str:
    r"""Upright words: ``fails on Δ`` becomes ``\text{fails on }\Delta``."""
    runs = groupby(unicodedata.normalize("NFC", text), key=_SPELLINGS.__contains__)
    return "".join(
        "".join(f"{{{_SPELLINGS[c].strip()}}}" for c in run) if is_sign else rf"\text{{{''.join(map(_shown, run))}}}"
        for is_sign, run in runs
    )


def _word(word: str, font: str) -> str:
    name = word.removeprefix("\\")
    if name in GREEK.values() or name in ("epsilon", "varphi", "vartheta") or (name != word and name in CHARACTERS):
        return rf"\{name} "
    return _SPELLINGS["\\"] * (name != word) + (name if len(name) == 1 else rf"\{font}{{{name}}}")


def _script(kind: str, token: str, font: str) -> tuple[str, str]:
    """Whether a token is a subscript or a superscript, as ``_`` or ``^``, and its content."""
    if kind == "script":
        return token[0], latex_math(token[2:-1] if token[1] == "{" else token[1:], font)
    if kind == "primes":
        return "^", r"\prime" * len(token)
    return "^" if kind == "raised" else "_", "".join(_DIGITS_OF_SCRIPTS.get(c, c) for c in token)


def _marked(token: str, font: str) -> str:
    """A command for a font or an accent, with its argument."""
    _, command, argument = re.split(r"\\([a-z]+)\s*", token, maxsplit=1)
    content = argument[1:-1] if argument[0] == "{" else argument
    if command == "text":
        return latex_text(content)
    is_one_word = command in FONTS and re.fullmatch("[A-Za-z]+", content)
    return rf"\{command}{{{content if is_one_word else latex_math(content, font)}}}"


def _on_the_line(kind: str, token: str, font: str) -> str:
    if kind == "word":
        return _word(token, font)
    if kind == "marked":
        return _marked(token, font)
    if kind == "accented":
        return rf"\{_ACCENTS_BY_MARK[token[1]]}{{{latex_math(token[0])}}}"
    if kind == "space":
        return r"\,"
    if kind == "character" and token.isascii() and token.isprintable() and token not in (*_SPELLINGS, "'"):
        return token
    return _SPELLINGS.get(token) or latex_text(token)


def latex_math(text: str, font: str = "mathit") -> str:
    r"""Text set as mathematics: ``z0^2 α_{i,j}`` becomes ``z_{0}^{2}\,\alpha_{i,j}``. Longer words get the ``font``."""
    parts: list[str] = []
    taken = "_^"  # The scripts that the last symbol cannot take, as it has them already.
    spaced = re.sub(r"(?<=\S) +(?=[-+=·⊗] )|(?<= [-+=·⊗]) +|(?<=,) +", "", unicodedata.normalize("NFC", text))
    for match in _TOKEN.finditer(spaced):
        kind, token = str(match.lastgroup), match[0]
        if kind in ("script", "lowered", "raised", "primes", "index"):
            place, content = _script(kind, token, font)
            parts.append(f"{'{}' * (place in taken)}{place}{{{content}}}")
            taken = place if place in taken else taken + place
        else:
            parts.append(_on_the_line(kind, token, font))
            taken = "_^" if kind == "space" else ""
    return re.sub(r"(\\[A-Za-z]+) (?![A-Za-z])", r"\1", "".join(parts))


def latex_name(name: str) -> str:
    """The name of a field, such as psi1, φ_a or n₊, as one group."""

    def part(text: str) -> str:
        letter = canonical_name(text)
        if letter in GREEK:
            return f"\\{GREEK[letter]}"
        return text if re.fullmatch("[A-Za-z+-]|[0-9]+", text) else latex_text(text)

    stem, *indices = map(part, name_parts(name.replace("₊", "_+").replace("₋", "_-")) or [name])
    return f"{{{stem}_{{{','.join(indices)}}}}}" if indices else f"{{{stem}}}"
