"""What the subcommands of `serofit reproduce` share. Each study has its own, in `reproduce_<study>.py`."""

from __future__ import annotations

from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from serofit.cli.common import NOT_CONVERGED, print_table
from serofit.support.files import check_destination
from serofit.support.progress import say

if TYPE_CHECKING:
    from serofit.studies.output import StudyOutput

Out = Annotated[Path, typer.Option(metavar="DIR", help="Folder for the tables and the report.")]


def run_study(study: Callable[[], StudyOutput], out: Path, overwrite: bool, style: str) -> None:
    check_destination(out, ["report.html", "study.json", "fits"], overwrite=overwrite)
    output = study()
    output.write(out, overwrite=overwrite)
    print_table(output.headline, style)
    say(f"Report: {out / 'report.html'}")
    if not all(fit.converged for fit in output.fits.values()):
        raise typer.Exit(NOT_CONVERGED)
