"""Options of the commands that read a contact survey."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

import typer

from serofit.cli.common import assignments, number, split_commas
from serofit.support.errors import InputError

if TYPE_CHECKING:
    from serofit.tables.reader import Table

Participants = Annotated[Path, typer.Argument(metavar="PARTICIPANTS", help="A row per diary: id and age.")]
Contacts = Annotated[Path, typer.Argument(metavar="CONTACTS", help="A row per contact: diary's id and age.")]
By = Annotated[
    list[str] | None,
    typer.Option(metavar="COLS", help="Split by columns of either table, such as site,setting."),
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
LIMITS_HELP = "Lower limits of the age groups, as in 0,10,20."


def read_shares(shares: list[str] | None) -> dict[str, float] | None:
    """A stratum's name may hold an equals sign, as >=60 does."""
    found: dict[str, float] = {}
    for item in shares or []:
        name, _, share = (part.strip() for part in item.rpartition("="))
        if not name or name in found:
            raise InputError(f"--share takes STRATUM=SHARE, once for each stratum, not '{item}'.")
        found[name] = number("--share", share)
    return found or None


def read_survey_tables(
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


def read_limits(text: str) -> list[float]:
    return [number("--age-limits", part) for part in split_commas(text)]


def read_selection(where: list[str] | None) -> dict[str, list[str]]:
    return {name: split_commas(levels) for name, levels in assignments("--where", where).items()}
