"""The study's tables. Rates are percentages: the mean over runs, with the central 95% of runs."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from serofit.studies.trentini2021 import published
from serofit.studies.trentini2021.epidemics import (
    ANALYSES,
    BASELINE,
    SCHOOLS_OPEN,
    Draws,
    Epidemic,
    point_draw,
)
from serofit.studies.trentini2021.inputs import SETTINGS, Inputs

ALL_AGES = "all"
SPREAD = ["estimate", "lower", "upper"]

# By analysis: the share infected, of shape (contexts, runs, age groups).
type Infected = Mapping[str, np.ndarray]


def attack_rates(inputs: Inputs, infected: Infected) -> pd.DataFrame:
    tables = {name: _by_age(inputs, _burden(inputs, shares)) for name, shares in infected.items()}
    return pd.concat(tables, names=["analysis"]).reset_index("analysis").reset_index(drop=True)


def averted(inputs: Inputs, infected: Infected) -> pd.DataFrame:
    """Run by run, the percentage of the burden with schools open that closure prevents."""
    closed, opened = (_burden(inputs, infected[name]) for name in (BASELINE, SCHOOLS_OPEN))
    return _by_age(inputs, 100 * (1 - closed / np.where(opened > 0, opened, np.nan)))


def reproduction_numbers(inputs: Inputs, draws: Draws) -> pd.DataFrame:
    epidemics = [Epidemic(ANALYSES[name], inputs, draws) for name in (BASELINE, SCHOOLS_OPEN)]
    places = [(published.ZONE, [epidemic.zone_reproduction_number() for epidemic in epidemics])]
    places += [
        (name, [e.reproduction_number(c) for e in epidemics]) for c, name in enumerate(inputs.contexts)
    ]
    rows = [
        (quantity, place, *_spread(values))
        for place, (closed, opened) in places
        for quantity, values in (
            ("R, schools closed", closed),
            ("R, schools open", opened),
            ("R lowered by closure, %", 100 * (1 - closed / opened)),
        )
    ]
    return pd.DataFrame(rows, columns=["quantity", "context", *SPREAD])


def deterministic(inputs: Inputs) -> pd.DataFrame:
    """Final sizes at the published R and the inputs' central values: the contacts' part in any difference."""
    rows = []
    for schools, name in (("closed", BASELINE), ("open", SCHOOLS_OPEN)):
        epidemic = Epidemic(ANALYSES[name], inputs, point_draw(published.REPRODUCTION_NUMBER))
        burden = _burden(inputs, np.array([epidemic.final_size(c) for c in range(len(inputs.contexts))]))
        zone = epidemic.zone_reproduction_number()[0]
        rows += [(schools, zone, context, *burden[:, c, 0, 0]) for c, context in enumerate(inputs.contexts)]
    return pd.DataFrame(
        rows, columns=["schools", "zone_r", "context", *(f"{o}_percent" for o in published.RISKS)]
    )


def headline(numbers: pd.DataFrame, rates: pd.DataFrame, prevented: pd.DataFrame) -> pd.DataFrame:
    parts = [numbers[numbers["context"] == published.ZONE]]
    for table, suffix in ((rates[rates["analysis"] == BASELINE], ", %"), (prevented, " averted, %")):
        overall = table[table["age"] == ALL_AGES]
        parts.append(overall.assign(quantity=overall["outcome"] + suffix))
    table = pd.concat(parts, ignore_index=True)[["quantity", "context", *SPREAD]]
    keys = zip(table["quantity"], table["context"], strict=True)
    return table.assign(published=[published.RESULTS.get(key, "") for key in keys])


def sensitivity(rates: pd.DataFrame) -> pd.DataFrame:
    rows = (rates["age"] == ALL_AGES) & (rates["outcome"] == "critical") & (rates["analysis"] != SCHOOLS_OPEN)
    table = rates.loc[rows, ["analysis", "context", *SPREAD]].reset_index(drop=True)
    return table.assign(
        published_range=[published.CRITICAL_OVER_ANALYSES.get(c, "") for c in table["context"]]
    )


def matrices(inputs: Inputs) -> pd.DataFrame:
    levels = [inputs.contexts, SETTINGS, published.AGE_GROUPS, published.AGE_GROUPS]
    index = pd.MultiIndex.from_product(levels, names=["context", "setting", "participant_age", "contact_age"])
    lower, upper = np.quantile(inputs.matrices[1:], [0.025, 0.975], axis=0).reshape(2, -1)
    columns = {"mean_contacts": inputs.matrices[0].ravel(), "lower": lower, "upper": upper}
    return pd.DataFrame(columns, index).reset_index()


def _burden(inputs: Inputs, infected: np.ndarray) -> np.ndarray:
    """Percentages of shape (outcomes, contexts, runs, 1 + age groups), with all ages first."""
    by_age = 100 * np.array([infected * risk for risk in published.RISKS.values()])
    structure = inputs.people / inputs.people.sum(axis=1, keepdims=True)
    return np.concatenate([np.einsum("ocra,ca->ocr", by_age, structure)[..., None], by_age], axis=-1)


def _by_age(inputs: Inputs, values: np.ndarray) -> pd.DataFrame:
    levels = [list(published.RISKS), inputs.contexts, [ALL_AGES, *published.AGE_GROUPS]]
    index = pd.MultiIndex.from_product(levels, names=["outcome", "context", "age"])
    runs = values.swapaxes(2, 3).reshape(len(index), -1)
    return pd.DataFrame([_spread(row) for row in runs], index, SPREAD).reset_index()


def _spread(values: np.ndarray) -> list[float]:
    values = values[~np.isnan(values)]
    return [values.mean(), *np.quantile(values, [0.025, 0.975])] if values.size else [np.nan] * 3
