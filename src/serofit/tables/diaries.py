"""A contact survey's two tables, joined: one row per participant, and one per contact."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
import pandas as pd

from serofit.support.errors import InputError, listing, suggestion, warn
from serofit.tables.ages import read_ages
from serofit.tables.diary_columns import UNKNOWN, DiaryColumns, counted, levels, weekend_days
from serofit.tables.reader import Source, Table, name_key, read_table

type Selection = Mapping[str, str | int | Sequence[str | int]]

SETTING, SCHOOL = "setting", "school"
_RESULT_COLUMNS = ("participant_age", "contact_age", "mean_contacts", "participants", "lower", "upper")


@dataclass(frozen=True)
class Diaries:
    """Ages are rows of (first, last) possible year. Strata divide participants, and kinds divide contacts."""

    ages: np.ndarray
    weights: np.ndarray
    on_weekend: np.ndarray  # 1, 0, or NaN where the day is unknown or not used
    weekend_share: float
    strata: pd.DataFrame

    owners: np.ndarray  # each contact's participant, by position
    contact_ages: np.ndarray
    amounts: np.ndarray  # 1 for a listed contact, 0 if it is filtered out, any number for one at school
    listed: np.ndarray  # False for contacts known only as a count
    kinds: pd.DataFrame

    def keep_participants(self, kept: np.ndarray) -> Self:
        if not kept.any():
            raise InputError("No participant is left to analyse. Check the filters and the ages.")
        rows = kept[self.owners]
        return replace(
            self,
            ages=self.ages[kept],
            weights=self.weights[kept],
            on_weekend=self.on_weekend[kept],
            strata=self.strata[kept].reset_index(drop=True),
            owners=(np.cumsum(kept) - 1)[self.owners[rows]],
            contact_ages=self.contact_ages[rows],
            amounts=self.amounts[rows],
            listed=self.listed[rows],
            kinds=self.kinds[rows].reset_index(drop=True),
        )


def read_diaries(
    participants: Source,
    contacts: Source,
    *,
    by: str | Sequence[str] = (),
    where: Selection | None = None,
    weights: str | None = None,
    weekend: Sequence[str] | None = None,
    classmates: Source | None = None,
    columns: Mapping[str, str] | None = None,
    with_ages: tuple[bool, bool] = (True, True),
) -> Diaries:
    """`by` and `where` name columns of either table. `with_ages` is for participants and for contacts."""
    names = DiaryColumns(columns)
    people, met = _named(participants, "The participants"), _named(contacts, "The contacts")
    owners = _owners(people, met, names)
    met, owners = met.take(owners >= 0), owners[owners >= 0]
    pupils, pupil_ages, pupil_amounts = _school_counts(people, names, classmates)

    by = [by] if isinstance(by, str) else list(by)
    if len({name_key(name) for name in by}) < len(by):
        raise InputError(f"A column is named twice in {listing(by)}. Keep one.")
    if taken := [name for name in by if name in _RESULT_COLUMNS]:
        raise InputError(f"The result has its own column '{taken[0]}'. Rename yours, or use --age-limits.")
    strata, kinds = pd.DataFrame(index=range(len(people))), pd.DataFrame(index=range(len(met) + len(pupils)))
    kept, amounts = np.ones(len(people), dtype=bool), np.concatenate([np.ones(len(met)), pupil_amounts])
    for name in dict.fromkeys([*by, *(where or {})]):
        if column := _participants_column(people, met, name):
            found = levels(people, column)
            if name in by:
                strata[name], lacking = found, people.missing(column)
                if lacking.any():
                    warn(
                        f"{people.where(lacking)}: left out {counted(lacking.sum(), 'participant')} "
                        f"without {name}."
                    )
                kept &= ~lacking
            kept &= _chosen(found, name, where)
        else:
            found = _kind(people, met, names, name, len(pupils))
            if name in by:
                kinds[name] = found
            amounts *= _chosen(found, name, where)

    days = None if weekend is None else weekend_days(weekend)
    weekdays = names.weekdays(people) if days else np.full(len(people), np.nan)
    if days and (undated := np.isnan(weekdays) & kept).any():
        warn(
            f"{people.where(undated)}: no weekday weight for {counted(undated.sum(), 'participant')} "
            "without a day."
        )
    own_ages, their_ages = (
        names.ages(table, role) if needed else np.full((len(table), 2), np.nan)
        for table, role, needed in zip(
            (people, met), ("participant_age", "contact_age"), with_ages, strict=True
        )
    )
    weighting = np.ones(len(people)) if weights is None else people.numbers(people.column(weights))
    people.refuse(weighting < 0, f"{weights} is negative. Give weights from 0 up.")
    return Diaries(
        ages=own_ages,
        weights=weighting,
        on_weekend=np.where(np.isnan(weekdays), np.nan, np.isin(weekdays, days or [])),
        weekend_share=len(days or []) / 7,
        strata=strata,
        owners=np.concatenate([owners, pupils]),
        contact_ages=np.concatenate([their_ages, pupil_ages]),
        amounts=amounts,
        listed=np.arange(len(amounts)) < len(met),
        kinds=kinds,
    ).keep_participants(kept & (weighting > 0))


def matching(found: Sequence[str], name: str, wanted: str | int | Sequence[str | int]) -> list[str]:
    """The levels that `wanted` names, in any letter case unless one matches exactly."""
    chosen = []
    for level in map(str, wanted if isinstance(wanted, list | tuple | set) else [wanted]):
        same = (
            [level] if level in found else [other for other in found if other.casefold() == level.casefold()]
        )
        if not same:
            raise InputError(f"{name} is never '{level}'. {suggestion(level, found)}")
        chosen += same
    return chosen


def _chosen(found: pd.Categorical, name: str, where: Selection | None) -> np.ndarray:
    if not where or name not in where:
        return np.ones(len(found), dtype=bool)
    return np.asarray(found.isin(matching(list(found.categories), name, where[name])))


def _named(source: Source, name: str) -> Table:
    table = read_table(source)
    return replace(table, name=name) if isinstance(source, pd.DataFrame) else table


def _owners(people: Table, met: Table, names: DiaryColumns) -> np.ndarray:
    column = names.require(people, "id")
    ids = pd.Index(people.text(column))
    if ids.has_duplicates:
        first, repeated = ids[ids.duplicated()][0], ids[ids.duplicated()].nunique()
        raise InputError(
            f"{people.where(ids == first)}: {column} '{first}' is repeated "
            f"({counted(repeated, 'id')} in all). "
            "Give each diary its own id, and the participants' table before the contacts'."
        )
    owners = ids.get_indexer(pd.Index(met.text(names.require(met, "id"), optional=True)))
    if (orphans := owners < 0).all():
        raise InputError(f"No id in {met.name} is among the ids in {people.name}. Write them alike in both.")
    if orphans.any():
        warn(
            f"{met.where(orphans)}: left out {counted(orphans.sum(), 'contact')} whose participant "
            f"is not in {people.name}."
        )
    return owners


def _participants_column(people: Table, met: Table, name: str) -> str | None:
    """Where both tables have the column, a setting is the contact's and anything else the participant's."""
    column = people.find([name])
    if column and met.find([name]):
        theirs = name_key(name) == SETTING
        warn(f"Both tables have '{name}'; that of {(met if theirs else people).name} is used. Rename one.")
        return None if theirs else column
    return column


def _kind(people: Table, met: Table, names: DiaryColumns, name: str, at_school: int) -> pd.Categorical:
    """A column of the contacts, continued over the `at_school` rows that stand for counts."""
    if name_key(name) == SETTING:
        found, label = names.settings(met), SCHOOL
    elif column := met.find([name]):
        found, label = levels(met, column), UNKNOWN
        label = SCHOOL if column == names.find(met, "setting") else "1" if column == "cnt_school" else label
    else:
        hint = suggestion(name, [*people.columns, *met.columns, SETTING])
        raise InputError(f"Neither {people.name} nor {met.name} has a column '{name}'. {hint}")
    label = next((level for level in found.categories if level.casefold() == label), label)
    order = list(dict.fromkeys([*found.categories, label]))
    return pd.Categorical([*found, *[label] * at_school], order).remove_unused_categories()


def _school_counts(
    people: Table, names: DiaryColumns, classmates: Source | None
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Owners, ages and amounts: each pupil's count, shared out by their class's ages if known."""
    find = names.find if classmates is None else names.require
    column = find(people, "school_contacts")
    counts = np.nan_to_num(people.counts(column, optional=True)) if column else np.zeros(len(people))
    pupils = np.flatnonzero(counts)
    if classmates is None:
        return pupils, np.full((len(pupils), 2), np.nan), counts[pupils]
    roll = _named(classmates, "The classmates")
    age, size = (
        roll.require("the classmates' age", ["age", "age_group"]),
        roll.find(["students", "count", "n"]),
    )
    ages, sizes = read_ages(roll, age), roll.numbers(size) if size else np.ones(len(roll))
    roll.refuse(
        np.isnan(ages[:, 0]) | (sizes < 0), "the age is missing or the count is negative. Correct it."
    )
    identity = names.require(people, "id")
    keys = [
        name
        for name in roll.columns
        if name not in (age, size) and people.find([name]) not in (None, identity)
    ]

    def classes(table: Table) -> list[tuple[str, ...]]:
        cells = [table.text(table.column(key), optional=True) for key in keys]
        return list(zip([""] * len(table), *cells, strict=True))

    # A blank can name a class, such as one without grades, but only if a participant has it too.
    attended = set(classes(people))
    roll.refuse(
        ["" in key[1:] and key not in attended for key in classes(roll)],
        f"the {' or '.join(keys)} is missing. Fill it in, or remove the row.",
    )
    mates = pd.DataFrame({"class": classes(roll), "first": ages[:, 0], "last": ages[:, 1], "size": sizes})
    mates = mates[sizes > 0].groupby(["class", "first", "last"], as_index=False).sum()
    mates["share"] = mates["size"] / mates.groupby("class")["size"].transform("sum")
    joined = pd.DataFrame({"owner": pupils, "class": classes(people.take(pupils))}).merge(mates, on="class")
    people.refuse(
        (counts > 0) & ~np.isin(np.arange(len(people)), joined["owner"]),
        f"{roll.name} has no classmates with this {' and '.join(keys) or 'class'}. Add their ages.",
    )
    owners = joined["owner"].to_numpy()
    return owners, joined[["first", "last"]].to_numpy(), counts[owners] * joined["share"].to_numpy()
