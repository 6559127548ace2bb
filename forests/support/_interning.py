"""The table that makes equal trees one object."""

import threading
from collections.abc import Hashable
from typing import TypeVar
from weakref import ReferenceType, ref

_Value = TypeVar("_Value")
_FIRST_SWEEP = 2**16


class InternTable(dict[Hashable, ReferenceType[_Value]]):
    """Weak references, with the dead ones swept out whenever the table has doubled.

    That is faster than a WeakValueDictionary. A key may hold the ids of objects that its value keeps alive.
    """

    def __init__(self) -> None:
        self._lock, self._sweep_at = threading.Lock(), _FIRST_SWEEP

    def settle(self, key: Hashable, candidate: _Value) -> _Value:
        """The value that lives under ``key``, which is ``candidate`` unless another thread was first."""
        reference = ref(candidate)
        # Filling an empty place is atomic. Only replacing or deleting a dead reference needs the lock.
        if self.setdefault(key, reference) is reference and len(self) <= self._sweep_at:
            return candidate
        with self._lock:
            known = self.setdefault(key, reference)()
            if known is None:
                self[key], known = reference, candidate
        self.sweep()
        return known

    def sweep(self) -> None:
        if len(self) > self._sweep_at:
            with self._lock:
                for dead in [key for key, reference in self.copy().items() if reference() is None]:
                    del self[dead]
                self._sweep_at = max(_FIRST_SWEEP, 2 * len(self))
