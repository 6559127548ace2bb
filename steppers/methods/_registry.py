"""Every method by its name."""

from collections.abc import Callable
from typing import TypeAlias

from forests import Equation, InputError, SchemeError
from forests.equations import on_a_line
from forests.support import unknown_name
from hopf import Scheme
from hopf.integrators.schemes import SCHEME_NAMES, is_scheme_name

from ._exponential import Exponential
from ._method import Method
from ._pointwise import PointwiseRungeKutta
from ._schemes import SchemeMethod, SummedScheme, bruned_schratz, of_named_scheme
from ._splittings import SPLITTINGS, Splitting

MethodLike: TypeAlias = Scheme | str
AUTO = "auto"
_METHODS: dict[str, Callable[[str, Equation], Method]] = {
    **dict.fromkeys(SCHEME_NAMES, of_named_scheme),
    "bruned-schratz": bruned_schratz,
    **dict.fromkeys(SPLITTINGS, Splitting.named),
    "etd-4": Exponential,
}


def checked_method(method: object, equation: Equation) -> MethodLike:
    """None is the default for the equation. An integrating factor would lose accuracy to strong viscosity."""
    system = equation.system
    if method is None:
        if system.form is not None:
            return "midpoint-2"
        return "etd-4" if system.is_viscous or system.is_antiviscous else "resonant-4"
    if isinstance(method, str) and method == AUTO:
        raise InputError("the method 'auto' is chosen from the data, so it is for solve alone")
    if isinstance(method, Scheme):
        if method.equation != equation:
            raise SchemeError(f"{method.name} is a scheme for {method.equation}, not for {equation}")
    elif not isinstance(method, str) or not (method in _METHODS or is_scheme_name(method)):
        raise InputError(unknown_name("method", method, _METHODS) + ", or a hopf.Scheme")
    return method


def method_for(given: MethodLike, equation: Equation, is_summed: bool) -> Method:
    """``is_summed`` asks for the direct sum, which only a plain forest formula has."""
    if isinstance(given, Scheme):
        method: Method = SchemeMethod(given.name, equation, given, is_named=False)
    elif equation.system.is_pointwise and is_scheme_name(given):
        method = PointwiseRungeKutta.named(given, equation)
    else:
        method = _METHODS.get(given, of_named_scheme)(given, equation)
    return SummedScheme(**vars(method)) if is_summed and type(method) is SchemeMethod else method


def method_on_grid(method: object, equation: Equation, dimension: int, is_summed: bool) -> Method:
    given = checked_method(method, equation)
    return method_for(given, on_a_line(equation) if dimension == 1 and isinstance(given, str) else equation, is_summed)
