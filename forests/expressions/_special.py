"""SymPy functions for an unknown inside a pointwise formula, a gradient, and a symbol whose values the user gives."""

from typing import Any

import sympy

from forests.support import InputError

SYMBOLS_GIVEN = sympy.Symbol("given symbols")  # A program's variable: it holds a function for the name of each.


class unknown_field(sympy.Function):
    """``unknown_field(n, symbol)`` is array n of the data under that multiplier."""

    nargs = 2
    is_number = False


class gradient_of(sympy.Function):
    """As an argument of an undefined function, it stands for the derivatives along all axes."""

    nargs = 1


class given_symbol(sympy.Function):
    """A real function of the wave numbers, such as ω(k). Its first argument spells its name, as an integer."""

    is_number = False

    @staticmethod
    def named(name: str, *wave_numbers: sympy.Symbol) -> sympy.Expr:
        return given_symbol(int.from_bytes(name.encode()), *wave_numbers)

    @property
    def own_name(self) -> str:
        return int(self.args[0]).to_bytes((int(self.args[0]).bit_length() + 7) // 8).decode()

    def _eval_is_extended_real(self) -> bool:
        return True

    def _sympystr(self, printer: Any) -> str:
        return f"{self.own_name}({', '.join(map(printer.doprint, self.args[1:]))})"

    def _latex(self, printer: Any) -> str:
        return printer.doprint(sympy.Function(self.own_name)(*self.args[1:]))

    def compiled(self, program: Any) -> int:
        places = list(map(program.place_of, self.args[1:]))
        if not program.is_on_arrays:  # It stands for any function.
            general = program.arithmetic.function(sympy.Function(self.own_name, real=True))
            return program.appended(general, *places)

        def values(functions: Any, *wave_numbers: Any) -> Any:
            if functions is SYMBOLS_GIVEN or self.own_name not in functions:
                raise InputError(f"this needs the values of the symbol {self.own_name}, which only a run is given")
            return functions[self.own_name](*wave_numbers)

        return program.appended(values, program.place_of(SYMBOLS_GIVEN), *places)


def with_ones_for_given(symbol: sympy.Expr) -> sympy.Expr:
    """For what must be said of a symbol before its values are known."""
    return symbol.replace(given_symbol, lambda *_: sympy.S.One)
