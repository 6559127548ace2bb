"""Equations, with the named ones. Each is a first-order ``system``, which has a ``form`` in the paper's class."""

from ._catalogue import (
    NAMED_EQUATIONS,
    bbm,
    benjamin_ono,
    derivative_nls,
    fractional_nls,
    good_boussinesq,
    gross_pitaevskii,
    kdv,
    kdv_burgers,
    klein_gordon,
    kp,
    manakov,
    nls,
    zakharov,
)
from ._equation import Equation, EquationLike, as_equation, form_of, on_a_line, stored_text_equation
from ._forces import Force, Places, Slot
from ._form import NormalForm
from ._system import Law, System

__all__ = [
    "NAMED_EQUATIONS",
    "Equation",
    "EquationLike",
    "Force",
    "Law",
    "NormalForm",
    "Places",
    "Slot",
    "System",
    "as_equation",
    "bbm",
    "benjamin_ono",
    "derivative_nls",
    "form_of",
    "fractional_nls",
    "good_boussinesq",
    "gross_pitaevskii",
    "kdv",
    "kdv_burgers",
    "klein_gordon",
    "kp",
    "manakov",
    "nls",
    "on_a_line",
    "stored_text_equation",
    "zakharov",
]
