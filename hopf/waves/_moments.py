"""E|u_k(t)|² for Gaussian data, as the sum over paired trees."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from itertools import product
from typing import Any, NamedTuple

import sympy

from forests import DomainError, Equation, InputError, PairedTree, paired_trees
from forests.duhamel import exact_coupling, real_fields
from forests.equations import as_equation
from forests.expressions import DIGITS
from forests.support import count_work, metered, warn, whole_number
from forests.trees import label_of
from hopf.series import expanded

from ._branches import Branch, Vector, conjugate, rate
from ._modes import as_real, as_vector, check_allowed, dimension_of
from ._monomials import component_number
from ._pairs import Term, term_of
from ._series import duhamel_series

_WORK_PER_ASSIGNMENT = 3
_WORK_PER_TERM = 40


class Request(NamedTuple):
    equation: Equation
    scheme: Any  # None for the exact flow.
    terms: list[Term]
    real: list[int]  # The numbers of the real fields.


def _by_field(equation: Equation, variances: Any) -> dict[int, Any]:
    system = equation.system
    if isinstance(variances, Mapping) and variances and all(isinstance(key, str) for key in variances):
        found = {component_number(system, name): own for name, own in variances.items()}
    else:
        found = {component_number(system, None): variances}
    if len(found) < len(system.components):
        raise InputError("give the variances of each field and given function under its name; {} makes one zero")
    return found


def _exact_variances(own: Any, real: bool) -> dict[Vector, sympy.Expr]:
    if not isinstance(own, Mapping):
        raise InputError("the variances of all fields are dictionaries from frequencies, or all are arrays")
    found = {as_vector(k): as_real("a variance", n) for k, n in own.items()}
    if any(n.is_negative for n in found.values()) or not all(sympy.S(x).is_number for k in found for x in k):
        raise InputError("a variance is not negative, and its frequency is a number or a tuple of numbers")
    for k, n in list(found.items()) if real else ():
        if found.setdefault(tuple(-x for x in k), n) != n:
            raise InputError(f"a real field has one variance at k and at −k, unlike that at {k}")
    return {k: n for k, n in found.items() if n != 0}


def _assignments(term: Term, variances: Mapping[int, Mapping[Vector, Any]], k: Vector) -> Iterator[dict[str, Vector]]:
    """The frequencies of the pairs for which the root has k."""
    count_work(_WORK_PER_ASSIGNMENT * math.prod(len(variances[term.fields[name]]) for name in term.free))
    for chosen in product(*(variances[term.fields[name]] for name in term.free)):
        vectors = dict(zip(term.free, chosen))
        rest = tuple(
            x - sum(c * vectors[name][axis] for name, c in term.root if name in vectors) for axis, x in enumerate(k)
        )
        if term.bound is None:
            yield from [] if any(rest) else [vectors]
        elif (last := tuple(dict(term.root)[term.bound] * x for x in rest)) in variances[term.fields[term.bound]]:
            yield {**vectors, term.bound: last}


def _exact_moment(
    request: Request, variances: Mapping[int, Mapping[Vector, Any]], k: Vector, time: sympy.Expr
) -> sympy.Expr:
    equation, system = request.equation, request.equation.system
    dimension = dimension_of(equation, [k, *(own for by_mode in variances.values() for own in by_mode)])
    for number, by_mode in variances.items():
        for frequency in by_mode:
            check_allowed(system, number, frequency)
    series, total = duhamel_series(request.scheme or equation, time), []
    for term in request.terms:
        for vectors in _assignments(term, variances, k):
            count_work(_WORK_PER_TERM)
            left, right = (
                series.on_branch(Branch.of(tree, system, vectors, dimension))
                * exact_coupling(tree, equation, vectors, dimension)
                for tree in term.trees
            )
            own = rate(system, term.slot, k)
            damping = sympy.exp(sympy.I * time * (own - conjugate(own)))
            weights = (variances[term.fields[name]][vector] for name, vector in vectors.items())
            total.append(sympy.Mul(term.count, damping, left, conjugate(right), *weights))
    return sympy.Add(*total)


def _with_cosines(value: sympy.Expr) -> sympy.Expr:
    """The sum is real, and so shows no i."""
    turns = {own: sympy.expand(own.exp / sympy.I) for own in value.atoms(sympy.exp) if own.exp.has(sympy.I)}
    as_waves = {own: sympy.cos(x) + sympy.I * sympy.sin(x) for own, x in turns.items() if not x.has(sympy.I)}
    return expanded(value.xreplace(as_waves))


def _terms(equation: Equation, field: str | None, integrals: int, real: bool) -> list[Term]:
    root = component_number(equation.system, field)
    listed: list[PairedTree] = [own for n in range(integrals, -1, -1) for own in paired_trees(equation, n, real)]
    return [term_of(own, equation) for own in listed if equation.system.component_of(label_of(own.left).kind) == root]


def _moment(request: Request, variances: Mapping[int, Any], k: Any, t: Any) -> Any:
    if not any(isinstance(of_field, Mapping) for of_field in variances.values()):
        from ._spectra import spectrum  # It imports NumPy, which the exact algebra does without.

        return spectrum(request.equation, request.scheme, request.terms, variances, k, t, request.real)
    if k is None:
        raise DomainError("k=None is for an array of variances; for a dictionary, name the mode")
    exact = {number: _exact_variances(of_field, number in request.real) for number, of_field in variances.items()}
    return _exact_moment(request, exact, as_vector(k), as_real("a time", t))


def _is_negative(moment: Any) -> bool:
    if isinstance(moment, sympy.Expr):
        return bool(moment.is_number and DIGITS.number(moment).real < 0)
    return bool(moment.min() < 0)


def second_moment(
    equation_or_scheme: Any,
    variances: Any,
    k: Any,
    t: Any,
    integrals: int = 2,
    real: bool = False,
    field: str | None = None,
) -> Any:
    """``E|u_k(t)|²`` for independent, centred Gaussian Fourier coefficients, on the torus of side 2π.

    The sum is a truncated series, which holds for small variances or short times. A negative value gets a warning.

    :param equation_or_scheme: an equation, or a scheme, which takes one step of size t.
    :param variances: ``E|u_k(0)|²``. A dictionary from frequencies gives an exact result. An array, in the order of
        ``numpy.fft``, gives floats. A system has a dictionary of these by field. A given function such as V(x) is
        a real Gaussian field, with variances of its own.
    :param k: the mode. For an array it may be None, which gives all modes of the array.
    :param t: the time.
    :param integrals: the sum takes the paired trees with at most that many.
    :param real: whether the data is real. A dictionary then needs only one of k and −k.
    :param field: in a system, the one whose moment it is.

    >>> n = sympy.Symbol("n")
    >>> second_moment("i u_t + u_xx = |u|^2 u", {0: 1, 1: n}, 2, sympy.Symbol("t"))
    -n**2*cos(2*t) + n**2
    """
    scheme = equation_or_scheme if hasattr(equation_or_scheme, "weight") else None
    equation = scheme.equation if scheme else as_equation(equation_or_scheme)
    by_field = _by_field(equation, variances)
    with metered("work on the second moment"):
        terms = _terms(equation, field, whole_number("integrals", integrals, 0), real)
        moment = _moment(Request(equation, scheme, terms, real_fields(equation, real)), by_field, k, t)
    if isinstance(moment, sympy.Expr):  # Expanding has a budget of its own, as it costs as much again.
        moment = _with_cosines(expanded(moment))
    if _is_negative(moment):
        warn(
            f"the second moment is negative, so its series in the variances, cut at {integrals} integrals, is far "
            "from the truth. Take smaller variances or a shorter time"
        )
    return moment
