"""Short labels, each as plain text and as LaTeX, safe whatever characters a name holds."""

import re
import unicodedata
from typing import Any, NamedTuple

import sympy
from sympy.printing.latex import LatexPrinter

from forests.expressions import canonical_name, name_parts
from forests.labels import Frequency, Monomial
from forests.trees import pair_text
from hopf.integrators.circuits import ANTIDERIVATIVE, DERIVATIVES, LAPLACIAN, MEAN, MEAN_FREE
from hopf.integrators.tables import SUBSCRIPTS, formula_text

_OPERATORS = {
    LAPLACIAN: r"\Delta",
    MEAN: r"\Pi_0",
    MEAN_FREE: r"(1-\Pi_0)",
    ANTIDERIVATIVE: r"{\partial_x^{-1}}",
    **{derivative: rf"\partial_{derivative.name[1]}" for derivative in DERIVATIVES},
}
_GREEK = (
    "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi - pi rho varsigma sigma tau upsilon "
    "phi chi psi omega"
)
_LETTERS = {
    **{chr(ord("α") + i): name for i, name in enumerate(_GREEK.split()) if name != "-"},
    **dict(zip("ΓΔΘΛΞΠΣΦΨΩ", ["Gamma", "Delta", "Theta", "Lambda", "Xi", "Pi", "Sigma", "Phi", "Psi", "Omega"])),
}


class Words(NamedTuple):
    plain: str
    latex: str  # For math mode.
    raised: str = ""  # A superscript to the plain text.

    @property
    def length(self) -> float:
        """The width, in that of a digit."""
        narrow = sum(c in "₀₁₂₃₄₅₆₇₈₉()/,·. " for c in self.plain)
        wide = sum((c in "+−≠=⊗…<>&%@" or c in "mw" or c.isupper()) + 2 * (c >= "⺀" and c != "𝟏") for c in self.plain)
        return len(self.plain) - 0.35 * narrow + 0.35 * wide + 0.6 * len(self.raised)


def latex_text(text: str) -> str:
    """Any text, for math mode. A letter shows its code where the engine or the font has no glyph for it."""

    def escaped(c: str) -> str:
        if c in _LETTERS:
            return rf"$\{_LETTERS[c]}$"
        if c in '\\{}$&#^_%~<>|"`':
            return rf"\texttt{{\symbol{{{ord(c)}}}}}"
        is_accented = "À" <= c <= "ü" and unicodedata.normalize("NFD", c)[0].isascii()
        if (c.isascii() and c.isprintable()) or is_accented:
            return c
        code = f"{{[}}U+{ord(c):04X}{{]}}"
        has_glyph = rf'\ifnum0\ifdefined\Uchar\iffontchar\font"{ord(c):X} 1\fi\fi>0'
        return rf"{has_glyph} {c}\else{code}\fi{{}}" if c.isalpha() else code

    return rf"\text{{{''.join(map(escaped, text))}}}"


class _Printer(LatexPrinter):
    def _print_Symbol(self, symbol: Any, style: str = "plain") -> str:
        if symbol in _OPERATORS:
            return _OPERATORS[symbol]
        return super()._print_Symbol(symbol) if _is_simple(symbol.name) else latex_text(symbol.name)

    def _hprint_Function(self, name: str) -> str:
        stem, primes = name.rstrip("'"), "'" * name.count("'")
        return (super()._hprint_Function(stem) if _is_simple(stem) else latex_name(stem)) + primes


def _is_simple(name: str) -> bool:
    return bool(re.fullmatch(r"[A-Za-z]+[0-9]*(_[A-Za-z0-9]+)?", name))


def latex_name(name: str) -> str:
    """That of a field, such as psi1, φ_a or n₊, as one group for math mode."""

    def part(text: str) -> str:
        letter = canonical_name(text)
        if letter in _LETTERS:
            return f"\\{_LETTERS[letter]}"
        return text if re.fullmatch("[A-Za-z+-]|[0-9]+", text) else latex_text(text)

    stem, *indices = map(part, name_parts(name.replace("₊", "_+").replace("₋", "_-")))
    return f"{{{stem}_{{{','.join(indices)}}}}}" if indices else f"{{{stem}}}"


def latex_formula(expression: sympy.Expr) -> str:
    return _Printer().doprint(expression)


def text_words(text: str) -> Words:
    return Words(text, latex_text(text))


def coefficient_words(coefficient: sympy.Expr) -> Words:
    plain, latex = formula_text(coefficient).replace("-", "−"), latex_formula(coefficient)
    return Words(f"({plain})", rf"\left({latex}\right)") if coefficient.is_Add else Words(plain, latex)


def frequency_words(frequency: Frequency | sympy.Expr) -> Words:
    text = re.sub(r"[ *]", "", str(frequency))
    index = re.compile(r"(?<=[A-Za-z])[0-9]+")
    plain = index.sub(lambda match: match[0].translate(SUBSCRIPTS), text).replace("-", "−")
    return Words(plain, index.sub(r"_{\g<0>}", text).replace("+", "{+}").replace("-", "{-}"))


def monomial_words(powers: Monomial) -> Words:
    return Words("λ", rf"\lambda^{{({pair_text(powers)})}}", f"({pair_text(powers)})")
