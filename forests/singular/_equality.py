"""The equations that an SPDE gives as SymPy's."""

import sympy

from forests.support import HasLatex


class Equality(HasLatex, sympy.Equality):
    """A ``sympy.Eq`` whose LaTeX has f′(2u) in place of ``Subs``, and may break across lines.

    In all else it is SymPy's own: it has the same name, text and hash, and equals it.
    """

    __slots__ = ()

    def __eq__(self, other: object) -> bool:
        return isinstance(other, sympy.Equality) and self.args == other.args

    __hash__ = sympy.Equality.__hash__

    @property
    def negated(self) -> sympy.Basic:
        return sympy.Ne(*self.args, evaluate=False)
