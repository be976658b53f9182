"""Contact matrices and populations by context: from a user's survey, or else from the labelled stand-in."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from serofit.api.contacts import contact_matrices
from serofit.mixing.matrices import reciprocal
from serofit.studies.trentini2021 import published
from serofit.support.errors import InputError, listing, require_choice, warn
from serofit.support.parallel import random_stream
from serofit.tables.contact_tables import read_contact_matrix, read_population
from serofit.tables.reader import Source, Table, read_table

DATA = Path(__file__).parent / "data"
SETTINGS = ("household", "community", "school")

_OWN_SETTINGS = {"household": "household", "home": "household", "school": "school"}
_ONE_CONTEXT = "all"
_FEWEST_PEOPLE, _MOST_CONTEXTS = 2000, 8
_Z = 1.959964


@dataclass(frozen=True)
class Inputs:
    contexts: list[str]
    matrices: np.ndarray  # (1 + runs, contexts, settings, groups, groups): reciprocal, the estimate first
    people: np.ndarray  # (contexts, groups)
    shares: np.ndarray  # of the zone's population, by context
    stand_ins: tuple[str, ...]  # which of the inputs are not real

    @property
    def label(self) -> str:
        if len(self.stand_ins) == 1:
            return f"stand-in {self.stand_ins[0]}"
        return "stand-in" if self.stand_ins else "own data"

    def contacts(self, *, schools_open: bool) -> np.ndarray:
        return self.matrices[:, :, : None if schools_open else -1].sum(axis=2)


def load_inputs(
    runs: int,
    seed: int,
    *,
    participants: Source | None = None,
    contacts: Source | None = None,
    classmates: Source | None = None,
    population: Source | None = None,
    context: str | None = None,
    shares: Mapping[str, float] | None = None,
    columns: Mapping[str, str] | None = None,
) -> Inputs:
    if (participants is None or contacts is None) and (
        columns or any(given is not None for given in (participants, contacts, classmates, context))
    ):
        raise InputError("Your own survey needs both --participants and --contacts.")
    people = None if participants is None else read_table(participants)
    column = people.find(["context"], context) if people else None
    contexts = _contexts(people, column) if people else list(published.CONTEXT_SHARES)
    if population is None and not set(contexts) <= published.CONTEXT_SHARES.keys():
        raise InputError(
            "The stand-in age structure is for the contexts remote, rural and urban, and the survey has "
            f"{listing(contexts)}. Give your own with --population."
        )
    ages = read_table(DATA / "standin_age_structure.csv" if population is None else population)
    key = ages.find([column or "context", "context"])
    sizes = np.array(
        [read_population(ages, published.AGE_GROUPS, stratum={key: c} if key else None) for c in contexts]
    )
    weights, counts = _sizes(contexts, sizes, shares, by_context=bool(key))
    if people is None or contacts is None:
        matrices = _stand_in(runs, seed)
    else:
        structure = pd.DataFrame(
            sizes, pd.Index(contexts, name=column), pd.Index(published.AGE_GROUPS, name="age")
        )
        matrices = _surveyed(people, contacts, column, structure, classmates, columns, runs, seed)
    stand_ins = ("contacts",) * (people is None) + ("age structure",) * (population is None)
    return Inputs(contexts, reciprocal(matrices, sizes[:, None]), counts, weights, stand_ins)


def _contexts(participants: Table, column: str | None) -> list[str]:
    if column is None:
        return [_ONE_CONTEXT]
    contexts = list(participants.take(~participants.missing(column)).factor(column).categories)
    if not 0 < len(contexts) <= _MOST_CONTEXTS:
        raise InputError(
            f"{participants.name} has {len(contexts)} values of {column}. Give 1 to {_MOST_CONTEXTS}."
        )
    return contexts


def _stand_in(runs: int, seed: int) -> np.ndarray:
    """Each row varies as widely as its published mean does, by a log-normal factor with mean 1."""
    table = pd.read_csv(DATA / "standin_contacts.csv").groupby(["context", "setting"])
    estimate = np.array(
        [[read_contact_matrix(table.get_group((c, s))) for s in SETTINGS] for c in published.CONTEXT_SHARES]
    )
    random = random_stream(seed)

    def factors(intervals: np.ndarray) -> np.ndarray:
        mean, lower, upper = np.moveaxis(intervals, -1, 0)
        sigma = np.sqrt(np.log1p(((upper - lower) / (2 * _Z * mean)) ** 2))
        return random.lognormal(-(sigma**2) / 2, sigma, (runs, *np.shape(mean)))

    matrices = np.repeat(estimate[None], 1 + runs, axis=0)
    outside_school = factors(np.array([published.CONTACTS[c] for c in published.CONTEXT_SHARES]))
    matrices[1:, :, :-1] *= outside_school[:, :, None, :, None]
    matrices[1:, :, -1] *= factors(np.array(published.SCHOOL_CONTACTS))[:, None, None, None]
    return matrices


def _surveyed(
    participants: Table,
    contacts: Source,
    column: str | None,
    structure: pd.DataFrame,
    classmates: Source | None,
    columns: Mapping[str, str] | None,
    runs: int,
    seed: int,
) -> np.ndarray:
    """The age-weighted bootstrap. Every setting but the household and the school is the community."""
    survey = contact_matrices(
        participants,
        contacts,
        published.AGE_LIMITS,
        by=[column, "setting"] if column else "setting",
        population=pd.Series(structure.stack(), name="population").reset_index(),
        classmates=classmates,
        bootstrap=runs,
        age_weighted=True,
        columns=columns,
        seed=seed,
    )
    table, groups = survey.table(), len(published.AGE_LIMITS)
    matrices = np.zeros((1 + runs, len(structure), len(SETTINGS), groups, groups))
    for setting in table["setting"].unique():
        place = SETTINGS.index(_OWN_SETTINGS.get(setting.casefold(), "community"))
        for index, name in enumerate(structure.index):
            select = {"setting": setting} | ({column: name} if column else {})
            matrices[0, index, place] += survey.matrix(select).to_numpy()
            matrices[1:, index, place] += survey.resamples(select)
    if not matrices[0, :, -1].any():
        warn("No contact has the setting 'school', so closing schools changes nothing.")
    return matrices


def _sizes(
    contexts: list[str], sizes: np.ndarray, shares: Mapping[str, float] | None, *, by_context: bool
) -> tuple[np.ndarray, np.ndarray]:
    """Each context's share of the zone, and its people by age. Shares get the study's population."""
    totals = sizes.sum(axis=1)
    counted = (by_context or len(contexts) == 1) and totals.min() >= _FEWEST_PEOPLE
    if shares is None and (counted or len(contexts) == 1):
        shares = dict(zip(contexts, totals, strict=True))
    for name in shares or ():
        require_choice("context", name, contexts)
    given = shares or published.CONTEXT_SHARES
    if lacking := [name for name in contexts if not 0 < given.get(name, 0) < np.inf]:
        raise InputError(
            f"The size of {listing(lacking)} is not known. Give each context a positive --share NAME=SHARE, "
            "or give --population in people by context."
        )
    weights = np.array([given[name] for name in contexts], dtype=float)
    weights /= weights.sum()
    people = sizes if counted else sizes * (published.POPULATION * weights / totals)[:, None]
    return weights, np.maximum(np.round(people), 1)
