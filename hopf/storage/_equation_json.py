"""An equation as JSON: the terms of each law, so that no later reader of text can change its meaning."""

from functools import partial
from typing import Any

from forests import Equation
from forests.equations import Force, Law, Slot, System, stored_text_equation
from forests.expressions import Coordinates
from forests.support import whole_number

from ._expression_json import decode, encode

_as_it_stood = partial(decode, evaluates=False)
_SYMBOLS = ("linear", "inertia", "friction")


def _force_content(force: Force) -> dict[str, Any]:
    return {
        "coefficient": encode(force.coefficient),
        "factors": force.slots,
        "multipliers": [[sorted(places), encode(symbol)] for places, symbol in force.multipliers],
    }


def equation_content(equation: Equation) -> dict[str, Any]:
    system = equation.system
    laws = [
        {
            "unknown": law.name,
            "order": law.order,
            **{name: encode(getattr(law, name)) for name in _SYMBOLS},
            "terms": list(map(_force_content, law.forces)),
        }
        for law in system.laws
    ]
    return {"text": system.text, **system.coordinates._asdict(), "laws": laws, "given": [*map(encode, system.given)]}


def _stored_force(data: dict[str, Any], fields: range) -> Force:
    slots = tuple(Slot(fields.index(number), bool(conjugate)) for number, conjugate in data["factors"])
    places = range(len(slots))
    multipliers = ((frozenset(map(places.index, own)), _as_it_stood(symbol)) for own, symbol in data["multipliers"])
    return Force(_as_it_stood(data["coefficient"]), slots, tuple(multipliers))


def stored_equation(data: dict[str, Any] | str) -> Equation:
    """Versions 1 and 2 held text alone."""
    if isinstance(data, str):
        return stored_text_equation(data)
    orders = [whole_number("order", law["order"], 1) for law in data["laws"]]
    if not orders or max(orders) > 2:
        raise ValueError("an equation needs laws of first or second order")
    fields = range(sum(orders) + len(data["given"]))
    laws = tuple(
        Law(
            str(law["unknown"]),
            order,
            forces=tuple(_stored_force(term, fields) for term in law["terms"]),
            **{name: _as_it_stood(law[name]) for name in _SYMBOLS},
        )
        for law, order in zip(data["laws"], orders)
    )
    coordinates = Coordinates(str(data["evolution"]), tuple(map(str, data["axes"])))
    return Equation(System(laws, tuple(map(_as_it_stood, data["given"])), coordinates, str(data["text"])))
