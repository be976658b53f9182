"""`serofit prevalence`."""

from pathlib import Path
from typing import Annotated, Literal

import typer

from serofit.cli import estimates, table_options
from serofit.cli.common import Format, Overwrite, Seed
from serofit.support.progress import say


def prevalence(
    table: estimates.TableFile,
    by: table_options.By = None,
    contrast: estimates.Contrast = None,
    measure: Annotated[
        Literal["odds-ratio", "risk-ratio", "difference"], typer.Option(help="What a contrast measures.")
    ] = "odds-ratio",
    sensitivity: Annotated[
        str, typer.Option(metavar="P|K/N", help="A share, or K positive tests of N known positives.")
    ] = "1",
    specificity: Annotated[
        str, typer.Option(metavar="P|K/N", help="A share, or K negative tests of N known negatives.")
    ] = "1",
    population: Annotated[
        Path | None, typer.Option(metavar="TABLE", help="Post-stratify to these strata and their sizes.")
    ] = None,
    prior: Annotated[
        str,
        typer.Option(metavar="TEXT", help="For each group's logit; the default is uniform on prevalence."),
    ] = "logistic(0, 1)",
    interval: estimates.Interval = "equal-tailed",
    level: estimates.Level = 0.95,
    counts: estimates.Counts = False,
    tested: table_options.Tested = None,
    positive: table_options.Positive = None,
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
    """Estimate seroprevalence per group, or contrasts.

    Prints posterior medians with credible intervals: fractions in CSV, and percentages otherwise.
    """
    from serofit.api import regression
    from serofit.tables.reader import read_table

    groups = table_options.grouping(by)
    output = estimates.Output(groups, contrast or [], measure, interval, level, counts, style, out, overwrite)
    if population is not None:
        say("Sampling; the first run also compiles the model.")
    fit = regression.prevalence(
        read_table(table, date_order=date_order, encoding=encoding, sheet=sheet),
        groups,
        sensitivity=sensitivity,
        specificity=specificity,
        population=None if population is None else read_table(population, encoding=encoding),
        prior=prior,
        columns=table_options.named_columns(
            tested=tested, positive=positive, result=result, participant=participant, round=round_, date=date
        ),
        indeterminate=indeterminate,
        draws=draws,
        seed=seed,
    )
    output.deliver(fit, percent=True)
