"""Who follows a run: a callback, a progress bar and a checkpoint file."""

import sys
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple

from forests import FileFormatError
from forests.support import PathLike, warn

from ._result import Result

Callback = Callable[[float, Any], object]  # It gets an array, or for several unknowns a dictionary of them.


class Watchers(NamedTuple):
    callback: Callback | None = None
    callback_every: int = 1
    progress: bool | None = False
    checkpoint: PathLike | None = None

    def keep(self, result: Result | None) -> None:
        """A checkpoint that fails must neither end a run nor hide why it ended."""
        if self.checkpoint is None or result is None:
            return
        try:
            result.save(self.checkpoint)
        except (FileFormatError, MemoryError) as error:
            warn(f"the checkpoint was not written ({str(error) or 'too little memory'}); save the result elsewhere")

    @contextmanager
    def bar(self, done: int, total: int) -> Iterator[Callable[[int], object]]:
        """A function to call with the steps taken since the last call."""
        is_watched = "ipykernel" in sys.modules or (sys.stderr is not None and sys.stderr.isatty())
        if not (is_watched if self.progress is None else self.progress):
            yield lambda steps: None
            return
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "IProgress not found")  # Without widgets, the bar is text.
            from tqdm.auto import tqdm
        options = {"delay": 2, "leave": False} if self.progress is None else {}
        with tqdm(total=total, initial=done, unit="step", **options) as bar:
            yield bar.update
