"""The algebra of regularity structures: recentring, renormalisation and grafting, on the trees of an SPDE."""

from ._structure import RegularityStructure
from ._symbols import Symmetries, TreeSymbol

__all__ = ["RegularityStructure", "Symmetries", "TreeSymbol"]
