"""The symbols and special functions in which coefficients are written."""

import math
from functools import partial
from typing import Any

import mpmath
import numpy as np
import sympy

from forests import InputError, SchemeError
from forests.duhamel import TAU
from forests.expressions import Digits, Program, evaluated, indicator_of_zero, power_off_zero
from forests.support import count_work

tau = TAU
s = sympy.Symbol("s")
z = sympy.symbols("z0:32")
Z = sympy.Symbol("Z")  # The argument of a function of one phase.
_BLOCK = 1024  # Arguments whose series are summed together.


def phi_moment_values(q: int, argument: Any) -> np.ndarray:
    """∫₀¹ θ^q e^{θz} dθ: a series with falling terms near zero, and a recurrence where that is stable."""
    count_work(q * q)
    z = np.asarray(argument, dtype=complex)
    near = abs(z) < 0.4 * (q + 1) if q else abs(z) < 1e-100
    small, large, result = z[near], z[~near], np.empty_like(z)
    ratios = -1 / np.arange(q + 2, 3 * q + 17)
    series = np.empty_like(small)
    for start in range(0, len(small), _BLOCK):
        terms = np.multiply.outer(ratios, small[start : start + _BLOCK]).cumprod(axis=0)
        series[start : start + _BLOCK] = 1 + terms.sum(axis=0)
    result[near] = np.exp(small) * series / (q + 1)
    change = np.expm1(large)
    moment = change / large
    for j in range(1, q + 1):
        moment = (1 + change - j * moment) / large
    result[~near] = moment
    return result


def is_precise(number: object) -> bool:
    return isinstance(number, mpmath.mpf | mpmath.mpc)


class phi_moment(sympy.Function):
    """``phi_moment(q, z)`` is ∫₀¹ θ^q e^{θz} dθ, printed as φ₁ for q = 0 and as φ̃ with index q + 1 otherwise.

    The paper's φ₂ is ``phi_moment(1, z)``. It is not the φ₂ of exponential integrators.

    >>> phi_moment(1, 0), phi_moment(1, z[0]).rewrite(sympy.exp).expand()
    (1/2, exp(z0)/z0 - exp(z0)/z0**2 + z0**(-2))
    """

    nargs = 2

    @classmethod
    def eval(cls, q: Any, argument: Any) -> Any:
        if not isinstance(q, sympy.Expr) or not isinstance(argument, sympy.Expr):
            raise InputError(f"phi_moment takes numbers or SymPy expressions, not {q!r} and {argument!r}")
        if q.is_Float and q == sympy.Float(int(q)):  # sympy.nfloat makes a float of every number.
            return cls(int(q), argument)
        if not (q.is_Integer and q >= 0):
            raise InputError(f"the first argument of phi_moment is an integer of at least 0, not {q}")
        return 1 / (q + 1) if argument == 0 else None

    @staticmethod
    def on_arrays(q: float, argument: Any) -> np.ndarray:
        """:meta private:"""
        return phi_moment_values(int(q), argument)

    @staticmethod
    def on_digits(context: Any, q: Any, argument: Any) -> Any:
        """:meta private:"""
        return context.hyp1f1(q + 1, q + 2, argument) / (q + 1)

    @staticmethod
    def _imp_(q: int, argument: Any) -> Any:
        """What ``sympy.lambdify`` calls."""
        if is_precise(argument):
            return phi_moment.on_digits(mpmath.mp, q, argument)
        values = phi_moment_values(int(q), argument)
        return (values if np.iscomplexobj(argument) else values.real)[()]

    def fdiff(self, argindex: int = 2) -> sympy.Expr:
        return phi_moment(self.args[0] + 1, self.args[1])

    def _eval_rewrite_as_exp(self, q: Any, argument: Any, **hints: Any) -> sympy.Expr:
        count_work(int(q) ** 2)
        parts = [(-1) ** j * math.perm(int(q), j) / argument ** (j + 1) for j in range(q + 1)]
        return sympy.exp(argument) * sympy.Add(*parts) - parts[-1]

    def _eval_mpmath(self) -> tuple[Any, Any]:
        return partial(self.on_digits, mpmath.mp), self.args

    def _latex(self, printer: Any, exp: str | None = None) -> str:
        q, argument = self.args
        name = rf"\tilde\varphi_{{{q + 1}}}" if q else r"\varphi_{1}"
        return rf"{name}{f'^{{{exp}}}' if exp else ''}\left({printer._print(argument)}\right)"


def phi1(argument: sympy.Expr | complex) -> sympy.Expr:
    """φ₁(z) = (e^z − 1)/z.

    :param argument: z.

    >>> phi1(z[0])
    phi_moment(0, z0)
    """
    return phi_moment(0, argument)


class inverse(sympy.Function):
    """1/x, and 0 at x = 0, where a term with :class:`resonant` takes over.

    >>> inverse(2), inverse(0)
    (1/2, 0)
    """

    nargs = 1

    @classmethod
    def eval(cls, x: Any) -> Any:
        if x.is_zero is not None:
            return sympy.S.Zero if x.is_zero else 1 / x
        return -cls(-x) if x.could_extract_minus_sign() else None

    @staticmethod
    def _imp_(x: Any) -> Any:
        return power_off_zero(x, -1.0)

    def compiled(self, program: Program) -> int:
        """:meta private:"""
        return program.appended(partial(power_off_zero, exponent=-1), program.place_of_phase(self.args[0]))


class resonant(sympy.Function):
    """1 at x = 0, and 0 elsewhere.

    >>> resonant(0), resonant(2)
    (1, 0)
    """

    nargs = 1

    @classmethod
    def eval(cls, x: Any) -> Any:
        if x.is_zero is not None:
            return sympy.Integer(int(x.is_zero))
        return cls(-x) if x.could_extract_minus_sign() else None

    @staticmethod
    def _imp_(x: Any) -> Any:
        return 1.0 * (x == 0)

    def compiled(self, program: Program) -> int:
        """:meta private:"""
        return program.appended(indicator_of_zero, program.place_of_phase(self.args[0]))


class expm1(sympy.Function):
    """e^x − 1, kept whole so that it is evaluated without cancellation."""

    nargs = 1

    @classmethod
    def eval(cls, x: Any) -> Any:
        return sympy.S.Zero if x == 0 else None


class continued(sympy.Function):
    """``continued(f, x)`` is f at Z = x, with its limit at a removable singularity."""

    nargs = 2

    @property
    def free_symbols(self) -> set[sympy.Symbol]:
        return self.args[0].free_symbols - {Z} | self.args[1].free_symbols

    def compiled(self, program: Program) -> int:
        return program.appended(partial(_continued_values, self.args[0]), program.place_of(self.args[1]))


def _continued_values(function: sympy.Expr, argument: Any) -> np.ndarray:
    """A user's function in high precision, just beside each point, so that 0/0 gives its limit."""
    distinct, positions = np.unique(np.asarray(argument, dtype=complex), return_inverse=True)
    digits = Digits(400)
    step = digits.context.mpc(0, "1e-30")

    def at(point: Any) -> Any:
        return evaluated(function, {Z: point}, digits)

    if 0 in distinct and abs(at(step) - at(step / 1000)) > 1e-20 * (1 + abs(at(step))):
        raise SchemeError(f"the coefficient {function} has no limit at Z = 0")
    return np.array([complex(at(point + step)) for point in distinct.tolist()])[positions].reshape(np.shape(argument))
