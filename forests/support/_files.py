"""Reading and writing whole files."""

import os
import secrets
import shutil
from pathlib import Path

from ._errors import FileFormatError

PathLike = str | os.PathLike[str]


def as_path(path: PathLike) -> Path:
    if not isinstance(path, str | os.PathLike) or "\0" in str(path):
        raise FileFormatError(f"expected the path of a file, not {path!r}")
    return Path(path)


def read_bytes(path: PathLike) -> bytes:
    try:
        return as_path(path).read_bytes()
    except OSError as error:
        raise FileFormatError(f"cannot read {path}: {error.strerror}") from error


def write_atomically(path: PathLike, content: bytes) -> None:
    """Leave at ``path`` either what was there or all of ``content``. A link stays one, and a file keeps its mode."""
    given = as_path(path)
    target = Path(os.path.realpath(given))
    draft = target.parent / f".{target.name[:40]}.{secrets.token_hex(4)}"
    try:
        if given.exists() and not given.is_file():  # A pipe or a device, such as /dev/stdout.
            given.write_bytes(content)
            return
        with open(draft, "xb") as file:
            if target.exists():
                shutil.copymode(target, draft)
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        if target.exists() and target.stat().st_nlink > 1:  # A new file would part it from its other names.
            shutil.copyfile(draft, target)
        else:
            os.replace(draft, target)
    except OSError as error:
        raise FileFormatError(f"cannot write {path}: {error.strerror}") from error
    finally:
        if os.path.exists(draft):
            draft.unlink()


def check_writable(path: PathLike) -> None:
    """Refuse before a long computation what would be refused after it."""
    target = Path(os.path.realpath(as_path(path)))
    if target.is_dir() or not target.parent.is_dir() or not os.access(target.parent, os.W_OK):
        raise FileFormatError(f"cannot write {path}: it must be a file in an existing, writable folder")
