"""How an algebra or a form, which are made of functions, is known again in another process."""

import pickle
import secrets
import sys
from collections.abc import Callable, Hashable
from functools import lru_cache
from typing import Any, NamedTuple


def pickled_with_lambdas(make: Callable[..., Any], *arguments: Any) -> tuple[Any, ...]:
    """For ``__reduce__``. Plain pickle cannot carry a lambda, which is what algebras and characters are made of."""
    import cloudpickle

    return _unpickled, (cloudpickle.dumps((make, arguments)),)


def _unpickled(content: bytes) -> Any:
    make, arguments = pickle.loads(content)
    return make(*arguments)


@lru_cache(maxsize=1024)
def identity_of(function: Any) -> str:
    """The name of a function in its module. Pickling copies a lambda, so that gets a random name instead."""
    module, name = sys.modules.get(getattr(function, "__module__", "")), getattr(function, "__qualname__", "")
    is_found = module is not None and module.__name__ != "__main__" and getattr(module, name, None) is function
    return f"{function.__module__}.{name}" if is_found else secrets.token_hex(8)


class Identity(NamedTuple):
    """Algebras are equal if all three are. Forms can be convolved if the maps are."""

    maps: Hashable
    grading: Hashable
    basis: Hashable
