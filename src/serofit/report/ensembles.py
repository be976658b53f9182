"""Plots of stochastic runs."""

import itertools
from collections.abc import Sequence

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter

from serofit.report.legends import legend_below
from serofit.report.style import COLOURS, calendar_axis, figure_of, panel

_DASHES = ("-", "--", "-.", ":")


def plot_scenarios(values: xr.DataArray, quantiles: Sequence[float], *, title: str, label: str) -> Figure:
    """`values` lies over scenario, run and time. `quantiles` gives the line and the two edges of the band."""
    with panel(title) as axes:
        moments = _time_axis(axes, values, label)
        names = values["scenario"].to_numpy()
        lines = []
        for runs, colour, dashes in zip(
            values.to_numpy(), itertools.cycle(COLOURS), itertools.cycle(_DASHES)
        ):
            middle, lower, upper = np.quantile(runs, quantiles, axis=0)
            axes.fill_between(moments, lower, upper, color=colour, alpha=0.15, linewidth=0)
            lines += axes.plot(moments, middle, color=colour, linestyle=dashes)
        if len(names) > 1:
            legend_below(axes, lines, list(names))
        return figure_of(axes)


def plot_fit(values: xr.DataArray, observed: np.ndarray, *, title: str, label: str) -> Figure:
    """`values` lies over run and time, with an observation at each time."""
    with panel(title) as axes:
        moments = _time_axis(axes, values, label)
        low, lower, middle, upper, high = np.quantile(values, [0.025, 0.25, 0.5, 0.75, 0.975], axis=0)
        axes.fill_between(moments, low, high, color=COLOURS[0], alpha=0.15, linewidth=0)
        axes.fill_between(moments, lower, upper, color=COLOURS[0], alpha=0.25, linewidth=0)
        axes.plot(moments, middle, label="Model: median, 50% and 95% of runs")
        axes.plot(moments, observed, "o", color="black", markersize=4, label="Observed")
        figure_of(axes).legend(loc="outside lower center", ncols=2)
        return figure_of(axes)


def _time_axis(axes: Axes, values: xr.DataArray, label: str) -> np.ndarray:
    axes.set_ylabel(label)
    axes.yaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:,.10g}"))
    if "date" in values.coords:
        calendar_axis(axes)
        return values["date"].to_numpy()
    axes.set_xlabel("Day")
    return values["time"].to_numpy()
