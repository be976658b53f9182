"""Says plainly what is missing before pip spends minutes finding out. Runs on any Python 3."""

import importlib.util
import os
import shlex
import shutil
import sys
import sysconfig
from pathlib import Path

compilers = shlex.split(os.environ.get("CXX", ""))[:1] or ["c++", "g++", "clang++"]
needs = {
    "Python 3.12 or later. Install it, or run: make PYTHON=/path/to/python": sys.version_info >= (3, 12),
    "a C++ compiler. Install g++ or clang++, or set CXX to one.": any(map(shutil.which, compilers)),
    "Python's C headers. Install python3-dev or its like.": Path(
        sysconfig.get_path("include"), "Python.h"
    ).exists(),
    "Python's venv module. Install python3-venv or its like.": importlib.util.find_spec("ensurepip"),
}
for need, present in needs.items():
    if not present:
        sys.exit("serofit needs " + need)
