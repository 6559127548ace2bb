"""What to say of a name that has no meaning. It may be a parameter, a coordinate or an operator."""

import re
from collections.abc import Collection

from forests.expressions import canonical_name, is_one_letter, name_parts, spelling_pattern

COORDINATES_ARE = "the coordinates are t, x, y, z, T and τ"
_OPERATORS = "write an operator out, as in hilbert(u), (-Δ)^(1/2) u or ω(k) u"
_HINTS = {
    "H": "the Hilbert transform is hilbert(u)",
    "D": "for a derivative write ∂_x, and for |D| write |∂_x| or |∇|",
    "d": "write a differential as a derivative, as in u_t",
    "e": "Euler's number is exp(1), or e in e^{…}",
    "r": "the distance from the origin is |x|",
}


def _is_a_coordinate(name: str, text: str, unknowns: Collection[str]) -> bool:
    """It is numbered like x_1, or something is differentiated by it, or it stands beside t or x as an argument."""
    spelled = spelling_pattern(name_parts(name), ()).pattern
    uses = [
        rf"∂_\{{?\s*{spelled}",
        rf"[/{{(]\s*[∂d]\s*{spelled}(?![^/]*\}}\s*\{{\s*[∂d])(?!\s*/)",
        rf"_\{{?\s*(?:{spelled}\s*){{2}}",
        rf"\(\s*(?:[txyz]\s*,\s*)+{spelled}\s*[,)]|\(\s*{spelled}\s*,\s*[txyz]\s*[,)]",
        *(rf"{spelling_pattern(name_parts(unknown), ()).pattern}_\{{?\s*{spelled}" for unknown in unknowns),
    ]
    return bool(re.fullmatch("[xyz][0-9]+", name) or re.search("|".join(uses), text))


def _without_the_unknown(name: str, unknowns: Collection[str]) -> str:
    """The letter before an unknown that is glued to it, as H in Hu; else the name itself."""
    stems = (name.removesuffix(unknown) for unknown in unknowns if name.endswith(unknown))
    return next((stem for stem in stems if is_one_letter(stem)), name)


def unknown_name_advice(name: str, text: str, following: str, unknowns: Collection[str]) -> str:
    """``following`` is the part of the text after the name. A value is advised only for what looks like a number."""
    name = name if is_one_letter(name) else _without_the_unknown(name, unknowns)
    if _is_a_coordinate(name, text, unknowns):
        return f"{name!r} is used as a coordinate, but {COORDINATES_ARE}: rename it, or use Equation.from_sympy"
    if name.partition("_")[0] in unknowns:
        advice = f"for a derivative, {COORDINATES_ARE}; if it is a number, pass it as a parameter"
    elif re.match(r"\s*\((?!\s*[txyzTτ]\s*[,)])", following):
        advice = f"a given function takes the coordinates themselves, as in V(x); {_OPERATORS}; a number needs a value"
    elif name in _HINTS or not is_one_letter(name) or canonical_name(name)[0].isupper():
        advice = f"if it is a number, pass it as a parameter; write a function as V(x); {_HINTS.get(name, _OPERATORS)}"
    else:
        advice = f"give a parameter its value, as in {name}=1, and write a function as {name}(x)"
    return f"unknown name {name!r} ({advice})"
