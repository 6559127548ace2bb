"""Values as versioned JSON."""

from ._equation_json import equation_content, stored_equation
from ._storage import from_json, load, save, to_json

__all__ = ["equation_content", "from_json", "load", "save", "stored_equation", "to_json"]
