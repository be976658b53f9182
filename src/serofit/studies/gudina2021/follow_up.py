"""Section 3 of the appendix: who was seen again, from a line list rebuilt from its three-round tables."""

from pathlib import Path

import pandas as pd

from serofit.api.cohort import Cohort, read_cohort
from serofit.regression.estimates import in_percent
from serofit.studies.output import StudyOutput

DATA = Path(__file__).parent / "data"


def rebuilt_line_list() -> pd.DataFrame:
    """A row for each participant that the tables count. The real line list is not public."""
    counts = pd.read_csv(DATA / "follow_up.csv").rename(columns=lambda name: name.removeprefix("round_3_"))
    cells = counts.melt(["cohort", "round_1", "round_2"], var_name="round_3", value_name="people")
    return cells.loc[cells.index.repeat(cells.pop("people"))].reset_index(drop=True)


def add_follow_up(output: StudyOutput) -> None:
    cohort, page = read_cohort(rebuilt_line_list()), output.page
    tables = {
        "missing": _missing_shares(cohort),
        "dropout": cohort.dropout("cohort"),
        "complete_cases": _complete_cases(cohort),
    }
    tables["dropout"] = in_percent(tables["dropout"], list(tables["dropout"])[3:])
    output.tables |= {f"section_3_{name}": table for name, table in tables.items()}
    page.heading("Section 3: follow-up and dropout")
    page.paragraph(
        "These come from a line list rebuilt from the appendix's three-round tables, so they check the "
        "tabulation and are not independent evidence."
    )
    page.table(
        tables["missing"],
        "The percentage missing in a round, by status in earlier rounds. An empty status means any.",
    )
    page.table(
        tables["dropout"].rename(columns=lambda name: name.replace("_", " ")),
        "Dropout among the seronegative and the seropositive, and positive minus negative with its 95% "
        "credible interval. The appendix reports no significant difference, and gives no intervals.",
    )
    page.table(
        tables["complete_cases"],
        "Prevalence in percent among those tested in all three rounds. The published values for Jimma "
        "community are those of the city and the rural area, weighted by their numbers of complete cases.",
    )


def _missing_shares(cohort: Cohort) -> pd.DataFrame:
    pairs = (
        cohort.transitions("cohort").astype({"status": str}).rename(columns={"to_round": "missing_in_round"})
    )
    for earlier in "12":
        pairs[f"round_{earlier}"] = pairs["status"].where(pairs["from_round"] == earlier, "")
    triples = cohort.histories("cohort").rename(columns=lambda name: name.replace(" ", "_"))
    keys = ["cohort", "round_1", "round_2", "missing_in_round"]
    ours = pd.concat([pairs, triples.assign(missing_in_round="3")]).astype(dict.fromkeys(keys, str))
    ours = ours[[*keys, "missing", "total"]].assign(estimate=100 * ours["missing_share"])
    published = pd.read_csv(DATA / "published_dropout.csv", dtype=dict.fromkeys(keys, str), na_filter=False)
    return published[keys].merge(ours).merge(published)


def _complete_cases(cohort: Cohort) -> pd.DataFrame:
    published = pd.read_csv(DATA / "published_prevalence.csv", dtype={"round": str})
    published["cohort"] = published["cohort"].replace(["Jimma City", "Jimma Rural"], "Jimma community")
    published["weighted"] = published["complete_cases"] * published["complete_case_percent"]
    sums = published.groupby(["cohort", "round"], as_index=False)[["complete_cases", "weighted"]].sum()
    sums["published"] = sums.pop("weighted") / sums["complete_cases"]
    ours = cohort.complete_cases("cohort").astype({"cohort": str})
    ours = ours[["cohort", "round", "tested", "positive"]].assign(estimate=100 * ours["prevalence"])
    return ours.merge(sums.rename(columns={"complete_cases": "published_tested"}))
