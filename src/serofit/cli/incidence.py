"""`serofit incidence`."""

from typing import Annotated, Literal

import typer

from serofit.cli import estimates, table_options
from serofit.cli.common import Format, Overwrite, Seed
from serofit.support.progress import say


def incidence(
    table: estimates.TableFile,
    by: table_options.By = None,
    contrast: estimates.Contrast = None,
    measure: Annotated[
        Literal["rate-ratio", "difference"], typer.Option(help="What a contrast measures.")
    ] = "rate-ratio",
    per: Annotated[float, typer.Option(metavar="N", help="Give rates per this much person-time.")] = 1,
    convention: estimates.Convention = "full-interval",
    round_weeks: estimates.RoundWeeks = None,
    prior: Annotated[str, typer.Option(metavar="TEXT", help="For each group's log rate.")] = "normal(0, 10)",
    interval: estimates.Interval = "equal-tailed",
    level: estimates.Level = 0.95,
    counts: estimates.Counts = False,
    events: Annotated[str | None, typer.Option(metavar="COL", help="Column of new infections.")] = None,
    time: Annotated[str | None, typer.Option(metavar="COL", help="Column of person-time at risk.")] = None,
    result: table_options.Result = None,
    participant: table_options.Participant = None,
    round_: table_options.Round = None,
    date: table_options.Date = None,
    indeterminate: table_options.Indeterminate = "refuse",
    date_order: table_options.DateOrder = None,
    encoding: table_options.Encoding = None,
    sheet: table_options.Sheet = None,
    draws: estimates.Draws = None,
    seed: Seed = None,
    style: Format = "table",
    out: estimates.Out = None,
    overwrite: Overwrite = False,
) -> None:
    """Estimate seroincidence per group, or contrasts.

    Prints posterior medians with credible intervals, in the table's unit of person-time. A line list gives
    person-weeks, from a first negative test to the first positive or the last test.
    """
    from serofit.api import regression
    from serofit.tables.reader import read_table

    groups = table_options.grouping(by)
    output = estimates.Output(groups, contrast or [], measure, interval, level, counts, style, out, overwrite)
    fit = regression.incidence(
        read_table(table, date_order=date_order, encoding=encoding, sheet=sheet),
        groups,
        per=per,
        convention=convention,
        round_weeks=estimates.weeks_between(round_weeks),
        prior=prior,
        columns=table_options.named_columns(
            events=events, time=time, result=result, participant=participant, round=round_, date=date
        ),
        indeterminate=indeterminate,
        draws=draws,
        seed=seed,
    )
    say(f"{fit._axis_label()}.")
    output.deliver(fit, percent=False)
