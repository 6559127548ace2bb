import numpy as np
import pytest

import forests
import hopf
import steppers
from forests import Equation


def nested(opening, closing, depth, inside="|u|"):
    return f"i u_t + u_xx = {opening * depth}{inside}{closing * depth} u"


def test_thirty_nested_functions_print_save_and_run():
    equation, rate = Equation.parse(nested("sin(", ")", 30)), 0.8
    assert Equation.parse(str(equation)) == equation == hopf.from_json(hopf.to_json(equation))
    for _ in range(30):
        rate = np.sin(rate)
    found = steppers.solve(equation, np.full(8, 0.8 + 0j), 1, 20, "lawson-4", backend="numpy").u
    assert abs(found - 0.8 * np.exp(-1j * rate)).max() < 1e-8


def test_nested_derivatives_are_read():
    equation = Equation.parse(nested("(u*hilbert(", "))", 20, "u"))
    assert equation.system.degree == 22


@pytest.mark.parametrize(("opening", "closing"), [("|sin(", ")|^2"), ("tanh(", ")")])
def test_a_nesting_that_doubles_the_work_is_refused(opening, closing):
    with pytest.raises(forests.LimitError, match="nested"):
        Equation.parse(nested(opening, closing, 30))


def test_an_spde_that_overflows_the_stack_is_refused():
    with pytest.raises(forests.EquationError, match="nested too deeply"):
        forests.SPDE("u_t = Δu + ξ " + "sin(" * 400 + "u" + ")" * 400, 1)
