"""The table of an SPDE's negative trees with its renormalised equation: as text, as a picture, and as LaTeX."""

import re
from collections.abc import Mapping
from itertools import chain, count
from typing import NamedTuple

import sympy
from sympy.core.function import AppliedUndef

from forests import SPDE, Degree, Tree
from forests.expressions import sympy_name
from forests.singular import AXIS_NAMES
from hopf import RegularityStructure
from hopf.renormalisation import Symmetries

from ._picture import WIDTH, Picture
from .diagrams import EQUALS, Block, Line, Style, Table, formula_terms, joined, line_of
from .formats import macro_definitions
from .formulas import LatexOptions, formula_as_text, latex_formula, latex_term, latex_text


class _Row(NamedTuple):
    tree: Tree
    degree: Degree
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
                spde.degree(tree),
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

    def __repr__(self) -> str:
        return self.text()

    def _repr_svg_(self) -> str:
        return self.picture().svg()

    def text(self) -> str:
        """For a terminal."""
        titles = ["tree", "degree", "S", *(f"Υ for {name}" for name in self._spde.unknowns), "constant"]
        cells = [titles] + [
            [
                str(own.tree),
                str(own.degree),
                str(own.symmetry_factor),
                *map(formula_as_text, own.upsilon),
                str(own.constant),
            ]
            for own in self._rows
        ]
        widths = [max(map(len, column)) for column in zip(*cells)]
        table = ["  ".join(map(str.ljust, line, widths)).rstrip() for line in cells]
        equations = [
            f"{left} = {' + '.join(map(formula_as_text, terms))}".replace("+ -", "- ")
            for left, terms in self._equations
        ]
        return "\n".join([*table, "", *equations])

    def _line(self, *summands: sympy.Expr) -> Line:
        """A sum in this order, with ∂_x u for each derivative of an unknown."""
        options = LatexOptions(settings={"symbol_names": _derivative_names(self._spde, sympy.Tuple(*summands))})
        terms = chain(*(formula_terms(x, is_first=not place) for place, x in enumerate(summands)))
        return [[latex_term(x, options) if isinstance(x, sympy.Expr) else x for x in term] for term in terms]

    def _table(self) -> Table:
        """In a system, a tree has one row for each equation in which it stands."""
        names = [latex_formula(sympy.Symbol(sympy_name(name))) for name in self._spde.unknowns]
        titles = [latex_text("tree"), latex_text("degree"), "S", r"\Upsilon", latex_text("constant")]
        rows: list[list[Line]] = [[[[title]] for title in titles]]
        for row in self._rows:
            upsilons = [
                joined([[rf"\Upsilon_{{{name}}}"]], EQUALS, self._line(upsilon)) if names[1:] else self._line(upsilon)
                for name, upsilon in zip(names, row.upsilon)
                if upsilon != 0
            ]
            facts: list[Line] = [line_of(row.tree, 1), [[sympy.latex(row.degree)]], [[str(row.symmetry_factor)]]]
            rows.append([*facts, upsilons[0], self._line(row.constant)])
            rows += [[[], [], [], upsilon, []] for upsilon in upsilons[1:]]
        return Table(rows, widest=3, has_titles=True)

    def _blocks(self) -> list[Block]:
        equations = (joined(self._line(left), EQUALS, self._line(*terms)) for left, terms in self._equations)
        return [self._table(), *equations]

    def picture(self, style: Style | None = None) -> Picture:
        """The table with its trees drawn, and the equation below it.

        :param style: how the noises and the kernels look; by default, as in the style in use.
        """
        return Picture(self._blocks(), WIDTH, style)

    def latex(self, style: Style | None = None) -> str:
        """The table and the equation, for a document that loads amsmath, longtable and tikz.

        The macros of :func:`latex_preamble` come first. ``picture().latex()`` is the same without them.

        :param style: as for :meth:`picture`.
        """
        return f"{macro_definitions()}\n{self.picture(style).latex()}"


def _derivative_names(spde: SPDE, formula: sympy.Basic) -> Mapping[sympy.Symbol, str]:
    """The LaTeX of the symbols u_t, u_xx, … in a formula. No constant of an SPDE can have such a name."""
    names, unknowns = {}, set(map(sympy_name, spde.unknowns))
    for symbol in formula.free_symbols:
        unknown, _, axes = symbol.name.rpartition("_")
        if unknown in unknowns and set(axes) <= set(AXIS_NAMES) and symbol.name not in unknowns:
            powers = (
                rf"\partial_{axis}" + f"^{{{axes.count(axis)}}}" * (axes.count(axis) > 1)
                for axis in dict.fromkeys(axes)
            )
            names[symbol] = f"{''.join(powers)} {latex_formula(sympy.Symbol(unknown))}"
    return names
