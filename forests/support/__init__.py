"""What every other folder leans on: errors, limits, files, walks without recursion, and what the parsers share."""

from ._collector import making_many_trees
from ._display import Displayable, HasLatex
from ._errors import (
    DomainError,
    EquationError,
    FileFormatError,
    ForestsError,
    InputError,
    LimitError,
    MissingDependencyError,
    ParseError,
    SchemeError,
    TreeError,
    UndecidedError,
    abridged,
    one_of,
    printable,
    syntax_error,
    unknown_name,
    warn,
    whole_number,
)
from ._files import PathLike, as_path, check_writable, read_bytes, write_atomically
from ._floats import fraction_meant_by
from ._frozen_graph import Attributes, FrozenGraph
from ._frozen_mapping import FrozenMapping
from ._interning import InternTable
from ._limits import check_limit, count_work, limit, limits, metered
from ._multisets import count_multisets, multichoose, multisets
from ._parsing import cleaned, parse, parser_for
from ._progress import checked_executor, progress_bar
from ._text import outside_brackets, signed_sum, split_outside_brackets
from ._walk import bottom_up, fold, preorder

__all__ = [
    "Attributes",
    "Displayable",
    "DomainError",
    "EquationError",
    "FileFormatError",
    "ForestsError",
    "FrozenGraph",
    "FrozenMapping",
    "HasLatex",
    "InputError",
    "InternTable",
    "LimitError",
    "MissingDependencyError",
    "ParseError",
    "PathLike",
    "SchemeError",
    "TreeError",
    "UndecidedError",
    "abridged",
    "as_path",
    "bottom_up",
    "check_limit",
    "check_writable",
    "checked_executor",
    "cleaned",
    "count_multisets",
    "count_work",
    "fold",
    "fraction_meant_by",
    "limit",
    "limits",
    "making_many_trees",
    "metered",
    "multichoose",
    "multisets",
    "one_of",
    "outside_brackets",
    "parse",
    "parser_for",
    "preorder",
    "printable",
    "progress_bar",
    "read_bytes",
    "signed_sum",
    "split_outside_brackets",
    "syntax_error",
    "unknown_name",
    "warn",
    "whole_number",
    "write_atomically",
]
