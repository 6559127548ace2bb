"""Carrying algebras and forms, which are made of functions, to another process."""

import pickle
from collections.abc import Callable
from typing import Any


def pickled_with_lambdas(make: Callable[..., Any], *arguments: Any) -> tuple[Any, ...]:
    """For ``__reduce__``. Plain pickle cannot carry a lambda, which is what algebras and characters are made of."""
    import cloudpickle

    return _unpickled, (cloudpickle.dumps((make, arguments)),)


def _unpickled(content: bytes) -> Any:
    make, arguments = pickle.loads(content)
    return make(*arguments)
