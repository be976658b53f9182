"""The study's page: counterparts of its Figures 1 to 4, with the published values beside ours."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from serofit.api.growth import Growth
from serofit.report.contacts import heat_map
from serofit.report.legends import legend_below
from serofit.report.page import Page
from serofit.report.style import COLOURS, figure_of, panel
from serofit.studies.trentini2021 import published
from serofit.studies.trentini2021.epidemics import BASELINE
from serofit.studies.trentini2021.inputs import Inputs
from serofit.studies.trentini2021.summaries import ALL_AGES, SPREAD

_OUTCOMES = {"infected": "Infections", "symptomatic": "Symptomatic cases", "critical": "Critical cases"}
_STAND_INS = {
    "contacts": "The survey's diaries were not available. Whom each age meets comes from the synthetic "
    "Ethiopian matrices of Prem et al. 2021, and how many they meet from the article's Table 2.",
    "age structure": "The age structure is Ethiopia's in 2019, with one rural structure for both remote "
    "settlements and rural villages.",
}
_CREDITS = (
    "Published values and Table 2: Trentini et al. 2021, BMC Med 19: 89 (CC BY 4.0), and its preprint.",
    "Stand-in mixing and urban-rural split: Prem et al. 2021, PLoS Comput Biol 17: e1009098.",
    "Stand-in age structure: UN World Population Prospects 2019.",
    "Daily cases: Johns Hopkins University CSSE (CC BY 4.0).",
    "Risks of symptoms and critical disease: Poletti et al. 2021, JAMA Netw Open 4: e211085, at second hand.",
)


def study_page(inputs: Inputs, tables: Mapping[str, pd.DataFrame], growth: Growth, runs: int) -> Page:
    page, label = Page("Contacts, demography and school closure: Trentini et al. 2021"), inputs.label
    spread = f"Mean and central 95% of {runs:,} stochastic epidemics per context ({label})."
    if inputs.stand_ins:
        text = " ".join(_STAND_INS[name] for name in inputs.stand_ins)
        page.notice("These results rest on a stand-in, not on the study's data.", text, "warning")
    else:
        page.notice(
            "These results are for your own survey.", "The published values are for South West Shewa."
        )
    page.heading("Our results beside the published ones")
    page.table(
        tables["headline"], f"{spread} Burdens are percentages of the population, with schools closed."
    )
    page.bullets(_findings(tables["headline"], label))

    page.heading("The reproduction number")
    page.figures(
        [growth.plot()], "Ethiopia's reported cases from 1 May to 12 June 2020, with schools closed."
    )
    page.table(
        tables["growth"],
        "R from real case counts, with a gamma generation time. The counts vary "
        f"{growth.pearson_dispersion:.1f} times as much as Poisson counts, so Poisson's interval is too "
        "narrow. The epidemics draw R from the quasi-Poisson posterior, which widens it.",
    )
    page.table(
        tables["reproduction_numbers"],
        f"From the next-generation matrix, with one transmission rate ({label}).",
    )

    page.heading("Figure 1: contact matrices")
    household, community = inputs.matrices[0, :, 0], inputs.matrices[0, :, 1]
    shown = {"household": household, "community": community, "both": household + community}
    groups = list(published.AGE_GROUPS)
    page.figures(
        (
            heat_map(
                pd.DataFrame(values[c], groups, groups),
                f"{context}, {setting} ({label})",
                highest=shown["both"].max(),
                size=3.25,
            )
            for c, context in enumerate(inputs.contexts)
            for setting, values in shown.items()
        ),
        f"Mean daily contacts outside school, made reciprocal, on one colour scale ({label}).",
    )

    rates = tables["attack_rates"]
    page.heading("Figure 2: burden with schools closed")
    page.figures(_by_outcome(rates[rates["analysis"] == BASELINE], "% of the age group", label), spread)
    page.heading("Figure 3: burden averted by school closure")
    page.figures(
        _by_outcome(tables["averted"], "% averted", label),
        "Against the same epidemic with schools open throughout, paired run by run. Risks are fixed within "
        f"an age group, so the outcomes differ only for all ages together. {spread}",
    )
    page.heading("Figure 4: sensitivity analyses")
    sensitivity = tables["sensitivity"]
    page.figures(
        [_analyses_plot(sensitivity, label)],
        f"{spread} The SEIR model's two stages of 3.3 days are our assumption.",
    )
    page.table(
        _ranges(sensitivity), f"Critical cases as % of the population, over the analyses' means ({label})."
    )

    page.heading("Deterministic final sizes")
    page.table(
        tables["deterministic"],
        f"From the final-size equation, at the published R of {published.REPRODUCTION_NUMBER} with schools "
        f"closed and at the central susceptibilities and contacts ({label}).",
    )
    page.heading("Sources")
    page.bullets(_CREDITS)
    return page


def _findings(headline: pd.DataFrame, label: str) -> list[str]:
    values = headline.set_index("context").groupby("quantity")["estimate"]
    infected, critical = (values.get_group(f"{name}, %").idxmax() for name in ("infected", "critical"))
    return [
        f"Opening schools raises R to {values.get_group('R, schools open').iloc[0]:.2f} ({label}). "
        f"The article has {published.RESULTS['R, schools open', published.ZONE]}, and its preprint "
        f"{published.PREPRINT_R_SCHOOLS_OPEN}.",
        f"Infection is commonest in '{infected}' ({label}); the article has urban neighbourhoods.",
        f"Critical cases are commonest in '{critical}' ({label}); the article has remote settlements.",
        "The risks of critical disease have only two age bands, under 60 and from 60. They reflect "
        "Lombardy's older population within each band, and overstate the risk in Ethiopia.",
    ]


def _by_outcome(table: pd.DataFrame, unit: str, label: str) -> list[Figure]:
    figures = []
    for outcome, title in _OUTCOMES.items():
        contexts = table[table["outcome"] == outcome].groupby("context", sort=False)
        with panel(f"{title} ({label})") as axes:
            width = 0.8 / len(contexts)
            for index, (_, rows) in enumerate(contexts):
                places = np.arange(len(rows)) - 0.4 + (index + 0.5) * width
                axes.bar(places, rows["estimate"], width, color=COLOURS[index])
                axes.vlines(places, rows["lower"], rows["upper"], color="black", linewidth=0.8)
            ages = [ALL_AGES, *published.AGE_GROUPS]
            axes.set_xticks(range(len(ages)), ages, fontsize=8.5)
            axes.set(xlabel="Age (years)", ylabel=unit)
            legend_below(axes, axes.containers, list(table["context"].unique()))
            figures.append(figure_of(axes))
    return figures


def _analyses_plot(table: pd.DataFrame, label: str) -> Figure:
    contexts = table.groupby("context", sort=False)
    with panel(f"Critical cases ({label})", 5.6, 4.2) as axes:
        for index, (_, rows) in enumerate(contexts):
            places = np.arange(len(rows)) + 0.7 * ((index + 0.5) / len(contexts) - 0.5)
            estimate, lower, upper = rows[SPREAD].to_numpy().T
            axes.hlines(places, lower, upper, color=COLOURS[index])
            axes.plot(estimate, places, "osD^v<>P"[index], color=COLOURS[index], markersize=4)
        names = table["analysis"].unique()
        axes.set_yticks(range(len(names)), names)
        axes.set(xlabel="% of the population", xlim=(0, None), ylim=(len(names) - 0.5, -0.5))
        legend_below(axes, list(axes.lines), list(table["context"].unique()))
        return figure_of(axes)


def _ranges(sensitivity: pd.DataFrame) -> pd.DataFrame:
    return sensitivity.groupby("context", sort=False).agg(
        lowest=("estimate", "min"), highest=("estimate", "max"), published=("published_range", "first")
    )
