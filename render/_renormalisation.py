"""The table of an SPDE's negative trees with its renormalised equation: as text, as a picture, and as LaTeX."""

import re
from itertools import count
from typing import NamedTuple

import sympy
from sympy.core.function import AppliedUndef

from forests import SPDE, Tree
from forests.trees import outline_of
from hopf import RegularityStructure
from hopf.integrators.tables import SUBSCRIPTS
from hopf.renormalisation import Symmetries

from ._picture import Picture
from ._scene import Scene
from ._sum_layout import check_size, row, wrapped
from ._tikz import inline_tikz
from ._tree_layout import tree_scene
from ._words import Words, latex_formula, text_words

_TERMS_IN_A_LINE = 3
_PICTURE_WIDTH = 640


class _Row(NamedTuple):
    tree: Tree
    degree: str
    symmetry_factor: int
    upsilon: list[sympy.Expr]  # For each unknown.
    constant: sympy.Expr


def _free_stem(spde: SPDE) -> str:
    """The c of the constants c1, c2, …, or another name if the equation has such a c of its own."""
    parts = (part for name in spde.unknowns for part in spde.equation(name).atoms(sympy.Symbol, AppliedUndef))
    taken = {match[1] for part in parts if (match := re.match(r"(\D+?)_?\{?[0-9]", part.name))}
    return next(stem for length in count(1) for letter in "cCK" if (stem := letter * length) not in taken)


class Renormalisation:
    """The negative trees of an SPDE with degree, S, Υ and a numbered constant, and the renormalised equation.

    :param structure: the SPDE, or its regularity structure.
    :param symmetries: those that make a constant 0, as for :meth:`hopf.RegularityStructure.counterterms`.
    """

    def __init__(self, structure: RegularityStructure | SPDE, symmetries: Symmetries = False) -> None:
        if not isinstance(structure, RegularityStructure):
            structure = RegularityStructure(structure)
        self._spde = spde = structure.spde
        kept = {tree for name in spde.unknowns for tree in structure.counterterms(symmetries=symmetries, unknown=name)}
        trees = spde.negative_trees()
        constants = dict(
            zip((tree for tree in trees if tree in kept), sympy.numbered_symbols(_free_stem(spde), start=1))
        )
        self._rows = [
            _Row(
                tree,
                str(spde.degree(tree)),
                spde.symmetry_factor(tree),
                [spde.upsilon(tree, name) for name in spde.unknowns],
                constants.get(tree, sympy.S.Zero),
            )
            for tree in trees
        ]
        self._equations = [
            (own.lhs, [*own.rhs.as_ordered_terms(), *structure.counterterms(constants, unknown=name).values()])
            for name in spde.unknowns
            for own in [spde.equation(name)]
        ]
        self._titles = ["tree", "degree", "S", *(f"Υ for {name}" for name in spde.unknowns), "constant"]

    def __repr__(self) -> str:
        return self.text()

    def _repr_svg_(self) -> str:
        return self.picture().svg()

    def text(self) -> str:
        """For a terminal."""
        cells = [self._titles] + [
            [str(own.tree), own.degree, str(own.symmetry_factor), *map(_plain, own.upsilon), str(own.constant)]
            for own in self._rows
        ]
        widths = [max(map(len, column)) for column in zip(*cells)]
        table = ["  ".join(map(str.ljust, line, widths)).rstrip() for line in cells]
        equations = [
            f"{left} = {' + '.join(map(_plain, terms))}".replace("+ -", "- ") for left, terms in self._equations
        ]
        return "\n".join([*table, "", *equations])

    def picture(self) -> Picture:
        """With the trees drawn."""
        check_size(sum(len(own.tree) for own in self._rows))
        cells = [[row([text_words(title)]) for title in self._titles]] + [
            [
                tree_scene(outline_of(own.tree)),
                *(row([_words(x)]) for x in (own.degree, own.symmetry_factor, *own.upsilon, own.constant)),
            ]
            for own in self._rows
        ]
        widths = [max(cell.width for cell in column) + 24 for column in zip(*cells)]
        lines = [Scene() for _ in cells]
        for line, own in zip(lines, cells):
            for column, cell in enumerate(own):
                line.place(cell, sum(widths[:column]))
        for left, terms in self._equations:
            scenes = [row([_words(left), Words("=", "=")]), *(row([_words(x, n > 0)]) for n, x in enumerate(terms))]
            lines.append(wrapped(scenes, max(sum(widths), _PICTURE_WIDTH)))
        return Picture(wrapped(lines, 0))

    def latex(self) -> str:
        """For a document that loads amsmath, longtable and tikz."""
        titles = list(self._titles)
        titles[3:-1] = (rf"$\Upsilon_{{{latex_formula(sympy.Symbol(name))}}}$" for name in self._spde.unknowns)
        lines = [rf"\begin{{longtable}}{{{'c' * len(titles)}}}", " & ".join(titles) + r" \\ \hline"]
        for own in self._rows:
            formulas = (f"${_words(x).latex}$" for x in (own.degree, own.symmetry_factor, *own.upsilon, own.constant))
            lines.append(" & ".join([inline_tikz(tree_scene(outline_of(own.tree))), *formulas]) + r" \\[3pt]")
        lines += [r"\end{longtable}", r"\begingroup\allowdisplaybreaks", r"\begin{align*}"]
        rows = []
        for left, terms in self._equations:
            texts = [_words(term, place > 0).latex for place, term in enumerate(terms)]
            parts = [" ".join(texts[i : i + _TERMS_IN_A_LINE]) for i in range(0, len(texts), _TERMS_IN_A_LINE)]
            rows += [f"{latex_formula(left)} &= {parts[0]}", *(rf"&\quad {part}" for part in parts[1:])]
        return "\n".join([*lines, " \\\\\n".join(rows), r"\end{align*}", r"\endgroup"])


def _with_primes(formula: sympy.Expr) -> sympy.Expr:
    """f′′(u) in place of SymPy's Derivative, for a function of one variable."""

    def primed(derivative: sympy.Derivative) -> sympy.Expr:
        function = derivative.expr
        if len(function.args) != 1:
            return derivative
        return sympy.Function(function.name + "'" * derivative.derivative_count)(*function.args)

    return formula.replace(lambda part: isinstance(part, sympy.Derivative), primed)


def _plain(formula: sympy.Expr) -> str:
    return str(_with_primes(formula)).replace("**", "^")


def _typeset(text: str) -> str:
    text = re.sub(r"\^[0-9]+", lambda power: power[0][1:].translate(str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹")), text)
    text = re.sub(r"(?<=\b[cCK])[0-9]+", lambda index: index[0].translate(SUBSCRIPTS), text)
    return re.sub(r"\bxi(?![a-z])", "ξ", text).replace("*", " ").replace("-", "−").replace("'", "′")


def _words(value: object, is_added: bool = False) -> Words:
    if isinstance(value, str):
        return Words(value.replace("-", "−"), value.replace("κ", r"\kappa"))
    formula = _with_primes(sympy.S(value))
    if not is_added:
        return Words(_typeset(_plain(formula)), latex_formula(formula))
    is_negative = formula.could_extract_minus_sign()
    size = _words(-formula if is_negative else formula)
    if formula.is_Add:
        size = Words(f"({size.plain})", rf"\left({size.latex}\right)")
    return Words(f"− {size.plain}", f"- {size.latex}") if is_negative else Words(f"+ {size.plain}", f"+ {size.latex}")
