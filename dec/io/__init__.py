"""Reading and writing files."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from dec.errors import InputError
from dec.io.native import read_json
from dec.io.source import Options, Source
from dec.io.tracing import read_image
from dec.topology.complex import Complex

__all__ = ["Source", "load", "read"]

_READERS = {".json": read_json, ".tif": read_image, ".tiff": read_image, ".png": read_image}


@contextmanager
def naming(path: str | os.PathLike[str]) -> Iterator[None]:
    """Put a file's name before any complaint about its content."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{os.fspath(path)}: {error}") from error
    except OSError as error:
        raise InputError(f"{os.fspath(path)}: {error.strerror or error}") from error


def load(path: str | os.PathLike[str], **options: Any) -> Source:
    """All that a file holds, with notes on what the reader repaired or dropped."""
    file = Path(path)
    with naming(path):
        file.open("rb").close()
        if file.suffix.lower() not in _READERS:
            raise InputError(f"unknown kind of file; dec reads {', '.join(_READERS)}")
        return _READERS[file.suffix.lower()](file, Options(**options))


def read(path: str | os.PathLike[str], **options: Any) -> Complex:
    """The complex in a file."""
    return load(path, **options).complex
