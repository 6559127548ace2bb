"""The names in an equation: the unknown, the parameters and the built-in words, with their spellings."""

import re
import unicodedata
from collections.abc import Collection

from forests.support import cleaned

_GREEK_NAMES = (
    "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma tau upsilon phi chi psi "
    "omega Gamma Delta Theta Lambda Xi Pi Sigma Phi Psi Omega hbar"
)
_LETTER_OF = dict(zip(_GREEK_NAMES.split(), "αβγδεζηθικλμνξπρστυφχψωΓΔΘΛΞΠΣΦΨΩħ", strict=True))
_LETTER_OF |= {f"var{name}": _LETTER_OF[name] for name in ("epsilon", "phi", "theta", "rho")}


def plain_letters(text: str) -> str:
    """µ, ϵ, ℏ and italic letters as Python spells them in a keyword. Every character keeps its place."""

    def plain(character: str) -> str:
        normal = unicodedata.normalize("NFKC", character)
        return normal if character.isalpha() and len(normal) == 1 else character

    return "".join(map(plain, text))


def name_parts(name: str) -> tuple[str, ...]:
    """``beta_2``, ``beta2`` and ``\\beta_{2}`` all have the parts beta and 2."""
    return tuple(re.findall(r"[0-9]+|[^0-9\\_{}]+", plain_letters(cleaned(name))))


def canonical_name(name: str) -> str:
    """The same for ψ, psi and \\psi."""
    return "".join(_LETTER_OF.get(part, part) for part in name_parts(name))


def is_one_letter(name: str) -> bool:
    """An index or a label, as in ψ2 and φ_a, does not count."""
    return bool(re.fullmatch(r"\D[0-9]*", canonical_name(re.sub(r"(?<=.)_\S+$", "", name))))


def ascii_name(name: str) -> str:
    names = {"+": "p", "-": "m", **{letter: own for own, letter in reversed(_LETTER_OF.items())}}
    return re.sub(r"[^A-Za-z0-9]", "", "".join(names.get(c, c) for c in name))


def spelling_pattern(
    parts: tuple[str, ...], taken: Collection[tuple[str, ...]], needs_underscores: bool = False
) -> re.Pattern[str]:
    """What matches a name. A Greek letter and its name are one, unless the other spelling is ``taken``."""
    patterns = []
    for position, part in enumerate(parts):
        letter = _LETTER_OF.get(part, part)
        aliases = [letter, *(name for name, own in _LETTER_OF.items() if own == letter)]
        free = [x for x in aliases if x == part or (*parts[:position], x, *parts[position + 1 :]) not in taken]
        # After a backslash a name is whole, so that \mu is never m times u.
        choices = [rf"\\{x}" + ("" if x in _LETTER_OF else "(?![A-Za-z])") for x in map(re.escape, free)]
        either = "|".join([*choices, *sorted(map(re.escape, free), key=len, reverse=True)])
        joint = "_" if needs_underscores else "_*"
        patterns.append(rf"(?:{joint}(?:{either})|_\{{\s*(?:{either})\s*\}})" if position else f"(?:{either})")
    return re.compile("".join(patterns) + r"(?!_?[0-9]|_\{\s*[0-9]+\s*\})")


def sympy_name(name: str) -> str:
    """With Greek letters spelled out, which is how SymPy knows them."""
    names = {letter: own for own, letter in reversed(_LETTER_OF.items())}
    return "".join(names.get(c, c) for c in name)
