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
    ages = read_table(DATA / "standin_age_structure.csv" if population is None else population)
    stand_ins = ("contacts",) * (participants is None) + ("age structure",) * (population is None)
    if participants is None or contacts is None:
        if any(given is not None for given in (participants, contacts, classmates, context)) or columns:
            raise InputError("Your own survey needs both --participants and --contacts.")
        contexts, column, matrices = list(published.CONTEXT_SHARES), "context", _stand_in(runs, seed)
    else:
        people = read_table(participants)
        found = people.find(["context"], context)
        contexts = (
            [str(level) for level in people.take(~people.missing(found)).factor(found).categories]
            if found
            else [_ONE_CONTEXT]
        )
        column = found if found and ages.find([found]) else "context"
        if len(contexts) > _MOST_CONTEXTS:
            raise InputError(f"{len(contexts)} contexts are past the limit of {_MOST_CONTEXTS}. Merge some.")
        if population is None and not set(contexts) <= published.CONTEXT_SHARES.keys():
            raise InputError(
                f"The stand-in age structure is for remote, rural and urban, not {listing(contexts)}. "
                "Give yours with --population."
            )
    sizes = np.array([read_population(ages, published.AGE_GROUPS, stratum={column: c}) for c in contexts])
    if participants is not None and contacts is not None:
        structure = pd.DataFrame(
            sizes, pd.Index(contexts, name=found or "context"), pd.Index(published.AGE_GROUPS, name="age")
        )
        matrices = _surveyed(people, contacts, found, structure, classmates, columns, runs, seed)
    weights, counts = _sizes(contexts, sizes, shares, by_context=bool(ages.find([column])))
    return Inputs(contexts, reciprocal(matrices, sizes[:, None]), counts, weights, stand_ins)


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
    groups = len(published.AGE_LIMITS)
    matrices = np.zeros((1 + runs, len(structure), len(SETTINGS), groups, groups))
    for setting in survey.table()["setting"].unique():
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
