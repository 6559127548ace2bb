"""Pictures, LaTeX and plots."""

from ._hooks import portable_latex
from ._picture import Picture, draw, draw_map
from ._plots import plot_convergence, plot_invariant, plot_solution
from ._renormalisation import Renormalisation
from ._schemes import latex_scheme, latex_table
from ._terminal import unicode_tree
from .diagrams import Style
from .formats import latex_preamble

__all__ = [
    "Picture",
    "Renormalisation",
    "Style",
    "draw",
    "draw_map",
    "latex_preamble",
    "latex_scheme",
    "latex_table",
    "plot_convergence",
    "plot_invariant",
    "plot_solution",
    "portable_latex",
    "unicode_tree",
]
