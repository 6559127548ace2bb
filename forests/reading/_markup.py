"""Taking out the markup that has no meaning, and giving each sign one spelling. Other commands are refused.

Fonts go too, but the lexer asks ``font_of`` what was typed, since ℋ need not be H.
"""

import re
import unicodedata
from collections.abc import Iterator

from forests.expressions import plain_letters
from forests.support import cleaned

from ._source import Source, Stretch

POSITION = "𝐱"  # The vector of all coordinates of space.
EULERS_NUMBER = "ℯ"
WIDE_SPACE, ROW_BREAK = "\t", "\v"

_END = r"(?![A-Za-z])"
_UPRIGHT = r"mathrm|mathit|mathsf|mathnormal|textrm|textit|textup|text|mbox|operatorname\*?|rm|it"
_BOLD = r"mathbf|boldsymbol|textbf|bm|bf|vec"
_ORNATE = r"mathcal|mathscr|mathbb|mathfrak|cal"
_FONT = rf"\\({_UPRIGHT}|{_BOLD}|{_ORNATE}){_END}"
_LAYOUTS = r"equation|subequations|align(?:ed|edat)?|gather(?:ed)?|split|multline|eqnarray|displaymath|d?cases|array"
_SIGNS = {
    **{"partial": "∂", "nabla": "∇", "cdot": "·", "times": "×", "ast": "∗", "star": "∗"},
    **{"perp": "⊥", "bot": "⊥", "vert": "|", "mid": "|", "lbrace": r"\{", "rbrace": r"\}"},
    **dict.fromkeys(["Vert", "lVert", "rVert"], "||"),
    **dict.fromkeys(["geq", "ge", "geqslant"], "≥"),
    **dict.fromkeys(["leq", "le", "leqslant"], "≤"),
    **{"in": "∈", "infty": "∞", "forall": "∀"},
}
_SIZES = r"(?:display|text|script|scriptscript)style|tiny|(?:script|footnote|normal)size|small|[lL]arge|LARGE|[hH]uge"
_BRACKET_SIZES = r"m?left|m?right|middle|[bB]igg?[lrm]?"
_LINKS = r"(?:(?:and|for|all|every|with|where|subject|to|in|on)\b[\s,]*)+"  # The words before a remark.

_REWRITES = [
    (rf"\\begin\s*\{{array\}}\s*\{{[lcr]*\}}|\\(?:begin|end)\s*\{{(?:{_LAYOUTS})\*?\}}", " "),
    (r"\\\\(?:\[[0-9.]+[a-z]{2}\])?", ROW_BREAK),
    (rf"\\(?:label|tag\*?|vphantom)\s*\{{[^{{}}]*\}}|\\(?:{_SIZES}|boxed|mathstrut|nonumber|notag){_END}", " "),
    (rf"\\(?:q?quad|eqno){_END}|\\hspace\*?\{{[^{{}}]*\}}|\u2003", WIDE_SPACE),
    (r"(?<=[0-9])(?:\\,|[\u2009\u202f])(?=[0-9]{3}(?![0-9]))", ""),
    (rf"\\[,;:!> \[\]()]|\\(?:thin|med|thick|en)space{_END}|[&~\u2061\u2062]", " "),
    (rf"\\(?:left|right)\s*\.|\\(?:{_BRACKET_SIZES}){_END}", " "),
    (r"\\\||[‖∥]", "||"),
    (rf"\\({'|'.join(_SIGNS)}){_END}", lambda match: _SIGNS[match[1]]),
    (rf"\\[dtc]frac{_END}", r"\\frac"),
    (r"(?<![^\S\n\v])[^\S\n\v]++(?=[_^])|(?<=[_^])[^\S\n\v]+", ""),
    (r"(?<=[∂d])\s*\\tau(?![A-Za-z])|(?<=_)\\tau(?![A-Za-z])", "τ"),
    (r"==", "="),
    (r"(?<![0-9])\.(?=[*/^])", ""),  # MATLAB's elementwise signs.
]


def font_of(typed: str) -> str:
    """Empty for upright and italic letters, which no author uses to tell two things apart."""
    if command := re.search(rf"\\(?:({_BOLD})|({_ORNATE})){_END}", typed):
        return "bold" if command[1] else command[2]
    names = " ".join(unicodedata.name(letter, "") for letter in typed if letter not in "ℓℯⅇ")
    return next(iter(re.findall("BOLD|SCRIPT(?= [CS])|FRAKTUR|BLACK-LETTER|DOUBLE-STRUCK", names)), "").lower()


def _plain_character(source: Source, match: re.Match[str]) -> str:
    character, name = match[0], unicodedata.name(match[0], "")
    if character.isalpha() and re.search("MODIFIER|SUPERSCRIPT|SUBSCRIPT", name):
        raise Stretch(source, *match.span()).error(f"write the small letter {character!r} with ^ or _")
    if character in "∗×":  # Between two functions they are not the star.
        return character
    if plain_letters(character) in "xr" and font_of(character) == "bold":
        return POSITION
    if character in "ℯⅇ":
        return EULERS_NUMBER
    return cleaned(unicodedata.normalize("NFKC", character) if "MATHEMATICAL" in name else plain_letters(character))


def _without_font(match: re.Match[str]) -> str:
    command, name = (group for group in match.groups() if group)
    if name in ("x", "r") and re.fullmatch(_BOLD, command):
        return POSITION
    return EULERS_NUMBER if name == "e" and command in ("mathrm", "rm", "text") else f" {name} "


def _braces(source: Source) -> Iterator[tuple[Stretch, Stretch | None]]:
    """Each opening brace, with the one that closes it."""
    opened = []
    for match in re.finditer(r"\\?[{}]", source.text):
        if match[0].endswith("{"):
            opened.append(Stretch(source, *match.span()))
        elif opened:
            yield opened.pop(), Stretch(source, *match.span())
    yield from ((brace, None) for brace in opened)


def _brace_edits(source: Source) -> Iterator[tuple[int, int, str]]:
    """Braces around whole equations go, and {a \\over b} becomes \\frac{a}{b}."""
    overs = [match.span() for match in re.finditer(rf"\\over{_END}", source.text)]
    for left, right in _braces(source):
        if right is None:
            if not source.text[: left.start].strip():  # The large brace before a system.
                yield left.start, left.end, " "
        elif "=" in left.until(right).text:
            yield from ((brace.start, brace.end, " ") for brace in (left, right))
        elif over := next((span for span in overs if left.start < span[0] < right.start), None):
            overs.remove(over)
            yield from [(left.start, left.end, r"\frac{"), (*over, "}{")]


def without_markup(typed: str, is_stored: bool = False) -> Source:
    cleaned(typed)  # It refuses what is no text, or too long.
    source = Source.of(unicodedata.normalize("NFC", typed), is_stored)
    source = source.rewritten("_?([ₜₓ]+|[₊₋])", lambda match: "_" + unicodedata.normalize("NFKC", match[1]))
    source = source.rewritten(r"[^\x00-\x7f]|\$", lambda match: _plain_character(source, match))
    source = source.rewritten(rf"{_FONT}\s*\{{[\s~]*({_LINKS})~?\}}", r" \2 ")
    name = r"(\\?[A-Za-z]+|\w+)"
    source = source.rewritten(
        rf"\{{\s*{_FONT}\s*{name}\s*\}}|{_FONT}\s*\{{\s*(\\?\w+)\s*\}}|{_FONT}\s*(\\[A-Za-z]+|\w)", _without_font
    )
    for pattern, new in _REWRITES:
        source = source.rewritten(pattern, new)  # type: ignore[arg-type]
    source = source.rewritten(r"_\{(?:\\tau|[txyzT0-9,\s])+\}", lambda match: match[0].replace(r"\tau", "τ"))
    return source.edited(_brace_edits(source))
