"""Calibrating a stochastic model to cumulative counts, and running scenarios from the result."""

import datetime
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Literal

import numpy as np
import pandas as pd
import xarray as xr
from numpy.typing import ArrayLike

from serofit.api.ensembles import Ensemble, simulate_ensemble, with_dates
from serofit.engines.stochastic.kernel import DEFAULT_STEP
from serofit.engines.stochastic.runs import MOST_RUNS, Experiment, Record, per_run_values
from serofit.engines.stochastic.scenarios import require_settable
from serofit.inference import calibration as sampling
from serofit.models.documents import sbml_of
from serofit.models.next_generation import NextGeneration
from serofit.models.scenarios import Scenarios
from serofit.support.errors import InputError, require_count, warn
from serofit.support.files import PathLike
from serofit.support.parallel import Runner, settle_seed
from serofit.support.progress import progress_bar
from serofit.tables.days import read_date
from serofit.tables.writing import format_table

if TYPE_CHECKING:
    from matplotlib.figure import Figure

type Likelihood = Literal["negative_binomial", "poisson", "binomial", "equal"]
type Filter = Callable[[xr.Dataset], Any]

FEWEST_EFFECTIVE_SETS = 20
_MODELLED = "modelled"


@dataclass(frozen=True)
class _Trials:
    """What does not depend on the likelihood."""

    sbml: str
    options: dict[str, Any]  # what `simulate_ensemble` needs to repeat a run
    fixed: dict[str, np.ndarray]
    sets: pd.DataFrame
    r0: np.ndarray | None
    modelled: xr.DataArray
    observed: np.ndarray
    population: float | None
    dispersion: float | None
    screening: list[tuple[str, int]]
    filters: dict[str, np.ndarray]


class Calibration:
    """Weighted parameter sets, each with the random stream of the run that earned its weight."""

    def __init__(self, trials: _Trials, likelihood: Likelihood) -> None:
        self._trials = trials
        self.likelihood = likelihood
        self.seed: int = trials.options["seed"]
        scores = sampling.log_likelihoods(
            likelihood, trials.observed, trials.modelled.values, trials.population, trials.dispersion
        )
        rows = [(name, count, float(count)) for name, count in trials.screening]
        for name, passed in {"Likelihood above zero": np.isfinite(scores), **trials.filters}.items():
            scores = np.where(passed, scores, -np.inf)
            self._weights = sampling.relative_weights(scores)
            rows.append((name, int(np.isfinite(scores).sum()), sampling.effective_number(self._weights)))
        self._scores = scores
        self._steps = pd.DataFrame(rows, columns=["step", "sets", "effective_sets"])
        self.effective_sets: float = rows[-1][2]
        if not self.effective_sets:
            emptied = next(name for name, count, _ in rows if not count)
            raise InputError(
                f"No parameter set is left after '{emptied}'. Raise `draws`, or widen the priors."
            )
        if self.effective_sets < FEWEST_EFFECTIVE_SETS:
            warn(
                f"The {likelihood} weights rest on {self.effective_sets:.1f} effective parameter sets, "
                "too few for intervals. Use more draws or a broader likelihood."
            )

    def steps(self) -> pd.DataFrame:
        """How many sets survive each step, and their effective number."""
        return self._steps.copy()

    def sets(self) -> pd.DataFrame:
        """The surviving sets, with `log_likelihood`, `weight`, and `R0` if it was screened."""
        table = self._parameters().assign(log_likelihood=self._scores, weight=self._weights)
        return table[np.isfinite(self._scores)]

    def summary(self) -> pd.DataFrame:
        """Per parameter: the weighted `median`, `lower` and `upper` (95%, equal-tailed)."""
        table = self._parameters()
        spread = np.quantile(table, [0.5, 0.025, 0.975], axis=0, weights=self._weights, method="inverted_cdf")
        return pd.DataFrame(spread.T, pd.Index(table.columns, name="parameter"), ["median", "lower", "upper"])

    def reweighted(self, likelihood: Likelihood) -> "Calibration":
        """The same runs under another likelihood, without simulating again."""
        return Calibration(self._trials, likelihood)

    def simulate(
        self,
        times: ArrayLike,
        *,
        runs: int = 1000,
        record: Record = None,
        scenarios: Scenarios | None = None,
        workers: int | None = None,
        scheduler: Any = None,
        progress: bool = False,
    ) -> Ensemble:
        """Repeat the weighted runs, under scenarios and for as long as wanted; see `simulate_ensemble`.

        Runs are picked in proportion to weight, so a heavy one recurs. `run` is the set's number.
        """
        require_count("The number of runs", runs, 1, MOST_RUNS)
        positions, copies = np.unique(sampling.resample(self._weights, runs, self.seed), return_inverse=True)
        sets = self._trials.sets.iloc[positions]
        ensemble = simulate_ensemble(
            self._trials.sbml,
            times,
            runs=sets.index.tolist(),
            parameters=self._trials.fixed | _arrays(sets),
            record=record,
            scenarios=scenarios,
            workers=workers,
            scheduler=scheduler,
            progress=progress,
            **self._trials.options,
        )
        return Ensemble(ensemble.data.isel(run=copies), self.seed)

    def fitted(self) -> pd.DataFrame:
        """Per observed time: the count, and the weighted `median`, `lower` and `upper` (95%) of the model."""
        modelled = self._trials.modelled
        spread = np.quantile(
            modelled.values, [0.5, 0.025, 0.975], axis=0, weights=self._weights, method="inverted_cdf"
        )
        moments = {name: modelled[name].values for name in ("time", "date") if name in modelled.coords}
        columns = dict(zip(("median", "lower", "upper"), spread, strict=True))
        return pd.DataFrame({**moments, "observed": self._trials.observed.astype(int), **columns})

    def plot(self, title: str = "Fit to the counts") -> "Figure":
        from serofit.report.ensembles import plot_fit

        picked = self._trials.modelled.isel(run=sampling.resample(self._weights, 2000, self.seed))
        return plot_fit(picked, self._trials.observed, title=title, label="Cumulative count")

    def _parameters(self) -> pd.DataFrame:
        trials = self._trials
        return trials.sets if trials.r0 is None or "R0" in trials.sets else trials.sets.assign(R0=trials.r0)

    def __repr__(self) -> str:
        return f"Calibration: {self.likelihood}\n{format_table(self._steps)}\n{format_table(self.summary())}"


def calibrate(
    model: PathLike,
    observed: Mapping[Any, float] | pd.Series,
    *,
    observe: str,
    priors: Mapping[str, sampling.Prior],
    draws: int = 100_000,
    parameters: Mapping[str, float] | None = None,
    r0: tuple[float, float] | None = None,
    infected: Sequence[str] = (),
    r0_parameters: Mapping[str, float] | None = None,
    likelihood: Likelihood = "negative_binomial",
    dispersion: float | None = None,
    population: float | None = None,
    filters: Mapping[str, Filter] | None = None,
    record: Mapping[str, str] | None = None,
    until: float | None = None,
    give_up_above: float | None = None,
    start_date: datetime.date | str | None = None,
    method: Literal["leaping", "exact"] = "leaping",
    step: float = DEFAULT_STEP,
    seed: int | None = None,
    workers: int | None = None,
    scheduler: Any = None,
    progress: bool = False,
) -> Calibration:
    """Draw parameter sets from `priors`, simulate each once, and weigh it against `observed`.

    `observed` maps days or dates to cumulative counts; `observe` is the formula that they count, such as
    `"reporting * onset"`. `priors` are SciPy distributions or lists of equally likely values, by id.

    With `r0=(low, high)`, only sets whose next-generation R0 lies within it are simulated. It needs the
    `infected` species; `r0_parameters` holds values for that calculation alone, such as no interventions.

    "negative_binomial" and "poisson" score the increments between observed times. The first has variance
    m + m² / `dispersion`, which is averaged over a wide prior unless given. "binomial" scores the
    cumulative counts out of `population` as if they were independent, and is far too sharp for most uses.

    Each of `filters` takes a Dataset of `record` and "modelled" over `run` and `time` (the observed times
    and `until`), and returns whether to keep each run. `give_up_above` saves time by dropping a run as soon
    as its count passes that number within the observed period.
    """
    seed = settle_seed(seed)
    require_count("The number of draws", draws, 1, MOST_RUNS)
    date = None if start_date is None else read_date(start_date, "`start_date`")
    days, counts = sampling.read_observations(observed, date)
    sampling.check_likelihood(likelihood, counts, population, dispersion)
    sbml = sbml_of(model)
    times = days if until is None else np.union1d(days, [until])
    recorded = {name: text for name, text in (record or {}).items() if name != _MODELLED} | {
        _MODELLED: observe
    }
    if give_up_above is not None and not give_up_above > counts[-1]:
        raise InputError(f"`give_up_above` must be well above the last count, {counts[-1]:,.0f}.")
    ceilings = np.where(times <= days[-1], give_up_above or np.inf, np.inf)
    experiment = Experiment(
        sbml, times, record=recorded, scenarios=None, method=method, step=step, ceilings=ceilings
    )
    fixed = per_run_values(experiment.network, parameters or {}, "parameters")
    if not priors or any(name in priors or value.ndim for name, value in fixed.items()):
        raise InputError(
            "Give `priors` for the unknowns, and in `parameters` one number for each of the rest."
        )
    for name in priors:
        require_settable(experiment.network, name, "`priors`")

    screening = [("Drawn", draws)]
    if r0 is None:
        sets, numbers = pd.concat(sampling.draw_sets(priors, draws, seed)), None
    else:
        if not infected or np.shape(r0) != (2,) or not r0[0] < r0[1]:
            raise InputError("Give `r0` as (low, high), and the ids of the infected species as `infected`.")
        generation = NextGeneration(experiment.network, infected)

        def reproduction_number(chunk: pd.DataFrame) -> np.ndarray:
            values = {**fixed, **_arrays(chunk), **(r0_parameters or {})}
            return generation.reproduction_number({k: v for k, v in values.items() if k not in infected})

        sets, numbers = sampling.screened_sets(priors, draws, seed, reproduction_number, r0)
        screening.append((f"R0 from {r0[0]:g} to {r0[1]:g}", len(sets)))
        if sets.empty:
            raise InputError(f"No draw has an {screening[-1][0]}. Raise `draws`, or widen the priors.")

    with Runner(workers, scheduler, threads=True) as runner, progress_bar(progress) as report:
        runs = experiment.run(fixed | _arrays(sets), sets.index.to_numpy(), seed, runner, report)
    runs = with_dates(runs.isel(scenario=0, drop=True), date)
    if give_up_above is not None:
        finished = runs[_MODELLED].sel(time=days[-1]).notnull().to_numpy()
        runs, sets, numbers = (
            runs.isel(run=finished),
            sets[finished],
            None if numbers is None else numbers[finished],
        )
        screening.append((f"Count not above {give_up_above:,.0f} by day {days[-1]:g}", len(sets)))
    passed = {name: _verdicts(name, keep(runs), len(sets)) for name, keep in (filters or {}).items()}
    options = {"start_date": date, "method": method, "step": step, "seed": seed}
    modelled = runs[_MODELLED].sel(time=days)
    trials = _Trials(
        sbml, options, fixed, sets, numbers, modelled, counts, population, dispersion, screening, passed
    )
    return Calibration(trials, likelihood)


def _arrays(sets: pd.DataFrame) -> dict[str, np.ndarray]:
    return {name: sets[name].to_numpy() for name in sets.columns}


def _verdicts(name: str, answer: Any, runs: int) -> np.ndarray:
    verdicts = np.asarray(answer)
    if verdicts.dtype != bool or verdicts.shape != (runs,):
        raise InputError(
            f"The filter '{name}' must give one True or False per run. Select a single time in it."
        )
    return verdicts
