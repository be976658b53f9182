"""Stochastic ensembles of any SBML reaction model."""

import datetime
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any, Literal

import numpy as np
import pandas as pd
import xarray as xr
from numpy.typing import ArrayLike

from serofit.engines.stochastic.kernel import DEFAULT_STEP
from serofit.engines.stochastic.runs import Experiment, Record, per_run_values, run_streams
from serofit.models.documents import sbml_of
from serofit.models.scenarios import BASELINE, Scenarios
from serofit.support.errors import InputError, require_choice
from serofit.support.files import PathLike
from serofit.support.intervals import SPREAD, spread_quantiles
from serofit.support.parallel import Runner, settle_seed
from serofit.support.progress import progress_bar
from serofit.tables.days import read_date

if TYPE_CHECKING:
    from matplotlib.figure import Figure

type Values = Mapping[str, ArrayLike] | pd.DataFrame
type Measure = Literal["final", "peak", "peak-increase"]

_DEFAULT_RUNS = 1000


class Ensemble:
    """Random runs. `trajectories` has a variable per recorded quantity, over `scenario`, `run` and `time`.

    A run has the same parameters and the same random numbers in every scenario.
    """

    def __init__(self, trajectories: xr.Dataset, seed: int) -> None:
        self.trajectories = trajectories
        self.seed = seed

    def __getitem__(self, quantity: str) -> xr.DataArray:
        require_choice("recorded quantity", quantity, self.trajectories.data_vars)
        return self.trajectories[quantity]

    def summary(self, *, level: float = 0.95) -> pd.DataFrame:
        """Per scenario, quantity and time: `mean`, `median`, and `lower` to `upper` for `level` of runs."""
        tables = {}
        for name, values in self.trajectories.data_vars.items():
            spread = np.quantile(values.to_numpy(), spread_quantiles(level), axis=1)
            columns = {key: (("scenario", "time"), row) for key, row in zip(SPREAD, spread, strict=True)}
            tables[name] = xr.Dataset({"mean": values.mean("run"), **columns}).to_dataframe()
        table = pd.concat(tables, names=["quantity"]).reset_index()
        return table[["scenario", "quantity", "time", *self._dates(), "mean", *SPREAD]]

    def outcome(self, quantity: str, measure: Measure = "final") -> pd.DataFrame:
        """A row per run and a column per scenario: the last value, the highest, or the largest rise
        between recorded times, which for a reaction recorded daily is its peak daily incidence."""
        require_choice("measure", measure, ("final", "peak", "peak-increase"))
        values = self[quantity]
        if measure == "peak-increase":
            if values.sizes["time"] < 2:
                raise InputError("A rise needs two recorded times. Simulate again with more `times`.")
            values = values.diff("time")
        values = values.isel(time=-1) if measure == "final" else values.max("time")
        return values.transpose("run", "scenario").to_pandas()

    def reductions(
        self, quantity: str, measure: Measure = "final", *, reference: str = BASELINE, level: float = 0.95
    ) -> pd.DataFrame:
        """What each scenario averts, run by run: the median, and `lower` to `upper` for `level` of runs.

        Percentages leave out runs in which there was nothing to avert; `runs` counts those that remain.
        """
        outcome = self.outcome(quantity, measure)
        require_choice("scenario", reference, outcome.columns)
        unchanged, rows = outcome[reference].to_numpy(), []
        for name in outcome.columns.drop(reference):
            averted, some = unchanged - outcome[name].to_numpy(), unchanged != 0
            for scale, values in (("absolute", averted), ("percent", 100 * averted[some] / unchanged[some])):
                spread = np.quantile(values, spread_quantiles(level)) if values.size else [np.nan] * 3
                rows.append((name, scale, *spread, values.size))
        return pd.DataFrame(rows, columns=["scenario", "scale", *SPREAD, "runs"])

    def plot(self, quantity: str, *, increases: bool = False, level: float = 0.95) -> "Figure":
        """Each scenario's median and band. `increases` turns a reaction's running count into incidence."""
        from serofit.report.ensembles import plot_scenarios

        values = self[quantity].diff("time") if increases else self[quantity]
        label = "New per recorded interval" if increases else ""
        return plot_scenarios(
            values,
            spread_quantiles(level),
            title=f"{quantity}: median and {100 * level:g}% of runs",
            label=label,
        )

    def _dates(self) -> list[str]:
        return ["date"] if "date" in self.trajectories.coords else []

    def __repr__(self) -> str:
        sizes, times = self.trajectories.sizes, self.trajectories["time"].to_numpy()
        return (
            f"Ensemble: {sizes['run']:,} runs to time {times[-1]:g}, seed {self.seed}\n"
            f"Scenarios: {', '.join(self.trajectories['scenario'].to_numpy())}\n"
            f"Recorded: {', '.join(map(str, self.trajectories.data_vars))}"
        )


def with_dates(data: xr.Dataset, start_date: datetime.date | None) -> xr.Dataset:
    if start_date is None:
        return data
    return data.assign_coords(
        date=("time", pd.Timestamp(start_date) + pd.to_timedelta(data["time"].values, "D"))
    )


def simulate_ensemble(
    model: PathLike,
    times: ArrayLike,
    *,
    runs: int | Sequence[int] | None = None,
    parameters: Values | None = None,
    initial: Values | None = None,
    record: Record = None,
    scenarios: Scenarios | None = None,
    start_date: datetime.date | str | None = None,
    method: Literal["leaping", "exact"] = "leaping",
    step: float = DEFAULT_STEP,
    seed: int | None = None,
    workers: int | None = None,
    scheduler: Any = None,
    progress: bool = True,
) -> Ensemble:
    """Simulate `model` (an SBML or Antimony file, or its text) from time 0, and record it at `times`.

    `parameters` and `initial` give a number, or one per run, by id. `runs` is a count (by default as many as
    there are values, or 1,000) or the numbers of earlier runs to repeat. `record` lists ids, or maps names to
    formulas; a reaction's id stands for its firings so far. By default it is every species and reaction.

    A scenario is `{"from": day_or_date, "parameter_id": number_or_formula}`, or a list of such changes. The
    unchanged model runs too, as "baseline". Dates need `start_date`, the date of day 0.

    `step` is the longest leap; leaps shorten where rates are fast, and give way to exact simulation where
    firings are few. A seed gives the same runs on any number of `workers` or on a Dask `scheduler`.
    """
    seed = settle_seed(seed)
    date = None if start_date is None else read_date(start_date, "`start_date`")
    experiment = Experiment(
        sbml_of(model), times, record=record, scenarios=scenarios, method=method, step=step, start_date=date
    )
    values = per_run_values(experiment.network, {} if parameters is None else parameters, "parameters")
    values |= per_run_values(experiment.network, {} if initial is None else initial, "initial")
    streams = run_streams(values, runs, _DEFAULT_RUNS)
    with Runner(workers, scheduler, threads=True) as runner, progress_bar(progress) as report:
        return Ensemble(with_dates(experiment.run(values, streams, seed, runner, report), date), seed)
