"""Plots of a transmission model: curves with bands, data with error bars, and priors against posteriors."""

import datetime
import itertools
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator
from scipy import stats

from serofit.problem.noise import NOISE
from serofit.problem.priors import Prior
from serofit.report.legends import legend_below
from serofit.report.style import (
    COLOURS,
    GREY,
    calendar_axis,
    figure_of,
    panel,
    percent_ticks,
    plain_log_ticks,
)

_DASHES = ("-", "--", "-.", ":")


@dataclass(frozen=True)
class TimeAxis:
    times: np.ndarray
    start_date: datetime.date | None

    def positions(self, times: np.ndarray | None = None) -> np.ndarray:
        times = self.times if times is None else times
        if self.start_date is None:
            return times
        return np.datetime64(self.start_date, "s") + (86_400 * times).astype("timedelta64[s]")

    def dress(self, axes: Axes, label: str, proportion: bool) -> None:
        axes.set_ylabel(label)
        axes.margins(x=0.02)
        if self.start_date is None:
            axes.set_xlabel("Time")
        else:
            calendar_axis(axes)
        if proportion:
            percent_ticks(axes.yaxis)
            axes.set_ylim(0, min(axes.get_ylim()[1], 1.02))


def plot_curves(
    title: str, time: TimeAxis, bands: Mapping[str, np.ndarray], label: str, proportion: bool
) -> Figure:
    """Each band is (median, lower, upper) over time."""
    with panel(title) as axes:
        lines = []
        styles = zip(itertools.cycle(COLOURS), itertools.cycle(_DASHES))
        for (median, lower, upper), (colour, dashes) in zip(bands.values(), styles, strict=False):
            axes.fill_between(time.positions(), lower, upper, color=colour, alpha=0.18, linewidth=0)
            lines += axes.plot(time.positions(), median, color=colour, linestyle=dashes)
        time.dress(axes, label, proportion)
        if len(bands) > 1:
            legend_below(axes, lines, list(bands))
        return figure_of(axes)


def plot_fit(
    title: str,
    time: TimeAxis,
    curve: np.ndarray,
    noisy: np.ndarray | None,
    points: pd.DataFrame,
    label: str,
    proportion: bool,
    samples: np.ndarray | None = None,
) -> Figure:
    """`points` has `time`, `observed`, `low`, `high` and `held_out`. `samples` are single curves to draw."""
    with panel(title, height=3.5) as axes:
        moments = time.positions()
        if noisy is not None:
            axes.fill_between(
                moments, *noisy[1:], color=COLOURS[0], alpha=0.12, linewidth=0, label="With survey noise"
            )
        axes.fill_between(
            moments, *curve[1:], color=COLOURS[0], alpha=0.3 if samples is None else 0.12, linewidth=0
        )
        if samples is not None:
            axes.plot(moments, samples.T, color=COLOURS[0], alpha=0.35, linewidth=0.5, scaley=False)
        axes.plot(moments, curve[0], color=COLOURS[0], label="Model")
        styles = {False: ("Fitted data", "o", "black", "black"), True: ("Held out", "D", COLOURS[1], "white")}
        for held_out, (name, marker, colour, face) in styles.items():
            own = points[(points["held_out"] == held_out) & np.isfinite(points["time"])]
            if len(own):
                reach = np.maximum([own["observed"] - own["low"], own["high"] - own["observed"]], 0)
                where = time.positions(own["time"].to_numpy())
                look = {"color": colour, "markerfacecolor": face, "markersize": 4.5, "linewidth": 1}
                axes.errorbar(where, own["observed"], reach, fmt=marker, label=name, **look)  # type: ignore[arg-type]
        time.dress(axes, label, proportion)
        figure_of(axes).legend(
            loc="outside lower center", ncols=4, columnspacing=0.9, handlelength=1.2, handletextpad=0.4
        )
        return figure_of(axes)


def error_bars(distribution: str, points: pd.DataFrame) -> tuple[np.ndarray, np.ndarray]:
    """Each measurement's own 95% limits: Jeffreys intervals for counts, else from the noise's scale."""
    observed, size, spread = (points[name].to_numpy() for name in ("observed", "size", "spread"))
    noise, levels = NOISE[distribution], np.array([[0.025], [0.975]])
    if noise.capped:
        low, high = stats.beta.ppf(levels, observed * size + 0.5, (1 - observed) * size + 0.5)
    elif noise.counts:
        low, high = stats.gamma.ppf(levels, observed * size + 0.5) / size
    else:
        scale, _, family = distribution.rpartition("-")
        reach = (stats.laplace if family == "laplace" else stats.norm).ppf(levels) * spread
        low, high = observed * (10 if scale == "log10" else np.e) ** reach if scale else observed + reach
    return low, high


def plot_prior_and_posterior(title: str, unit: str, prior: Prior, draws: np.ndarray) -> Figure:
    """On a log axis for a log prior, where the density is that of the logarithm."""
    low, high = np.quantile(draws, [0.001, 0.999])
    spaced = np.geomspace if prior.logarithmic else np.linspace
    edges = spaced(low, high, 41)
    heights = (
        np.histogram(draws, edges)[0]
        / len(draws)
        / np.diff(np.log(edges) if prior.logarithmic else edges).clip(1e-300)
    )
    grid = spaced(min(low, float(prior.quantile(0.005))), max(high, float(prior.quantile(0.995))), 200)
    with panel(title, 3.25, 2.1) as axes:
        axes.stairs(heights, edges, fill=True, alpha=0.6, label="Posterior")
        density = np.exp(prior.log_density(grid)) * (grid if prior.logarithmic else 1)
        axes.plot(grid, density, color=GREY, linestyle="--", label="Prior")
        if prior.logarithmic:
            axes.set_xscale("log")
            axes.xaxis.set_major_locator(
                LogLocator(subs=(1, 2, 5) if grid[-1] < 100 * grid[0] else (1,), numticks=5)
            )
            plain_log_ticks(axes.xaxis)
        axes.set(yticks=[], xlabel=unit, ylim=(0, None))
        axes.spines["left"].set_visible(False)
        return figure_of(axes)
