"""Multi-indices, of classical trees and of the trees of SPDEs."""

from ._multi_index import MultiIndex, as_multi_index, colours_in, multi_index, multi_indices

__all__ = ["MultiIndex", "as_multi_index", "colours_in", "multi_index", "multi_indices"]
