"""The text of an equation, read into expressions. What has two readings is refused, with both.

typed text → markup and remarks taken out → one stretch for each equation → tokens → phrases with their values
"""

from ._reading import read_equations, read_formula
from ._stochastic import read_stochastic_equations

__all__ = ["read_equations", "read_formula", "read_stochastic_equations"]
