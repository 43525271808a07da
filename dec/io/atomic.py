"""Output that appears whole or not at all."""

import os
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from dec.errors import InputError


@contextmanager
def staged(folder: Path) -> Iterator[Path]:
    """A scratch folder whose files move into `folder` if the block succeeds.

    If anything fails, `folder` is left as it was, or not made. Its other files are never touched.
    """
    missing = [path for path in (folder, *folder.parents) if not path.exists()]
    scratch = None
    try:
        folder.mkdir(parents=True, exist_ok=True)
        scratch = Path(tempfile.mkdtemp(prefix=".dec-", dir=folder))
        (scratch / "new").mkdir()
        yield scratch / "new"
        _move_in(scratch, folder)
        missing = []
    except OSError as error:
        raise InputError(f"cannot write to {folder}: {error.strerror or error}") from error
    finally:
        if scratch is not None:
            shutil.rmtree(scratch, ignore_errors=True)
        for path in missing:
            with suppress(OSError):
                path.rmdir()


def _move_in(scratch: Path, folder: Path) -> None:
    (old := scratch / "old").mkdir()
    names = sorted(path.name for path in (scratch / "new").iterdir())
    for name in names:
        if (folder / name).is_dir():
            raise InputError(f"cannot write {folder / name}: it is a folder")
        if (folder / name).exists():
            try:
                os.link(folder / name, old / name)
            except OSError:  # a file system without hard links
                shutil.copy2(folder / name, old / name)
    try:
        for name in names:
            os.replace(scratch / "new" / name, folder / name)
    except BaseException:
        for name in names:
            if (old / name).exists():
                os.replace(old / name, folder / name)
            else:
                (folder / name).unlink(missing_ok=True)
        raise
