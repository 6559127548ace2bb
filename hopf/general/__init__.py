"""What all Hopf algebras share, whatever their basis: verbs, elements, forms, linear maps and linear algebra."""

from ._algebra import DualAlgebra, HopfAlgebra, algebras_alive
from ._characters import Character, InfinitesimalCharacter
from ._coefficient_text import is_huge_power
from ._definition import Definition, Fingerprint, fingerprint_of, name_of
from ._element import Element, adopted
from ._forms import LinearForm
from ._linear_algebra import coordinates, image, in_one_space, kernel, matrix, rank
from ._linear_map import LinearMap
from ._measured import Measured, Source, is_zero, last_place, measured, rounding_error
from ._pairing import pairing
from ._pickling import pickled_with_lambdas
from ._projectors import pole_part
from ._recipes import derivation
from ._span import NotInAlgebra, Span
from ._structure import Structure
from ._sum_text import SumReader
from ._values import is_nothing

__all__ = [
    "Character",
    "Definition",
    "DualAlgebra",
    "Element",
    "Fingerprint",
    "HopfAlgebra",
    "InfinitesimalCharacter",
    "LinearForm",
    "LinearMap",
    "Measured",
    "NotInAlgebra",
    "Source",
    "Span",
    "Structure",
    "SumReader",
    "adopted",
    "algebras_alive",
    "coordinates",
    "derivation",
    "fingerprint_of",
    "image",
    "in_one_space",
    "is_huge_power",
    "is_nothing",
    "is_zero",
    "kernel",
    "last_place",
    "matrix",
    "measured",
    "name_of",
    "pairing",
    "pickled_with_lambdas",
    "pole_part",
    "rank",
    "rounding_error",
]
