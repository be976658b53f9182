"""Reading within a size limit, and writing so that an interruption or a slip loses nothing."""

import os
import shutil
import uuid
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

from serofit.support.errors import InputError, listing

type PathLike = str | os.PathLike[str]

# A results folder counts as complete once this file is in it.
MANIFEST = "run.json"


def read_bytes(path: PathLike, *, limit_mb: int) -> bytes:
    file = Path(path)
    try:
        with file.open("rb") as stream:
            too_large = os.fstat(stream.fileno()).st_size > limit_mb << 20
            content = b"" if too_large else stream.read((limit_mb << 20) + 1)
    except FileNotFoundError:
        raise InputError(f"{file}: no such file. Check the path.") from None
    except OSError as error:
        raise InputError(f"{file}: cannot be read ({error.strerror}). Give a readable file.") from None
    if too_large or len(content) > limit_mb << 20:
        raise InputError(f"{file}: larger than the limit of {limit_mb} MB. Split it or remove unused parts.")
    return content


def check_destination(folder: PathLike, names: Iterable[str], *, overwrite: bool) -> None:
    """Refuse, before any work, a folder where writing `names` would fail or replace something."""
    folder = Path(folder)
    nearest = next(path for path in (folder, *folder.absolute().parents) if path.exists())
    if not nearest.is_dir():
        raise InputError(f"{nearest} is a file, not a folder. Choose another place for the results.")
    if not os.access(nearest, os.W_OK | os.X_OK):
        raise InputError(f"{nearest} is not writable. Choose another place for the results.")
    taken = sorted(name for name in names if (folder / name).exists())
    if taken and not overwrite:
        raise InputError(
            f"{folder} already holds {listing(taken, 5)}. Choose another folder, "
            "or pass --overwrite (overwrite=True in Python) to replace them."
        )


@contextmanager
def staged_folder(folder: PathLike, *, overwrite: bool) -> Iterator[Path]:
    """Yield an empty folder whose entries move into `folder` if the block succeeds.

    Other files in `folder` stay. The manifest goes first and comes back last, so old and new results
    never pass for one set.
    """
    folder = Path(folder)
    check_destination(folder, [], overwrite=overwrite)
    created = not folder.exists()
    scratch = folder / f".writing-{uuid.uuid4().hex}"
    new, old = scratch / "new", scratch / "old"
    new.mkdir(parents=True)
    old.mkdir()
    try:
        yield new
        names = sorted((entry.name for entry in new.iterdir()), key=lambda name: name == MANIFEST)
        check_destination(folder, names, overwrite=overwrite)
        try:
            for name in reversed(names):
                if (folder / name).exists():
                    (folder / name).rename(old / name)
            for name in names:
                (new / name).rename(folder / name)
        except BaseException:
            for entry in old.iterdir():
                if (folder / entry.name).exists():
                    (folder / entry.name).rename(new / entry.name)
                entry.rename(folder / entry.name)
            raise
    finally:
        shutil.rmtree(scratch, ignore_errors=True)
        if created and not any(folder.iterdir()):
            folder.rmdir()


def write_file(path: PathLike, content: str | bytes, *, overwrite: bool) -> None:
    """Write one file, whole or not at all."""
    path = Path(path)
    check_destination(path.parent, [path.name], overwrite=overwrite)
    if path.is_dir():
        raise InputError(f"{path} is a folder. Give the name of a file.")
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = path.with_name(f".writing-{uuid.uuid4().hex}")
    try:
        partial.write_bytes(content.encode() if isinstance(content, str) else content)
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)


def bundled(name: str) -> Path:
    """A data folder that the wheel carries inside the package, and a checkout at its top."""
    package = Path(__file__).parents[1]
    return package / name if (package / name).is_dir() else package.parents[1] / name
