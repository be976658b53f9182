"""`serofit follow-up`."""

from pathlib import Path
from typing import Annotated, Literal

import typer

from serofit.cli import estimates, table_options
from serofit.cli.common import Format, print_table

_SHARES = (
    "missing_share missing_of_negative missing_of_positive difference lower upper "
    "prevalence prevalence_of_all"
)


def follow_up(
    table: Annotated[Path, typer.Argument(metavar="TABLE", help="A line list, long or wide.")],
    by: table_options.By = None,
    show: Annotated[
        Literal["transitions", "histories", "dropout", "complete-cases", "person-time", "counts"],
        typer.Option(help="Which table to print."),
    ] = "transitions",
    convention: estimates.Convention = "full-interval",
    round_weeks: estimates.RoundWeeks = None,
    result: table_options.Result = None,
    participant: table_options.Participant = None,
    round_: table_options.Round = None,
    date: table_options.Date = None,
    indeterminate: table_options.Indeterminate = "refuse",
    date_order: table_options.DateOrder = None,
    encoding: table_options.Encoding = None,
    sheet: table_options.Sheet = None,
    style: Format = "table",
) -> None:
    """Tabulate conversions, reversions and dropout in a cohort.

    Shares are fractions in CSV, and percentages otherwise.
    """
    from serofit.api.cohort import read_cohort
    from serofit.regression.estimates import in_percent
    from serofit.tables.reader import read_table

    cohort = read_cohort(
        read_table(table, date_order=date_order, encoding=encoding, sheet=sheet),
        columns=table_options.named_columns(result=result, participant=participant, round=round_, date=date),
        indeterminate=indeterminate,
    )
    groups = table_options.grouping(by)
    if show == "person-time":
        rows = cohort.person_time(
            groups, convention=convention, round_weeks=estimates.weeks_between(round_weeks)
        )
    else:
        rows = getattr(cohort, show.replace("-", "_"))(groups)
    shares = [name for name in _SHARES.split() if name in rows and name not in groups and style != "csv"]
    print_table(in_percent(rows, shares), style)
