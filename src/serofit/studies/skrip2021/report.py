"""The study's page."""

from collections.abc import Mapping

import pandas as pd

from serofit.api.calibration_result import FEWEST_EFFECTIVE_SETS, Calibration
from serofit.api.diagrams import draw_model
from serofit.api.ensembles import Ensemble
from serofit.report.ensembles import plot_scenarios
from serofit.report.page import Page
from serofit.studies.skrip2021 import outcomes
from serofit.studies.skrip2021.assumptions import ASSUMPTIONS
from serofit.studies.skrip2021.experiment import model_file
from serofit.studies.skrip2021.model import EMERGENCY_ENDS, GROUPS, STAGES

_CREDIT = " They are 83.4% of Liberia's national series (JHU CSSE through Our World in Data, CC BY 4.0)."


def diagram() -> str:
    return draw_model(model_file(), species=[f"{stage}_jallah" for stage in STAGES])


def build_page(
    calibrations: Mapping[str, Calibration],
    ensemble: Ensemble,
    tables: Mapping[str, pd.DataFrame],
    headline: pd.DataFrame,
    *,
    stand_in: bool,
    changed: Mapping[str, float],
) -> Page:
    page = Page("Supporting isolation in Montserrado County: Skrip et al. 2021")
    counts = "The case counts are a stand-in." if stand_in else "The case counts are your own."
    page.notice(
        "A reconstruction.",
        "The model is rebuilt from the supplement of Epidemics 37: 100529, whose diagram, data and result "
        "tables were not available. Its gaps are filled by the assumptions at the end of this page. "
        + counts
        + (_CREDIT if stand_in else ""),
        "warning",
    )
    if changed:
        page.notice("Changed.", ", ".join(f"{name} = {value:g}" for name, value in changed.items()))
    effective = "; ".join(f"{name}: {item.effective_sets:.1f}" for name, item in calibrations.items())
    page.notice(
        "Effective parameter sets.",
        f"{effective}. With fewer than {FEWEST_EFFECTIVE_SETS}, intervals describe a few epidemics and not a "
        "posterior. With fewer than some hundreds, they move from seed to seed.",
        "bad"
        if max(item.effective_sets for item in calibrations.values()) < FEWEST_EFFECTIVE_SETS
        else "warning",
    )

    page.heading("What the scenarios avert")
    page.paragraph(
        "Under the status quo, home isolation ends with the state of emergency, which is assumed to end on "
        f"day {changed.get('emergency_ends', EMERGENCY_ENDS):g}. In 'Self-isolation' mild "
        "cases go on isolating. 'With support' lifts the urban poor's ceiling on that from 28% to 68%, and "
        "the third scenario lifts their ceiling on quarantine too. Each run is compared with itself under "
        "the status quo."
    )
    page.table(headline, f"Percentage reductions, median (IQR): the counterpart of Table S4. {counts}")
    page.bullets(_comparison(tables["percentage_reductions"], tables["status_quo"]))
    absolute = outcomes.side_by_side(tables["absolute_reductions"], 0)
    page.table(absolute, f"People, median (IQR): the counterpart of Table S3. {counts}")

    page.heading("Epidemic curves")
    names = ["Status quo", *ensemble.trajectories["scenario"].to_numpy()[1:]]
    curves = [
        plot_scenarios(
            ensemble[f"{quantity}_{group}"].diff("time").assign_coords(scenario=names),
            [0.5, 0.25, 0.75],
            title=label,
            label=f"New {what} a day",
        )
        for quantity, what in (("infections", "infections"), ("severe", "severe cases"))
        for group, label in GROUPS.items()
    ]
    page.figures(curves, f"Median and IQR, weighted by the weekly increments. {counts}")
    page.table(tables["status_quo"], f"The status quo over 180 days: median and quartiles. {counts}")
    page.table(
        tables["introductions"],
        f"The day of each community's first infection: median and quartiles. {counts}",
    )

    page.heading("Calibration")
    fits = [item.plot(title=name) for name, item in calibrations.items()]
    page.figures(fits, f"As in the paper, modelled severe cases are fitted to reported cases. {counts}")
    page.paragraph(
        "The paper's likelihood takes cumulative counts as independent binomial draws, so it counts each "
        "case again every week, and one or two runs take all the weight. The other takes each week's new "
        "cases as negative binomial, varying by about 70% around the model."
    )
    steps = tables["calibration_steps"]
    page.table(steps, "Parameter sets left after each step.")
    page.table(tables["parameters"], f"Weighted by the weekly increments: median and 95% interval. {counts}")

    page.heading("The model")
    page.figures(
        [diagram()],
        "One of eight zones, drawn from the SBML. Grey arrows are births and background deaths. Travellers "
        "join the exposed in the rest of the county.",
    )
    page.table(ASSUMPTIONS, "Every assumption that fills a gap in the supplement.")
    return page


def _comparison(percentages: pd.DataFrame, burden: pd.DataFrame) -> list[str]:
    """Statements that are worked out from this run's results."""
    keys = ["scenario", "group", "outcome"]
    ours = percentages[percentages["weighting"] == outcomes.WEIGHTINGS["negative-binomial"]]
    both = outcomes.PUBLISHED.merge(ours, on=keys, suffixes=("_published", ""))
    inside = both["median"].between(both["lower_published"], both["upper_published"]).sum()
    above = (both["median"] > both["median_published"]).sum()
    medians = both.pivot_table("median", "outcome", "group")
    smaller = (medians["Urban poor"] < medians["Less vulnerable"]).sum()
    poor, rest = burden.loc[burden["outcome"] == "Infections", "median per 1,000"]
    return [
        f"Weighted by increments, {inside} of our 6 medians for self-isolation lie within the published "
        f"IQR, and {above} lie above the published median. The abstract has no figures for the others.",
        f"The paper finds that the urban poor gain less without support. Here they do in {smaller} of 3 "
        "outcomes.",
        f"The paper finds the higher burden of infection among the urban poor. Here the status quo infects "
        f"{poor:.0f} in 1,000 of them, and {rest:.0f} in 1,000 of the less vulnerable.",
        "Nothing was tuned toward the published figures. The supplement does not say what the status quo "
        "means or when the emergency ends, and both set how much there is left to avert.",
    ]
