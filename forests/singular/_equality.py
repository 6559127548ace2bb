"""The equations that an SPDE gives as SymPy's."""

import sympy

from forests.support import HasLatex


class Equality(HasLatex, sympy.Equality):
    """A ``sympy.Eq`` whose LaTeX has f′(2u) in place of ``Subs``, and may break across lines.

    It has the name, the text and the hash of SymPy's own, and equals it. What SymPy computes from it is SymPy's own.
    """

    __slots__ = ()

    def __eq__(self, other: object) -> bool:
        return isinstance(other, sympy.Equality) and self.args == other.args

    __hash__ = sympy.Equality.__hash__

    @property
    def func(self) -> type[sympy.Equality]:
        return sympy.Equality
