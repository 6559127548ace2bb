"""An equation of the paper's class as text that reads back to the same equation."""

import sympy

from forests.expressions import Powers, conjugated, derivative_terms, times
from forests.support import signed_sum

from ._system import System


def normal_form_text(system: System) -> str:
    assert system.form is not None
    form, name = system.form, system.arrays[0]
    rates = [sympy.I * form.linear, *(sympy.I * term.coefficient * form.multiplier for term in form.monomials)]
    is_real = all(sympy.expand(conjugated(rate) - rate) == 0 for rate in rates)
    scale, time = (-sympy.I, f"{name}_t") if is_real else (1, f"i*{name}_t")
    left = [time, *(times(c, _derivative(name, powers)) for powers, c in derivative_terms(scale * form.linear))]
    unit = sympy.I**form.derivative_loss
    inner = signed_sum(times(sympy.expand(c * scale * unit), _monomial(name, n, m)) for n, m, c in form.monomials)
    if form.multiplier == 1:
        return f"{signed_sum(left)} = {inner}"
    right = (times(c, _derivative(f"({inner})", powers)) for powers, c in derivative_terms(form.multiplier / unit))
    return f"{signed_sum(left)} = {signed_sum(right)}"


def _monomial(name: str, plain: int, conjugate: int) -> str:
    factors = ((name, plain), (f"conj({name})", conjugate))
    return "*".join(base if power == 1 else f"{base}^{power}" for base, power in factors if power)


def _derivative(operand: str, powers: Powers) -> str:
    *along_axes, laplacians = powers
    letters = "".join(letter * count for letter, count in zip("xyz", along_axes))
    return "laplacian(" * laplacians + (f"{operand}_{letters}" if letters else operand) + ")" * laplacians
