"""An age-structured epidemic as SBML, for any contact matrix. Rows of the matrix are participants.

Ids end in the age group's index, from 0: `S_2`, `population_2`, `seroprevalence_2`, `contacts_2_0`.
"""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from serofit.models.builder import ModelBuilder
from serofit.support.errors import InputError, require_choice

MOST_AGE_GROUPS = 30

# The infected stages of each structure, in order.
STAGES = {"sir": ("I", "J", "K"), "seir": ("E", "I")}
_STAGE_NAMES = {"E": "Latent", "I": "Infectious", "J": "Infectious, stage 2", "K": "Infectious, stage 3"}
# Defaults for SARS-CoV-2: stages of 3.3 days, weighted to follow the serial interval in Lombardy.
_STAGE_RATE = 0.303
_STAGE_WEIGHTS = {"I": 0.014, "J": 0.9, "K": 0.086}
_NOTES = {
    "sir": "Infection passes through three stages, each left at rate gamma and infectious in proportion "
    "to its alpha. The default rates are for SARS-CoV-2, from BMC Med 19: 89 (2021).",
    "seir": "A latent stage, left at rate kappa, comes before one infectious stage, left at rate gamma.",
}


def infected_species(groups: int, structure: str = "sir") -> list[str]:
    require_choice("structure", structure, STAGES)
    return [f"{stage}_{k}" for k in range(groups) for stage in STAGES[structure]]


def contact_values(matrices: np.ndarray) -> dict[str, np.ndarray]:
    """The parameters that set the matrix, from an array of shape (*draws, groups, groups)."""
    return {f"contacts_{a}_{b}": matrices[..., a, b] for a, b in np.ndindex(matrices.shape[-2:])}


def group_values(name: str, values: np.ndarray) -> dict[str, np.ndarray]:
    """The parameters `name_0`, `name_1` and so on, from an array of shape (*draws, groups)."""
    return {f"{name}_{k}": values[..., k] for k in range(values.shape[-1])}


def age_structured_sbml(
    contacts: ArrayLike,
    population: ArrayLike,
    *,
    structure: str = "sir",
    labels: Sequence[str] | None = None,
    susceptibility: ArrayLike = 1.0,
    infectiousness: ArrayLike = 1.0,
    reproduction_number: float = 2.0,
    seeded: float | None = None,
) -> str:
    """`beta` defaults to the value that gives `reproduction_number`, and `I0` to 5 in 10,000 people.

    The seeded infections are shared in proportion to `seed_weight_k` times `population_k`.
    """
    require_choice("structure", structure, STAGES)
    matrix = _checked_matrix(contacts)
    groups = range(len(matrix))
    people = _per_group("population", population, len(matrix))
    relative = {
        "susceptibility": _per_group("susceptibility", susceptibility, len(matrix)),
        "infectiousness": _per_group("infectiousness", infectiousness, len(matrix)),
        "seed_weight": np.ones(len(matrix)),
    }
    names = [" ".join(str(label).split()) for label in labels or [f"group {k}" for k in groups]]
    if not people.all():
        raise InputError(f"Age group {names[people.argmin()]} has no people. Merge it with its neighbour.")
    seeded = 5e-4 * people.sum() if seeded is None else seeded
    if not 0 <= seeded <= people.sum():
        raise InputError(f"The seeded infections must be from 0 to the population, not {seeded}.")
    weighted = relative["susceptibility"][:, None] * matrix * relative["infectiousness"]
    radius = np.abs(np.linalg.eigvals(weighted)).max()
    if not (radius > 0 and 0 < reproduction_number < np.inf):
        raise InputError(
            "Infection cannot spread: give positive contacts and a positive reproduction number."
        )

    model = ModelBuilder(
        f"age_{structure}",
        f"Age-structured {structure.upper()} model",
        f"{_NOTES[structure]}\n\ncontacts_a_b is the mean daily number of contacts of one person in age "
        "group a with people in group b. Seroprevalence is the share that has recovered.",
    )
    beta = float(reproduction_number * _STAGE_RATE / radius)
    model.parameter("beta", beta, "dimensionless", "Transmission per contact")
    model.parameter("gamma", _STAGE_RATE, "per_day", "Rate of leaving an infectious stage")
    model.parameter("I0", float(seeded), "person", "Infected at the start")
    if structure == "seir":
        model.parameter("kappa", _STAGE_RATE, "per_day", "Rate of becoming infectious")
    else:
        for stage, weight in _STAGE_WEIGHTS.items():
            model.parameter(f"alpha_{stage}", weight, "dimensionless", f"Infectiousness in stage {stage}")
    for a in groups:
        model.parameter(f"population_{a}", people[a], "person", f"Population, {names[a]}")
        for name, values in relative.items():
            label = f"Relative {name.replace('_', ' ')}, {names[a]}"
            model.parameter(f"{name}_{a}", values[a], "dimensionless", label)
        for b in groups:
            model.parameter(
                f"contacts_{a}_{b}", matrix[a, b], "per_day", f"Contacts, {names[a]} with {names[b]}"
            )
    _add_compartments(model, names, structure)
    _add_flows(model, names, structure)
    return model.sbml()


def _add_compartments(model: ModelBuilder, names: list[str], structure: str) -> None:
    pool = " + ".join(f"seed_weight_{k} * population_{k}" for k in range(len(names)))
    for k, name in enumerate(names):
        seeded = f"I0 * seed_weight_{k} * population_{k} / ({pool})"
        model.species(f"S_{k}", f"population_{k} - {seeded}", f"Susceptible, {name}")
        for stage in STAGES[structure]:
            model.species(f"{stage}_{k}", seeded if stage == "I" else 0, f"{_STAGE_NAMES[stage]}, {name}")
        model.species(f"R_{k}", 0, f"Recovered, {name}")
        model.rule(
            f"seroprevalence_{k}", f"R_{k} / population_{k}", "dimensionless", f"Seroprevalence, {name}"
        )
        weighted = " + ".join(f"alpha_{stage} * {stage}_{k}" for stage in _STAGE_WEIGHTS)
        share = f"infectiousness_{k} * ({weighted if structure == 'sir' else f'I_{k}'}) / population_{k}"
        model.rule(f"infectious_share_{k}", share, "dimensionless", f"Weighted share infectious, {name}")
    recovered, people = (" + ".join(f"{part}_{k}" for k in range(len(names))) for part in ("R", "population"))
    model.rule("seroprevalence", f"({recovered}) / ({people})", "dimensionless", "Seroprevalence, all ages")


def _add_flows(model: ModelBuilder, names: list[str], structure: str) -> None:
    stages = STAGES[structure]
    for a in range(len(names)):
        exposure = " + ".join(f"contacts_{a}_{b} * infectious_share_{b}" for b in range(len(names)))
        rate = f"beta * susceptibility_{a} * S_{a} * ({exposure})"
        model.reaction(f"infection_{a}", f"S_{a}", f"{stages[0]}_{a}", rate)
        for stage, after in zip(stages, (*stages[1:], "R"), strict=True):
            rate = f"{'kappa' if stage == 'E' else 'gamma'} * {stage}_{a}"
            model.reaction(f"{stage}_to_{after}_{a}", f"{stage}_{a}", f"{after}_{a}", rate)


def _checked_matrix(contacts: ArrayLike) -> np.ndarray:
    matrix = _numbers("contact matrix", contacts)
    if matrix.ndim != 2 or matrix.shape[0] != matrix.shape[1] or not matrix.size:
        raise InputError(f"A contact matrix must be square, not of shape {matrix.shape}.")
    if len(matrix) > MOST_AGE_GROUPS:
        raise InputError(f"{len(matrix)} age groups are past the limit of {MOST_AGE_GROUPS}. Merge some.")
    return matrix


def _per_group(what: str, values: ArrayLike, groups: int) -> np.ndarray:
    array = _numbers(what, values)
    if array.shape not in ((), (groups,)):
        raise InputError(f"The {what} has {array.size} values for {groups} age groups. Give one for each.")
    return np.broadcast_to(array, groups)


def _numbers(what: str, values: ArrayLike) -> np.ndarray:
    try:
        array = np.asarray(values, dtype=float)
    except (TypeError, ValueError):
        raise InputError(f"The {what} must hold only numbers.") from None
    if not np.all(np.isfinite(array) & (array >= 0)):
        raise InputError(f"The {what} has a missing or negative value. Give numbers from 0 up.")
    return array
