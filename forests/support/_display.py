"""The hooks of SymPy and of notebooks: the one place where a lower layer calls ``render``."""

from typing import Any


class HasLatex:
    """A value that ``sympy.latex`` writes as ``render`` does."""

    __slots__ = ()

    def _latex(self, printer: Any) -> str:
        from render._hooks import latex_for_sympy

        return latex_for_sympy(self, printer)


class Displayable(HasLatex):
    """A value that also shows itself in a notebook."""

    __slots__ = ()

    def _repr_mimebundle_(self, include: object = None, exclude: object = None) -> dict[str, str]:
        from render._hooks import mime_bundle

        return mime_bundle(self)
