"""A scheme as JSON. Version 2 added the stages, and a χ that reads one. Version 4 added the rounding."""

import math
from dataclasses import replace
from typing import Any

import sympy

from forests import FileFormatError, Tree
from forests.support import one_of, whole_number
from hopf.integrators.schemes import RUNGE_KUTTA, Origin, Scheme, scheme_of
from hopf.integrators.tables import Rounding, Stage, Table

from ._equation_json import equation_content, stored_equation
from ._expression_json import decode, encode


def _rows(table: Table) -> list[dict[str, Any]]:
    return [
        {
            "tree": str(row.tree),
            "cuts": row.cuts,
            "a": [*map(encode, row.a)],
            "chi": [{"stage": chi.index} if isinstance(chi, Stage) else encode(chi) for chi in row.chi],
            "b": encode(b),
        }
        for row, b in table.items()
    ]


def scheme_content(scheme: Scheme) -> dict[str, Any]:
    formula, origin = scheme.formula, scheme.origin
    return {
        "type": "scheme",
        "name": scheme.name,
        "equation": equation_content(scheme.equation),
        "derived": origin and origin._asdict(),
        **({"rounding": formula.rounding._asdict()} if formula.rounding else {}),
        "rows": _rows(formula.table),
        "stages": [{"base": encode(stage.base), "rows": _rows(stage.table)} for stage in formula.stages],
    }


def _coefficients(rows: list[dict[str, Any]]) -> dict[Any, sympy.Expr]:
    table = {}
    for row in rows:
        tree = Tree.parse(row["tree"])
        cuts = tuple(edge for edge, cut in zip(tree.integral_edges, row["cuts"], strict=True) if cut)
        chi = tuple(Stage(x["stage"]) if isinstance(x, dict) else decode(x) for x in row["chi"])
        table[tuple(map(decode, row["a"])), chi, tree, cuts] = decode(row["b"])
    return table


def _origin(derived: dict[str, Any]) -> Origin:
    regularity = None if derived["regularity"] is None else whole_number("regularity", derived["regularity"], 0)
    iteration = one_of("iteration", derived["iteration"], ("midpoint", "explicit", RUNGE_KUTTA))
    return Origin(whole_number("order", derived["order"], 1), regularity, iteration)


def _rounding(stored: dict[str, Any]) -> Rounding:
    tolerance, verdicts = stored["tolerance"], (stored["is_symmetric"], stored["is_symplectic"])
    if not (isinstance(tolerance, float) and 0 < tolerance < math.inf):
        raise FileFormatError(f"the tolerance of a scheme's tableau is a positive number, not {tolerance!r}")
    if not all(isinstance(verdict, bool | None) for verdict in verdicts):
        raise FileFormatError(f"the verdicts on a scheme's tableau are true, false or null, not {verdicts!r}")
    return Rounding(tolerance, whole_number("order", stored["order"], 1), *verdicts)


def stored_scheme(data: dict[str, Any]) -> Scheme:
    stored_stages = data["stages"] if data["version"] > 1 else []
    stages = [(decode(stage["base"]), _coefficients(stage["rows"])) for stage in stored_stages]
    checked = Scheme(stored_equation(data["equation"]), _coefficients(data["rows"]), data["name"], stages)
    formula = replace(checked.formula, rounding=_rounding(data["rounding"]) if "rounding" in data else None)
    return scheme_of(formula, checked.name, data["derived"] and _origin(data["derived"]))
