"""Options of the commands that read a table."""

from typing import Annotated, Literal

import typer

from serofit.cli.common import split_commas

By = Annotated[list[str] | None, typer.Option(metavar="COLS", help="Columns to group by, with commas.")]
DateOrder = Annotated[
    Literal["dmy", "mdy"] | None, typer.Option(help="Day or month first, for dates such as 03/04/2021.")
]
Encoding = Annotated[
    str | None, typer.Option(metavar="NAME", help="Code page of a file that is not Unicode, such as cp1251.")
]
Sheet = Annotated[str | None, typer.Option(metavar="NAME", help="Sheet of a workbook.")]
Indeterminate = Annotated[
    Literal["refuse", "exclude", "negative", "positive"],
    typer.Option(help="What to do with indeterminate results."),
]

Tested = Annotated[str | None, typer.Option(metavar="COL", help="Column of the number tested.")]
Positive = Annotated[str | None, typer.Option(metavar="COL", help="Column of the number positive.")]
Result = Annotated[
    str | None,
    typer.Option(metavar="COL", help="Column of test results; or one per round, in order, with commas."),
]
Participant = Annotated[str | None, typer.Option(metavar="COL", help="Column of participants' ids.")]
Round = Annotated[str | None, typer.Option("--round", metavar="COL", help="Column of survey rounds.")]
Date = Annotated[
    str | None, typer.Option(metavar="COL", help="Column of sample dates; or one per round, with commas.")
]
Start = Annotated[str | None, typer.Option(metavar="COL", help="Column of each sampling window's first day.")]
End = Annotated[str | None, typer.Option(metavar="COL", help="Column of each sampling window's last day.")]


def grouping(by: list[str] | None) -> list[str]:
    return split_commas(",".join(by or []))


def named_columns(**by_role: str | None) -> dict[str, str]:
    """The column flags that were given, as the `columns` of the readers."""
    return {role: name for role, name in by_role.items() if name is not None}
