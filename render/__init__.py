"""Pictures, LaTeX and plots."""

from ._latex import latex_scheme, latex_table
from ._picture import Picture, draw, draw_map
from ._plots import plot_convergence, plot_invariant, plot_solution
from ._renormalisation import Renormalisation
from ._terminal import unicode_tree

__all__ = [
    "Picture",
    "Renormalisation",
    "draw",
    "draw_map",
    "latex_scheme",
    "latex_table",
    "plot_convergence",
    "plot_invariant",
    "plot_solution",
    "unicode_tree",
]
