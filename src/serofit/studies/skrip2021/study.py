"""The whole study: calibrate, run the scenarios, tabulate."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from serofit.engines.stochastic.kernel import DEFAULT_STEP
from serofit.engines.stochastic.runs import MOST_RUNS, Experiment
from serofit.models.documents import read_model
from serofit.models.scenarios import Scenarios
from serofit.studies.output import StudyOutput
from serofit.studies.skrip2021 import experiment, outcomes
from serofit.studies.skrip2021.model import COMMUNITIES, INFECTIONS, ZONES, ZONES_OF, total
from serofit.studies.skrip2021.report import build_page, diagram
from serofit.support.errors import InputError, require_count
from serofit.support.parallel import settle_seed

_RECORD = experiment.RECORD | {zone: total(INFECTIONS, [zone]) for zone in COMMUNITIES}
_DAYS = range(experiment.LAST_DAY + 1)


def reproduce(
    *,
    draws: int = 1_000_000,
    cases: pd.Series | None = None,
    scenarios: Scenarios | None = None,
    parameters: Mapping[str, float] | None = None,
    seed: int | None = None,
    workers: int | None = None,
    scheduler: Any = None,
    progress: bool = False,
) -> StudyOutput:
    """`cases` (cumulative, by day) replaces the stand-in, `scenarios` join the paper's, and `parameters`
    fix values of the model in place of its assumptions and priors."""
    seed = settle_seed(seed)
    require_count("The number of draws", draws, 1, MOST_RUNS // len(experiment.SEVERE_SHARES))
    changed = dict(parameters or {})
    lifted = {"from": changed["emergency_ends"]} if "emergency_ends" in changed else {}
    planned: dict[str, Any] = {name: change | lifted for name, change in experiment.SCENARIOS.items()}
    for name in planned.keys() & (scenarios or {}).keys():
        raise InputError(f"The study already has a scenario called '{name}'. Give yours another name.")
    planned |= scenarios or {}
    # A slip in a scenario should not wait for the calibration to end.
    sbml = read_model(experiment.model_file())
    options: dict[str, Any] = {"method": "leaping", "step": DEFAULT_STEP, "start_date": experiment.DAY_ZERO}
    Experiment(sbml, _DAYS, record=_RECORD, scenarios=planned, **options)

    running = {"workers": workers, "scheduler": scheduler, "progress": progress}
    observed = experiment.county_cases() if cases is None else cases
    increments = experiment.calibrate(observed, draws, changed, seed, running)
    calibrations = dict(
        zip(outcomes.WEIGHTINGS.values(), (increments, increments.reweighted("binomial")), strict=True)
    )
    ensembles = {
        name: calibration.simulate(_DAYS, record=_RECORD, scenarios=planned, **running)
        for name, calibration in calibrations.items()
    }
    main = next(iter(ensembles.values()))

    reductions = dict(list(outcomes.reductions(ensembles).groupby("scale")))
    percentages = pd.concat(
        [reductions["percent"].drop(columns="scale"), outcomes.PUBLISHED], ignore_index=True
    )
    sizes = {zone: changed.get(f"population_{zone}", size) for zone, (_, size) in ZONES.items()}
    populations = {group: sum(sizes[zone] for zone in zones) for group, zones in ZONES_OF.items()}
    fitted = {name: calibration.fitted().set_index("date") for name, calibration in calibrations.items()}
    tables = {
        "percentage_reductions": percentages.astype({"runs": "Int64"}),
        "absolute_reductions": reductions["absolute"].drop(columns="scale"),
        "status_quo": outcomes.burden(main, populations),
        "introductions": outcomes.introductions(main),
        "calibration_steps": outcomes.steps(calibrations).reset_index(),
        "fit": pd.concat(fitted, names=["weighting"]).reset_index(),
        "parameters": increments.summary().reset_index(),
        "parameter_sets": increments.sets().query("weight > 1e-6").reset_index(),
    }
    headline = outcomes.side_by_side(percentages, 1)
    page = build_page(calibrations, main, tables, headline, stand_in=cases is None, changed=changed)
    source = "stand-in" if cases is None else "own"
    return StudyOutput(
        page,
        headline.assign(counts=source),
        {name: table.assign(counts=source) for name, table in tables.items()},
        files={"model.svg": diagram()},
        settings={
            "study": "skrip2021",
            "seed": seed,
            "draws": draws,
            "counts": source,
            "parameters": changed,
            "scenarios": _plain(planned),
        },
    )


def _plain(value: Any) -> Any:
    """Dates become text, for JSON."""
    if isinstance(value, Mapping):
        return {str(key): _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    return value if isinstance(value, int | float) else str(value)
