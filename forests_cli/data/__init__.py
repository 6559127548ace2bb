"""Initial data from files. All in a file is used, or named as left out, and a file with two readings is refused."""

from ._files import FileData, read_data, symbol_on_grid
from ._request import FileOptions, Wanted

__all__ = ["FileData", "FileOptions", "Wanted", "read_data", "symbol_on_grid"]
