"""The shape that all Hopf algebras share: their verbs, the test of their axioms, and the linear forms on them."""

from ._algebra import HopfAlgebra, algebra
from ._axioms import Counterexample, check_axioms
from ._forms import Character, InfinitesimalCharacter, LinearForm, derivation, is_on_trees
from ._maps import check_comodule, check_morphism
from ._measured import Measured, Source, is_zero, last_place, measured, rounding_error
from ._single_cuts import as_ratio, check_subtree_count
from ._structure import pickled_with_lambdas

__all__ = [
    "Character",
    "Counterexample",
    "HopfAlgebra",
    "InfinitesimalCharacter",
    "LinearForm",
    "Measured",
    "Source",
    "algebra",
    "as_ratio",
    "check_axioms",
    "check_comodule",
    "check_morphism",
    "check_subtree_count",
    "derivation",
    "is_on_trees",
    "is_zero",
    "last_place",
    "measured",
    "pickled_with_lambdas",
    "rounding_error",
]
