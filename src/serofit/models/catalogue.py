"""The transmission models that ship with serofit. `models_sbml/` holds what these functions write."""

import re
from collections.abc import Mapping
from dataclasses import dataclass

from serofit.models.builder import ModelBuilder
from serofit.models.symbols import read_symbols

_SOURCE = "The equations follow appendix 3 of Lancet Global Health 2021; 9: e1517-27."
# In the models' own population. Only its ratio to the initial infections matters.
COHORT = 510
COMMUNITY = 100_000


@dataclass(frozen=True)
class Model:
    sbml: str
    # The infected species of each strain, under the name of its reproduction number.
    strains: Mapping[str, tuple[str, ...]]


def seir(*, waning: bool = False, changes: int = 0) -> Model:
    notes = f"Susceptible, exposed, infectious and recovered people in one well-mixed population. {_SOURCE}"
    model = _start("seir", "SEIR", notes, waning, changes)
    model.parameter("S0", COHORT, "person", "Susceptible at the start")
    for name, start, label in _stages("S0", "I0"):
        model.species(name, start, label)
    seronegative = _waning_class(model, waning, "R", "")
    model.rule("N", " + ".join(["S", "E", "I", "R", *seronegative]), "person", "Population")
    model.reaction("infection", "S", "E", f"{_transmission(model, changes)} * I / N * S")
    model.reaction("onset", "E", "I", "E / incubation_period")
    model.reaction("recovery", "I", "R", "I / recovery_time")
    _shares(model, "R", "E + I", "S")
    return Model(model.sbml(), {"R0": ("E", "I")})


def two_population(*, waning: bool = False, changes: int = 0) -> Model:
    notes = f"""SEIR for hospital workers and the community around them. Each infects the other, and workers
    are alpha times as exposed to the community's cases. {_SOURCE} As printed there, the inflow to E lacks the
    cross-infection terms; here it equals the outflow from S, as in the authors' own model file."""
    model = _start("two_population", "SEIR for hospital workers and the community", notes, waning, changes)
    model.parameter("alpha", 1.5, "dimensionless", "Relative risk of hospital workers")
    model.parameter("S0_hcw", COHORT, "person", "Hospital workers susceptible at the start")
    model.parameter("S0_community", COMMUNITY, "person", "Community members susceptible at the start")
    members = {}
    for group, label, seeded in (("hcw", "hospital workers", 0), ("community", "community", "I0")):
        for name, start, stage in _stages(f"S0_{group}", seeded):
            model.species(f"{name}_{group}", start, f"{stage}, {label}")
        names = [f"{name}_{group}" for name in "SEIR"] + _waning_class(
            model, waning, f"R_{group}", f", {label}"
        )
        members[group] = " + ".join(names)
        model.rule(
            f"seroprevalence_{group}",
            f"R_{group} / ({members[group]})",
            "dimensionless",
            f"Seroprevalence, {label}",
        )
    model.rule("N", " + ".join(members.values()), "person", "Population")
    rate = _transmission(model, changes)
    for group, sources in (("hcw", "I_hcw + alpha * I_community"), ("community", "I_hcw + I_community")):
        model.reaction(
            f"infection_{group}", f"S_{group}", f"E_{group}", f"{rate} * ({sources}) / N * S_{group}"
        )
        model.reaction(f"onset_{group}", f"E_{group}", f"I_{group}", f"E_{group} / incubation_period")
        model.reaction(f"recovery_{group}", f"I_{group}", f"R_{group}", f"I_{group} / recovery_time")
    infected = ("E_hcw", "I_hcw", "E_community", "I_community")
    _shares(model, "R_hcw + R_community", " + ".join(infected), "S_hcw + S_community")
    return Model(model.sbml(), {"R0": infected})


def variant(*, waning: bool = False, changes: int = 0) -> Model:
    notes = f"""SEIR for a wild type (wt) and a variant (va) that stays infectious for longer and enters with
    one case at time t0. The variant also infects people who recovered from the wild type (va_wt).
    {_SOURCE}"""
    model = _start("variant", "SEIR with a virus variant", notes, waning, changes)
    model.parameter("S0", COHORT, "person", "Susceptible at the start")
    model.parameter("t0", 200, "day", "Entry of the variant")
    model.parameter("variant_advantage", 1.35, "dimensionless", "Relative infectious period of the variant")
    model.species("S", "S0", "Susceptible")
    strains = {"wt": "wild type", "va": "variant", "va_wt": "variant after wild type"}
    everyone, open_to_reinfection = ["S"], ["R_wt"]
    for strain, label in strains.items():
        for name, start, stage in _stages(0, "I0" if strain == "wt" else 0)[1:]:
            model.species(f"{name}_{strain}", start, f"{stage}, {label}")
        seronegative = _waning_class(model, waning, f"R_{strain}", f", {label}")
        everyone += [f"{name}_{strain}" for name in "EIR"] + seronegative
        open_to_reinfection += seronegative if strain == "wt" else []
    model.rule("N", " + ".join(everyone), "person", "Population")
    rate = _transmission(model, changes)
    model.reaction("infection_wt", "S", "E_wt", f"{rate} * I_wt / N * S")
    model.reaction("infection_va", "S", "E_va", f"{rate} * (I_va + I_va_wt) / N * S")
    for source in open_to_reinfection:
        model.reaction(
            f"reinfection_of_{source}", source, "E_va_wt", f"{rate} * (I_va + I_va_wt) / N * {source}"
        )
    for strain in strains:
        period = "recovery_time" if strain == "wt" else "(variant_advantage * recovery_time)"
        model.reaction(f"onset_{strain}", f"E_{strain}", f"I_{strain}", f"E_{strain} / incubation_period")
        model.reaction(f"recovery_{strain}", f"I_{strain}", f"R_{strain}", f"I_{strain} / {period}")
    model.event("variant_enters", "time >= t0", {"I_va": "I_va + 1 person"})
    wild, changed = ("E_wt", "I_wt"), ("E_va", "I_va", "E_va_wt", "I_va_wt")
    _shares(model, "R_wt + R_va + R_va_wt", " + ".join(wild + changed), "S")
    # The tiny term keeps the share defined once everyone has recovered.
    share = f"({' + '.join(changed)}) / ({' + '.join(wild + changed)} + 1e-12 person)"
    model.rule("variant_share", share, "dimensionless", "Variant's share of current infections")
    return Model(model.sbml(), {"R0": wild, "R0_variant": changed})


MODELS = {"seir": seir, "two-population": two_population, "variant": variant}


def model_files() -> dict[str, str]:
    """What `models_sbml/` holds of the catalogue, by file name."""
    models = {name.replace("-", "_"): build() for name, build in MODELS.items()}
    models |= {"seir_waning": seir(waning=True), "seir_change": seir(changes=1)}
    return {f"{name}.xml": model.sbml for name, model in models.items()}


def shares_in(sbml: str) -> tuple[str, ...]:
    """The model's quantities that are shares of people, going by the names that the catalogue uses."""
    pattern = re.compile(r"seroprevalence(_.+)?|.+_share|ever_infected")
    return tuple(name for name in read_symbols(sbml).variables if pattern.fullmatch(name))


def _start(model_id: str, name: str, notes: str, waning: bool, changes: int) -> ModelBuilder:
    if waning:
        notes += (
            "\n\nAdded here: antibodies fade, and people who test negative again (W) keep their immunity."
        )
    if changes:
        notes += (
            "\n\nAdded here: from each change on, the transmission rate is beta times that change's factor."
        )
    model = ModelBuilder(model_id + "_waning" * waning + "_change" * bool(changes), name, notes)
    model.parameter("beta", 0.09, "per_day", "Transmission rate")
    model.parameter("incubation_period", 5, "day", "Incubation period")
    model.parameter("recovery_time", 15, "day", "Recovery time")
    model.parameter("I0", 1, "person", "Infectious at the start")
    if waning:
        model.parameter("antibody_duration", 365, "day", "Mean time to seroreversion")
    return model


def _stages(susceptible: str | float, infectious: str | float) -> list[tuple[str, str | float, str]]:
    return [
        ("S", susceptible, "Susceptible"),
        ("E", 0, "Exposed"),
        ("I", infectious, "Infectious"),
        ("R", 0, "Recovered"),
    ]


def _waning_class(model: ModelBuilder, waning: bool, recovered: str, label: str) -> list[str]:
    if not waning:
        return []
    name = "W" + recovered.removeprefix("R")
    model.species(name, 0, f"Recovered and seronegative again{label}")
    model.reaction(
        f"seroreversion{name.removeprefix('W')}", recovered, name, f"{recovered} / antibody_duration"
    )
    return [name]


def _transmission(model: ModelBuilder, changes: int) -> str:
    """The id of the transmission rate in force."""
    if not changes:
        return "beta"
    pieces: list[str] = []
    for number in range(1, changes + 1):
        model.parameter(f"change_time_{number}", 100 * number, "day", f"Time of change {number}")
        model.parameter(
            f"change_factor_{number}", 1, "dimensionless", f"Relative transmission after change {number}"
        )
        pieces.insert(0, f"change_factor_{number}, time >= change_time_{number}")
    model.rule(
        "beta_now",
        f"beta * piecewise({', '.join(pieces)}, 1 dimensionless)",
        "per_day",
        "Transmission rate in force",
    )
    return "beta_now"


def _shares(model: ModelBuilder, seropositive: str, infected: str, susceptible: str) -> None:
    model.rule("seroprevalence", f"({seropositive}) / N", "dimensionless", "Seroprevalence")
    model.rule("infected_share", f"({infected}) / N", "dimensionless", "Exposed or infectious")
    model.rule("ever_infected", f"(N - ({susceptible})) / N", "dimensionless", "Ever infected")
