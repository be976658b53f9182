"""The per-user cache of compiled models, named by content."""

import hashlib
import os
import platform
import shutil
import sys
import tempfile
from collections.abc import Callable, Sequence
from pathlib import Path

from filelock import FileLock
from platformdirs import user_cache_path

from serofit.support.errors import InputError


def cache_folder() -> Path:
    return Path(os.environ.get("SEROFIT_CACHE") or user_cache_path("serofit")).absolute()


def content_key(ingredients: Sequence[str]) -> str:
    content = "\0".join([*ingredients, sys.platform, platform.machine()])
    return hashlib.sha256(content.encode()).hexdigest()[:24]


def cached_build(name: str, build: Callable[[Path], None]) -> Path:
    """The cache's folder `name`, which `build` fills the first time.

    A build is renamed into place once complete, so a killed one is never taken for a finished one. The
    operating system releases a killed process's lock.
    """
    root = cache_folder()
    finished = root / name
    if finished.is_dir():
        return finished
    try:
        root.mkdir(parents=True, exist_ok=True)
        lock = FileLock(root / f"{name}.lock")
        lock.acquire()
    except OSError as error:
        raise InputError(
            f"Cannot write the model cache at {root} ({error.strerror}). Set SEROFIT_CACHE to a writable "
            "folder."
        ) from None
    try:
        if not finished.is_dir():
            for abandoned in root.glob(f"{name}.building-*"):
                shutil.rmtree(abandoned, ignore_errors=True)
            # A fresh name each time: the compiler of a killed build may still be writing to the old one.
            scratch = Path(tempfile.mkdtemp(prefix=f"{name}.building-", dir=root))
            try:
                build(scratch)
                scratch.rename(finished)
            finally:
                shutil.rmtree(scratch, ignore_errors=True)
    finally:
        lock.release()
    return finished
