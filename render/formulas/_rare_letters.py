"""Letters that LaTeX has no command for. Where the engine or the font has no glyph for one, its code shows."""

import re
import unicodedata
from collections.abc import Callable

_ACCENTS = dict(zip("\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0327", "`'^~=u.\"rHvc"))


def _rewritten(latex: str, spelling: Callable[[str], str]) -> str:
    """Every engine can put an accent on a Latin letter. Any other letter gets the given ``spelling``."""

    def written(match: re.Match[str]) -> str:
        parts = unicodedata.normalize("NFD", match[0])
        letter, accent = parts[0], parts[1:]
        if letter.isascii() and accent in _ACCENTS:
            return rf"\{_ACCENTS[accent]}{{{letter}}}"
        return spelling(match[0])

    return re.sub(r"[^\x00-\x7f]", written, latex)


def with_glyph_tests(latex: str) -> str:
    """LaTeX that needs no macros: each rare letter stands in a test of whether the font has it."""

    def tested(letter: str) -> str:
        has_glyph = rf'\ifnum0\ifdefined\Uchar\iffontchar\font"{ord(letter):X} 1\fi\fi>0'
        return rf"{has_glyph} {letter}\else{{[}}U+{ord(letter):04X}{{]}}\fi{{}}"

    return _rewritten(latex, tested)


def ascii_latex(latex: str) -> str:
    r"""LaTeX in ASCII. The macro ``\dtreeletter`` of the preamble tests whether the font has a rare letter."""
    return _rewritten(latex, lambda letter: rf"\dtreeletter{{{ord(letter):04X}}}")
