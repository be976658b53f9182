"""The next-generation matrix of any model, and the age-structured model."""

import os
from collections.abc import Sequence
from typing import Literal

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from serofit.models.age_structured import age_structured_sbml
from serofit.models.documents import sbml_of
from serofit.models.expressions import Unsupported
from serofit.models.network import read_network
from serofit.models.next_generation import NextGeneration
from serofit.support.errors import InputError
from serofit.support.files import PathLike
from serofit.tables.contact_tables import population_table, read_contact_matrix, read_population
from serofit.tables.reader import Source, Table


def next_generation(
    model: PathLike, infected: Sequence[str], *, absent: Sequence[str] = ()
) -> NextGeneration:
    """The next-generation matrix of `model`, an SBML or Antimony file or its text.

    The result has `reproduction_number(values)`, `matrix(values)` and `calibrate(parameter, target, values)`,
    where `values` holds numbers or arrays of draws by id. `absent` lists the species of other strains.
    """
    try:
        return NextGeneration(read_network(sbml_of(model)), infected, absent=absent)
    except Unsupported as feature:
        raise InputError(
            f"A next-generation matrix cannot be derived from a model with {feature}. Rewrite it without."
        ) from None


def age_structured_model(
    contacts: Source | np.ndarray,
    population: Source | ArrayLike,
    *,
    structure: Literal["sir", "seir"] = "sir",
    susceptibility: ArrayLike = 1.0,
    infectiousness: ArrayLike = 1.0,
    reproduction_number: float = 2.0,
    seeded: float | None = None,
) -> str:
    """SBML for a contact matrix (a table or an array) and its population (a table, or a number per group).

    "sir" has the infectious stages I, J and K, and "seir" the stages E and I. Ids end in the age group's
    index, as in `I_0`. `beta` is set to give `reproduction_number`, and `I0` to `seeded` (5 in 10,000).
    """
    labels = None
    if not isinstance(contacts, np.ndarray | list):
        matrix = read_contact_matrix(contacts)
        contacts, labels = matrix.to_numpy(), list(matrix.index)
    if isinstance(population, pd.Series) and labels and not isinstance(population.index, pd.RangeIndex):
        population = population_table(population)
    if isinstance(population, str | os.PathLike | pd.DataFrame | Table):
        if labels is None:
            raise InputError("A population table needs a matrix with labels. Give the matrix as a table too.")
        population = read_population(population, labels)
    return age_structured_sbml(
        contacts,
        population,
        structure=structure,
        labels=labels,
        susceptibility=susceptibility,
        infectiousness=infectiousness,
        reproduction_number=reproduction_number,
        seeded=seeded,
    )
