"""Programs rely on these names for good. Add to `data/public_names.txt` deliberately; remove nothing."""

import inspect
import re
import subprocess
import sys
from pathlib import Path

import typer.main

import serofit
from serofit.cli.main import app

LISTED = Path(__file__).parent / "data" / "public_names.txt"


def call(name, function):
    parts = []
    for parameter in inspect.signature(function).parameters.values():
        if parameter.kind is parameter.KEYWORD_ONLY and "*" not in parts:
            parts.append("*")
        parts += [parameter.name] * (parameter.name not in ("self", "cls"))
    return f"{name}({', '.join(parts)})"


def python_names():
    for name in serofit.__all__:
        item = getattr(serofit, name)
        yield name if inspect.isclass(item) else call(name, item)
        owners = [kind for kind in getattr(item, "__mro__", ()) if kind.__module__.startswith("serofit")]
        for member in sorted(
            {member for kind in owners for member in vars(kind) if not member.startswith("_")}
        ):
            value = getattr(item, member)
            yield (
                call(f"{name}.{member}", value)
                if inspect.isroutine(value) and callable(value)
                else f"{name}.{member}"
            )


def command_names(name, command):
    yield " ".join([name, *(option for parameter in command.params for option in parameter.opts)])
    for child, subcommand in getattr(command, "commands", {}).items():
        yield from command_names(f"{name} {child}", subcommand)


def public_names():
    return [*python_names(), *command_names("serofit", typer.main.get_command(app))]


def test_the_public_names_are_those_listed():
    assert public_names() == LISTED.read_text().splitlines()


def test_type_checkers_see_every_public_name():
    stub = Path(serofit.__file__).with_suffix(".pyi").read_text()
    assert sorted(re.findall(r" as (\w+)", stub)) == serofit.__all__


def test_the_command_starts_without_heavy_imports():
    code = "import sys, serofit.cli.main; print(*{'numpy', 'pandas', 'sympy', 'libsbml'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == ""
