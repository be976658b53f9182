"""Executes the notebooks, each in an empty folder, and leaves them as they are."""

import sys
import tempfile
import time
from pathlib import Path

import nbformat
from nbclient import NotebookClient

for path in map(Path, sys.argv[1:] or sorted((Path(__file__).parents[1] / "notebooks").glob("*.ipynb"))):
    started = time.perf_counter()
    with tempfile.TemporaryDirectory() as folder:
        NotebookClient(
            nbformat.read(path, 4), timeout=900, resources={"metadata": {"path": folder}}
        ).execute()
    print(f"{path.name}: {time.perf_counter() - started:.0f} s", flush=True)
