"""The model, rebuilt from the supplement's caption and tables. assumptions.py lists what fills the gaps.

Run `make generate` after a change.
"""

from serofit.models.builder import ModelBuilder, Unit

# The supplement's adjusted populations.
COMMUNITIES = {
    "west_point": ("West Point", 79_592),
    "new_kru_town": ("New Kru Town", 13_524),
    "clara_town": ("Clara Town", 48_245),
    "logan_town": ("Logan Town", 15_523),
    "jallah": ("Jallah", 8_650),
    "slipway": ("Slipway", 12_461),
    "peace_island": ("Peace Island", 10_713),
}
# The county in the 2008 census, less the census counts of the seven communities.
ZONES = COMMUNITIES | {"rest": ("Rest of the county", 1_144_806 - 82_047)}
GROUPS = {"poor": "Urban poor", "rest": "Less vulnerable"}
ZONES_OF = {"poor": list(COMMUNITIES), "rest": ["rest"]}

EMERGENCY_STARTS = 26
# Assumed: the supplement has no date. Liberia's emergency expired at midnight on 21 July 2020.
EMERGENCY_ENDS = 129
CEILING_WITH_SUPPORT = round(0.0756 + 0.2129 + 0.3894, 4)
CEILING_WITHOUT_SUPPORT = round(0.534 * (1 - 0.267 - 0.203), 4)

LIVING = {
    "S": "Susceptible",
    "HS": "Household of a case",
    "E": "Exposed",
    "EH": "Quarantined",
    "A": "Asymptomatic",
    "I1": "Mild",
    "I2": "Severe",
    "HI": "Home isolation",
    "H": "Hospital",
    "R": "Recovered",
}
STAGES = LIVING | {"F": "Awaiting burial", "D": "Buried"}
INFECTED = ("E", "EH", "A", "I1", "I2", "HI", "H", "F")

# Reactions, to be followed by a zone.
INFECTIONS = ("infection", "traced_infection", "household_infection", "traced_household_infection")
SEVERE_ONSETS = ("severe_onset", "quarantined_severe_onset")
ONSETS = ("mild_onset", "quarantined_mild_onset", *SEVERE_ONSETS)

_NOTES = """SARS-CoV-2 in Montserrado County, Liberia, in seven urban poor communities and the rest of the
county. Rebuilt from the supplement of Skrip et al. 2021, Epidemics 37: 100529. Time 1 is 16 March 2020.

Parameters named 'assumed' are not in the supplement. Those named 'drawn' vary in calibration, and the values
here are illustrative."""

_SHARE: Unit = "dimensionless"
_PARAMETERS: dict[str, tuple[float, Unit, str]] = {
    "birth_rate": (31.6 / 1000 / 365, "per_day", "Birth rate"),
    "death_rate": (7.1 / 1000 / 365, "per_day", "Background death rate"),
    "incubation_time": (5.1, "day", "Incubation period (drawn)"),
    "recovery_time": (9.5, "day", "Time to recovery (drawn)"),
    "death_time": (16.1, "day", "Time to death of severe cases (drawn)"),
    "burial_time": (2, "day", "Time to burial (assumed)"),
    "asymptomatic_share": (0.179, _SHARE, "Share of infections that stay asymptomatic"),
    "severe_share": (0.15, _SHARE, "Share of symptomatic cases that are severe (drawn)"),
    "fatality": (0.132, _SHARE, "Share of severe cases that die"),
    "silent_infectiousness": (1 / 1.6, _SHARE, "Infectiousness without symptoms, relative to mild cases"),
    "severe_infectiousness": (1.1, _SHARE, "Infectiousness of severe cases, relative to mild ones"),
    "beta": (0.027, _SHARE, "Chance of infection per contact, less vulnerable (drawn)"),
    "beta_ratio": (1.5, _SHARE, "Chance of infection per contact, urban poor over less vulnerable (drawn)"),
    "contacts_poor": (10.3, "per_day", "Contacts, urban poor (drawn)"),
    "contacts_rest": (7.4, "per_day", "Contacts, less vulnerable (drawn)"),
    "burial_contacts": (56, _SHARE, "Contacts per burial (drawn)"),
    "household_contacts": (1, "per_day", "Extra contacts in the household of a case"),
    "household_members": (4, _SHARE, "Other members of a case's household (assumed)"),
    "other_zone_poor": (0.025, _SHARE, "Share of contacts in other urban poor communities"),
    "other_group_poor": (0.017, _SHARE, "Share of the urban poor's contacts with the less vulnerable"),
    "other_group_rest": (
        0.009 / 0.999,
        _SHARE,
        "Share of the less vulnerable's contacts with the urban poor",
    ),
    "first_cases": (1, "person", "Exposed travellers at the start (assumed)"),
    "importation_rate": (0.5, "person_per_day", "Exposed travellers arriving by air (assumed, drawn)"),
    "emergency_starts": (EMERGENCY_STARTS, "day", "Start of the state of emergency; the airport closes"),
    "emergency_ends": (EMERGENCY_ENDS, "day", "End of the state of emergency (assumed)"),
    "self_isolation": (0, _SHARE, "Share of the ceiling on home isolation that lasts after the emergency"),
    "isolation_ceiling_poor": (CEILING_WITHOUT_SUPPORT, _SHARE, "Most mild cases that isolate, urban poor"),
    "isolation_ceiling_rest": (CEILING_WITH_SUPPORT, _SHARE, "Most mild cases that isolate, less vulnerable"),
    "quarantine_ceiling_poor": (CEILING_WITHOUT_SUPPORT, _SHARE, "Most contacts that quarantine, urban poor"),
    "quarantine_ceiling_rest": (
        CEILING_WITH_SUPPORT,
        _SHARE,
        "Most contacts that quarantine, less vulnerable",
    ),
    "hospital_ceiling": (0.3, _SHARE, "Most severe cases that go to hospital"),
    "care_delay_poor": (5.33, "day", "Time to isolation or hospital, urban poor (drawn)"),
    "care_delay_rest": (4.58, "day", "Time to isolation or hospital, less vulnerable (drawn)"),
    "tracing_effectiveness": (0.33, _SHARE, "Share of cases that were listed contacts (assumed)"),
    "listed_contacts": (8, "per_day", "Contacts listed per case, set against daily contacts (assumed)"),
    "cooperation": (0.84, _SHARE, "Share of contacts who cooperate"),
}


def total(names: tuple[str, ...], zones: list[str]) -> str:
    """The formula that sums species or reactions over zones."""
    return " + ".join(f"{name}_{zone}" for zone in zones for name in names)


def build_sbml() -> str:
    model = ModelBuilder("skrip2021", "Interventions in Montserrado County (Skrip et al. 2021)", _NOTES)
    for name, (value, unit, label) in _PARAMETERS.items():
        model.parameter(name, value, unit, label)
    for zone, (place, population) in ZONES.items():
        model.parameter(f"population_{zone}", population, "person", f"Population, {place}")
        starts = {"S": f"population_{zone}"} | ({"E": "first_cases"} if zone == "rest" else {})
        for stage, label in STAGES.items():
            model.species(f"{stage}_{zone}", starts.get(stage, 0), f"{label} ({place})")
    _add_interventions(model)
    _add_forces(model)
    for group, zones in ZONES_OF.items():
        for zone in zones:
            _add_flows(model, group, zone)
    arrivals = "piecewise(importation_rate, time < emergency_starts, 0 person_per_day)"
    model.reaction("importation", None, "E_rest", arrivals)
    return model.sbml()


def _add_interventions(model: ModelBuilder) -> None:
    steps = ", ".join(f"{n} / 7, time < emergency_starts + {5 * n} day" for n in range(7))
    model.rule("ramp", f"piecewise({steps}, 1)", _SHARE, "Six steps of five days up to each ceiling")
    model.rule("hospitalised", "hospital_ceiling * ramp", _SHARE, "Share of severe cases that go to hospital")
    course = "fatality * death_time + (1 - fatality) * recovery_time"
    model.parameter("severe_time", course, "day", "Mean length of severe illness")
    for group, label in GROUPS.items():
        lasting = "piecewise(1, time < emergency_ends, self_isolation)"
        model.rule(
            f"isolated_{group}",
            f"isolation_ceiling_{group} * ramp * {lasting}",
            _SHARE,
            f"Share of mild cases that isolate ({label})",
        )
        coverage = f"min(1, listed_contacts / contacts_{group})"
        model.rule(
            f"traced_{group}",
            f"tracing_effectiveness * {coverage} * cooperation * quarantine_ceiling_{group}",
            _SHARE,
            f"Share of new infections that are quarantined ({label})",
        )
        # One rate of leaving for all outcomes gives each its stated share, and the right mean time at large.
        for kind, share, time in (
            ("mild", f"isolated_{group}", "recovery_time"),
            ("severe", "hospitalised", "severe_time"),
        ):
            model.rule(
                f"{kind}_exit_{group}",
                f"1 / ({share} * min(care_delay_{group}, {time}) + (1 - {share}) * {time})",
                "per_day",
                f"Rate at which {kind} cases leave the community ({label})",
            )


def _add_forces(model: ModelBuilder) -> None:
    for zone, (place, _) in ZONES.items():
        model.rule(f"N_{zone}", total(tuple(LIVING), [zone]), "person", f"Living ({place})")
        infectious = (
            f"silent_infectiousness * (E_{zone} + A_{zone}) + I1_{zone} + severe_infectiousness * I2_{zone}"
        )
        model.rule(f"infectious_{zone}", infectious, "person", f"Infectious, as mild cases ({place})")
    for name, label in (("N", "Living"), ("infectious", "Infectious, as mild cases")):
        model.rule(f"{name}_poor", total((name,), ZONES_OF["poor"]), "person", f"{label} (Urban poor)")
    for zone, (place, _) in ZONES.items():
        group, other, beta = (
            ("rest", "poor", "beta") if zone == "rest" else ("poor", "rest", "beta * beta_ratio")
        )
        met = f"other_group_{group} * infectious_{other} / N_{other}"
        if group == "poor":
            met += f" + other_zone_poor * (infectious_poor - infectious_{zone}) / (N_poor - N_{zone})"
            met += f" + (1 - other_group_poor - other_zone_poor) * infectious_{zone} / N_{zone}"
        else:
            met += " + (1 - other_group_rest) * infectious_rest / N_rest"
        burials = f"burial_contacts * F_{zone} / (burial_time * N_{zone})"
        force = f"{beta} * (contacts_{group} * ({met}) + {burials})"
        model.rule(f"force_{zone}", force, "per_day", f"Force of infection ({place})")
        raised = f"force_{zone} + {beta} * household_contacts * (I1_{zone} + I2_{zone}) / N_{zone}"
        model.rule(f"household_force_{zone}", raised, "per_day", f"Force on households of cases ({place})")


def _add_flows(model: ModelBuilder, group: str, zone: str) -> None:
    def flow(name: str, source: str, target: str | None, rate: str) -> None:
        model.reaction(
            f"{name}_{zone}", f"{source}_{zone}", target and f"{target}_{zone}", f"{rate} * {source}_{zone}"
        )

    for source, kind in (("S", ""), ("HS", "household_")):
        flow(f"{kind}infection", source, "E", f"(1 - traced_{group}) * {kind}force_{zone}")
        flow(f"traced_{kind}infection", source, "EH", f"traced_{group} * {kind}force_{zone}")
    new_cases = f"(1 - asymptomatic_share) * E_{zone} / incubation_time"
    flow("household_exposure", "S", "HS", f"household_members * {new_cases} / N_{zone}")
    flow("household_release", "HS", "S", "1 / (incubation_time + recovery_time)")

    for source, kind, targets, time in (
        ("E", "", ("A", "I1", "I2"), "incubation_time"),
        ("EH", "quarantined_", ("R", "HI", "H"), f"(incubation_time + care_delay_{group})"),
    ):
        flow(f"{kind}no_onset", source, targets[0], f"asymptomatic_share / {time}")
        flow(
            f"{kind}mild_onset", source, targets[1], f"(1 - asymptomatic_share) * (1 - severe_share) / {time}"
        )
        flow(f"{kind}severe_onset", source, targets[2], f"(1 - asymptomatic_share) * severe_share / {time}")

    flow("asymptomatic_recovery", "A", "R", "1 / recovery_time")
    flow("isolation", "I1", "HI", f"isolated_{group} * mild_exit_{group}")
    flow("mild_recovery", "I1", "R", f"(1 - isolated_{group}) * mild_exit_{group}")
    flow("admission", "I2", "H", f"hospitalised * severe_exit_{group}")
    flow("severe_recovery", "I2", "R", f"(1 - hospitalised) * (1 - fatality) * severe_exit_{group}")
    flow("community_death", "I2", "F", f"(1 - hospitalised) * fatality * severe_exit_{group}")
    stay = f"max(recovery_time - care_delay_{group}, 2 day)"
    flow("isolated_recovery", "HI", "R", f"1 / {stay}")
    flow("discharge", "H", "R", f"(1 - fatality) / {stay}")
    flow("hospital_death", "H", "D", f"fatality / {stay}")
    flow("burial", "F", "D", "1 / burial_time")

    model.reaction(f"birth_{zone}", None, f"S_{zone}", f"birth_rate * N_{zone}")
    for stage in LIVING:
        flow(f"background_death_{stage}", stage, None, "death_rate")
