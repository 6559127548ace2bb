"""What all Hopf algebras share, whatever their basis: verbs, elements, linear forms and the tests of axioms."""

from ._algebra import HopfAlgebra, algebras_alive
from ._axioms import Counterexample, HasAlgebra, check_axioms
from ._coefficient_text import is_huge_power
from ._definition import Definition, Fingerprint, fingerprint_of
from ._element import Element, adopted
from ._forms import Character, InfinitesimalCharacter, LinearForm
from ._maps import check_comodule, check_morphism
from ._measured import Measured, Source, is_zero, last_place, measured, rounding_error
from ._pairing import pairing
from ._pickling import pickled_with_lambdas
from ._recipes import derivation
from ._span import NotInAlgebra
from ._structure import Structure

__all__ = [
    "Character",
    "Counterexample",
    "Definition",
    "Element",
    "Fingerprint",
    "HasAlgebra",
    "HopfAlgebra",
    "InfinitesimalCharacter",
    "LinearForm",
    "Measured",
    "NotInAlgebra",
    "Source",
    "Structure",
    "adopted",
    "algebras_alive",
    "check_axioms",
    "check_comodule",
    "check_morphism",
    "derivation",
    "fingerprint_of",
    "is_huge_power",
    "is_zero",
    "last_place",
    "measured",
    "pairing",
    "pickled_with_lambdas",
    "rounding_error",
]
