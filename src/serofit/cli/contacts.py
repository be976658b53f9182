"""`serofit contacts` and `serofit mean-contacts`."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

import typer

from serofit.cli.common import Format, Overwrite, Seed, assignments, number, print_table, split_commas
from serofit.cli.table_options import DateOrder, Encoding
from serofit.support.errors import InputError
from serofit.support.files import check_destination
from serofit.support.progress import say

if TYPE_CHECKING:
    from serofit.tables.reader import Table

Participants = Annotated[Path, typer.Argument(metavar="PARTICIPANTS", help="A row per diary: id and age.")]
Contacts = Annotated[Path, typer.Argument(metavar="CONTACTS", help="A row per contact: diary's id and age.")]
By = Annotated[
    str | None, typer.Option(metavar="COLS", help="Split by columns of either table, such as site,setting.")
]
Where = Annotated[
    list[str] | None,
    typer.Option(metavar="COL=VALUES", help="Keep only these, as in setting=home,work. Repeatable."),
]
Weights = Annotated[str | None, typer.Option(metavar="COL", help="Column of participants' weights.")]
Weekend = Annotated[
    str | None,
    typer.Option(metavar="DAYS", help="Weight diaries to a week with this weekend, as in sat,sun."),
]
Columns = Annotated[
    list[str] | None,
    typer.Option(
        "--column",
        metavar="ROLE=NAME",
        help="Your name for id, participant_age, contact_age, day, setting or school_contacts. Repeatable.",
    ),
]
Classmates = Annotated[
    Path | None, typer.Option(metavar="TABLE", help="Ages in each class, to spread school_contacts over.")
]
Shares = Annotated[
    list[str] | None,
    typer.Option("--share", metavar="STRATUM=SHARE", help="A stratum's share of the population. Repeatable."),
]
Sheets = Annotated[
    list[str] | None,
    typer.Option("--sheet", metavar="NAME", help="Sheet of the participants; again, that of the contacts."),
]
_LIMITS_HELP = "Lower limits of the age groups, as in 0,10,20."


def contacts(
    participants: Participants,
    contacts: Contacts,
    age_limits: Annotated[str, typer.Option(metavar="AGES", help=_LIMITS_HELP)],
    by: By = None,
    where: Where = None,
    weights: Weights = None,
    weekend: Weekend = None,
    population: Annotated[Path | None, typer.Option(metavar="TABLE", help="People by age.")] = None,
    reciprocal: Annotated[
        bool, typer.Option("--reciprocal", help="Make the total contacts between two groups agree.")
    ] = False,
    average: Annotated[
        bool, typer.Option("--average", help="Average over strata, by --share or by their --population.")
    ] = False,
    shares: Shares = None,
    classmates: Classmates = None,
    unknown_ages: Annotated[
        Literal["drop-participant", "drop-contact", "spread"],
        typer.Option(help="What to do about a contact of unknown age."),
    ] = "drop-participant",
    age_ranges: Annotated[
        Literal["midpoint", "spread"], typer.Option(help="Where a contact with a range of ages counts.")
    ] = "midpoint",
    bootstrap: Annotated[int, typer.Option(metavar="N", help="Resamples, for 95% intervals.")] = 0,
    age_weighted: Annotated[
        bool, typer.Option("--age-weighted", help="Resample ages in proportion to the population.")
    ] = False,
    seed: Seed = None,
    square: Annotated[bool, typer.Option("--square", help="Print a column per contacts' age group.")] = False,
    report: Annotated[Path | None, typer.Option(metavar="FILE", help="Write heat maps as HTML.")] = None,
    overwrite: Overwrite = False,
    columns: Columns = None,
    date_order: DateOrder = None,
    encoding: Encoding = None,
    sheets: Sheets = None,
    style: Format = "table",
) -> None:
    """Build contact matrices from a survey's diaries.

    An entry is the mean daily number of contacts that one participant has with an age group.
    """
    from serofit.api.contacts import contact_matrices
    from serofit.tables.reader import read_table

    if square and bootstrap:
        raise InputError("A square table has no room for intervals. Leave out --square or --bootstrap.")
    if report:
        check_destination(report.parent, [report.name], overwrite=overwrite)
    stratum_shares = read_shares(shares)
    found = contact_matrices(
        *_diaries(participants, contacts, date_order, encoding, sheets),
        _limits(age_limits),
        by=split_commas(by),
        where=_selection(where),
        weights=weights,
        weekend=None if weekend is None else split_commas(weekend),
        population=read_table(population, encoding=encoding) if population else None,
        reciprocal=reciprocal,
        classmates=read_table(classmates, encoding=encoding) if classmates else None,
        unknown_ages=unknown_ages,
        age_ranges=age_ranges,
        bootstrap=bootstrap,
        age_weighted=age_weighted,
        columns=assignments("--column", columns),
        seed=seed,
    )
    if population and not (reciprocal or age_weighted or (average and not shares)):
        say("warning: --population has no effect without --reciprocal, --age-weighted or --average.")
    if average or shares:
        found = found.average(stratum_shares)
    if bootstrap and seed is None:
        say(f"Seed: {found.seed}")
    if report:
        found.save_report(report, overwrite=overwrite)
        say(f"Report: {report}")
    print_table(found.table(square=square), style)


def mean_contacts(
    participants: Participants,
    contacts: Contacts,
    by: By = None,
    age_limits: Annotated[str | None, typer.Option(metavar="AGES", help=_LIMITS_HELP)] = None,
    where: Where = None,
    weights: Weights = None,
    weekend: Weekend = None,
    compare: Annotated[
        bool, typer.Option("--compare", help="Print t-test or ANOVA with Tukey, and Kolmogorov-Smirnov.")
    ] = False,
    columns: Columns = None,
    date_order: DateOrder = None,
    encoding: Encoding = None,
    sheets: Sheets = None,
    style: Format = "table",
) -> None:
    """Estimate mean daily contacts by group, or compare them."""
    from functools import partial

    from serofit.api import contact_means

    if compare and (weights or weekend):
        raise InputError("The tests of --compare take no weights. Leave out --weights and --weekend.")
    days = None if weekend is None else split_commas(weekend)
    weighted = partial(contact_means.mean_contacts, weights=weights, weekend=days)
    table = (contact_means.compare_contacts if compare else weighted)(
        *_diaries(participants, contacts, date_order, encoding, sheets),
        by=split_commas(by),
        age_limits=None if age_limits is None else _limits(age_limits),
        where=_selection(where),
        columns=assignments("--column", columns),
    )
    print_table(table, style)


def read_shares(shares: list[str] | None) -> dict[str, float] | None:
    return {name: number("--share", text) for name, text in assignments("--share", shares).items()} or None


def _diaries(
    participants: Path,
    contacts: Path,
    date_order: Literal["dmy", "mdy"] | None,
    encoding: str | None,
    sheets: list[str] | None,
) -> tuple[Table, Table]:
    from serofit.tables.reader import read_table

    if sheets and len(sheets) > 2:
        raise InputError("Give --sheet at most twice: for the participants, then for the contacts.")
    return (
        read_table(
            participants, date_order=date_order, encoding=encoding, sheet=sheets[0] if sheets else None
        ),
        read_table(contacts, encoding=encoding, sheet=sheets[-1] if sheets else None),
    )


def _limits(text: str) -> list[float]:
    return [number("--age-limits", part) for part in split_commas(text)]


def _selection(where: list[str] | None) -> dict[str, list[str]]:
    return {name: split_commas(levels) for name, levels in assignments("--where", where).items()}
