"""SymPy's expressions as LaTeX."""

import re
from collections.abc import Callable, Mapping
from types import MappingProxyType
from typing import Any, NamedTuple

import sympy
from sympy.printing.latex import LatexPrinter

from forests.support import signed_sum
from hopf.integrators.circuits import ANTIDERIVATIVE, DERIVATIVES, LAPLACIAN, MEAN, MEAN_FREE
from hopf.renormalisation import TreeSymbol

from ._derivatives import derived_function
from ._plain import plain_text
from ._text import latex_math

_OPERATORS = {
    LAPLACIAN: r"\Delta",
    MEAN: r"\Pi_0",
    MEAN_FREE: r"(1-\Pi_0)",
    ANTIDERIVATIVE: r"{\partial_x^{-1}}",
    **{derivative: rf"\partial_{derivative.name[1]}" for derivative in DERIVATIVES},
}
_LONGEST_UNBROKEN_PRODUCT = 30  # In characters, as printed.


def _in_the_notation(symbol: TreeSymbol) -> str:
    """A symbol such as c[τ], with its tree in the notation of trees."""
    return f"{symbol.letter}[{latex_math(symbol.tree_text)}]"


class LatexOptions(NamedTuple):
    """How to write the symbols that hold a tree, and the settings of ``sympy.latex``, such as ``symbol_names``."""

    tree_symbol: Callable[[TreeSymbol], str] = _in_the_notation
    settings: Mapping[str, Any] = MappingProxyType({})

    @property
    def leave_layout_to_sympy(self) -> bool:
        """Whether the user asked for an order of terms or a sign between factors, which our own layout would ignore."""
        return any(self.settings.get(name) for name in ("order", "mul_symbol", "fold_short_frac", "long_frac_ratio"))


_PLAIN = LatexOptions()


def _sympy_knows(name: str) -> bool:
    """Whether SymPy writes a name safely. It copies any other name into the LaTeX as it is."""
    return bool(re.fullmatch(r"[A-Za-z]+[0-9]*(_[A-Za-z0-9]+)?", name))


class _Printer(LatexPrinter):
    def __init__(self, options: LatexOptions) -> None:
        known = {name: value for name, value in options.settings.items() if name in self._default_settings}
        super().__init__({**known, "mode": "plain"})
        self._tree_symbol, self._names = options.tree_symbol, options.settings.get("symbol_names", {})

    def _print(self, formula: Any, **arguments: Any) -> str:
        if isinstance(formula, sympy.Symbol) and formula in self._names:
            return self._names[formula]
        return self._tree_symbol(formula) if isinstance(formula, TreeSymbol) else super()._print(formula, **arguments)

    def _print_Symbol(self, symbol: Any, style: str = "plain") -> str:
        if symbol in _OPERATORS:
            return _OPERATORS[symbol]
        return super()._print_Symbol(symbol) if _sympy_knows(symbol.name) else latex_math(symbol.name)

    def _hprint_Function(self, name: str) -> str:
        return super()._hprint_Function(name) if _sympy_knows(name) else latex_math(name, "mathrm")

    def _applied(self, name: str, arguments: tuple[sympy.Expr, ...]) -> str:
        listed = ", ".join(map(self._print, arguments))
        return rf"{name}\left({listed}\right)" if r"\frac" in listed else f"{name}({listed})"

    def _print_AppliedUndef(self, function: Any, exp: str | None = None) -> str:
        return self._applied(self._hprint_Function(function.name), function.args) + (f"^{{{exp}}}" if exp else "")

    def _print_Derivative(self, formula: Any) -> str:
        if (derived := derived_function(formula)) is None:
            return (super()._print_Subs if isinstance(formula, sympy.Subs) else super()._print_Derivative)(formula)
        name = self._hprint_Function(derived.name)
        if not derived.names_its_variables:
            mark = derived.mark if derived.mark[0] == "'" else f"^{{{derived.mark[1:]}}}"
            return self._applied((f"{{{name}}}" if "^" in name else name) + mark, derived.arguments)
        operators = (
            rf"\partial_{{{self._print(x)}}}{f'^{{{order}}}' if order > 1 else ''} "
            for x, order in zip(derived.arguments, derived.orders)
            if order
        )
        return self._applied("".join(operators) + name, derived.arguments)

    def _print_Subs(self, formula: Any) -> str:
        return self._print_Derivative(formula)

    def _print_Pow(self, power: Any) -> str:
        """A power of ∂_x u needs brackets, and one of f′(u) does not."""
        if power.exp.is_Integer and power.exp > 0 and power.base not in _OPERATORS:
            base = self._print(power.base)
            if base.startswith(r"\partial_"):
                return f"({base})^{{{power.exp}}}"
            if derived_function(power.base):
                return f"{base}^{{{power.exp}}}"
        return super()._print_Pow(power)


def latex_formula(formula: sympy.Basic, options: LatexOptions = _PLAIN) -> str:
    return _Printer(options).doprint(formula)


def _factor(factor: sympy.Expr, options: LatexOptions) -> str:
    """TeX breaks no line between brackets that grow, so a sum gets plain ones."""
    return f"({latex_term(factor, options)})" if factor.is_Add else latex_formula(factor, options)


def _place_in_a_product(latex: str) -> int:
    """Factors that start with an operator come last, ∂_u σ(u, v) before ∂_x u, so that it seems to act on no other."""
    if not latex.startswith((r"\partial", r"\Delta ", r"(-\Delta)")):
        return 0
    return 1 if latex.endswith(")") else 2


def latex_term(term: sympy.Basic, options: LatexOptions = _PLAIN) -> str:
    """A term as a paper writes it: its number first, and then its factors, between which a long one may break."""
    if not isinstance(term, sympy.Expr) or options.leave_layout_to_sympy:
        return latex_formula(term, options)
    if term.is_Add:
        return signed_sum(latex_term(part, options) for part in term.as_ordered_terms())
    number, rest = term.as_coeff_Mul()
    if rest == 1 or any(factor.is_Pow and factor.exp.is_negative for factor in sympy.Mul.make_args(rest)):
        return latex_formula(term, options)
    written = [(_factor(factor, options), factor) for factor in rest.as_ordered_factors()]
    factors = sorted((latex for latex, _ in written), key=_place_in_a_product)
    length = sum(len(plain_text(latex)) for latex, factor in written if not factor.has(TreeSymbol))
    if abs(number) != 1:
        factors.insert(0, latex_formula(abs(number), options) + r" \cdot" * factors[0][0].isdigit())
    has_operators = any(map(_place_in_a_product, factors))
    space = r"\,\allowbreak " if length > _LONGEST_UNBROKEN_PRODUCT else r"\, " if has_operators else " "
    return "-" * bool(number < 0) + space.join(factors)
