"""Series on Duhamel's trees: flows and schemes, normal forms, modified equations and second moments."""

from ._collisions import CollisionTerm, collision_term
from ._moments import second_moment
from ._normal_form import NormalForm, normal_form
from ._series import DuhamelField, DuhamelSeries, duhamel_series

__all__ = [
    "CollisionTerm",
    "DuhamelField",
    "DuhamelSeries",
    "NormalForm",
    "collision_term",
    "duhamel_series",
    "normal_form",
    "second_moment",
]
