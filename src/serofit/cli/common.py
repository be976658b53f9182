"""Options and printing that the commands share. Nothing heavy is imported here."""

from __future__ import annotations

import sys
from typing import TYPE_CHECKING, Annotated, Literal

import typer

from serofit.support.errors import InputError

if TYPE_CHECKING:
    import pandas as pd

NOT_CONVERGED = 3

Format = Annotated[
    Literal["table", "csv", "markdown", "latex"], typer.Option("--format", help="How to print the table.")
]
Seed = Annotated[int | None, typer.Option(metavar="N", help="Fixes every random draw.")]
Workers = Annotated[int | None, typer.Option(metavar="N", help="Cores to use; all by default.")]
Scheduler = Annotated[str | None, typer.Option(metavar="ADDRESS", help="Run on this Dask scheduler.")]
Overwrite = Annotated[bool, typer.Option("--overwrite", help="Replace results that are already there.")]


def print_table(table: pd.DataFrame, style: str) -> None:
    from serofit.tables.writing import format_table

    sys.stdout.write(format_table(table, style))


def split_commas(text: str | None) -> list[str]:
    return [part.strip() for part in (text or "").split(",") if part.strip()]


def assignments(flag: str, items: list[str] | None) -> dict[str, str]:
    """Repeated `--flag NAME=VALUE` options as a mapping."""
    pairs: dict[str, str] = {}
    for item in items or []:
        name, equals, value = (part.strip() for part in item.partition("="))
        if not (name and equals and value):
            raise InputError(f"{flag} takes NAME=VALUE, not '{item}'.")
        if name in pairs:
            raise InputError(f"{flag} names '{name}' twice. Keep one.")
        pairs[name] = value
    return pairs


def number(flag: str, text: str) -> float:
    try:
        return float(text)
    except ValueError:
        raise InputError(f"{flag} needs a number, not '{text}'.") from None
