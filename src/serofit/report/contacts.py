"""Heat maps of contact matrices, and a case curve with its fitted growth."""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from serofit.report.style import COLOURS, GREY, calendar_axis, figure_of, panel

_MOST_WITH_NUMBERS = 8
_MOST_TICKS = 17


def heat_map(matrix: pd.DataFrame, title: str, *, highest: float | None = None, size: float = 4.6) -> Figure:
    """Rows are participants, as in the table, with the youngest at the bottom. `highest` fixes the scale."""
    values, labels = matrix.to_numpy(), list(matrix.index)
    top = highest or values.max() or 1.0
    numbered = len(labels) <= _MOST_WITH_NUMBERS
    with panel(title, size, size * (0.98 if numbered else 0.85)) as axes:
        edges = np.arange(len(labels) + 1) - 0.5
        mesh = axes.pcolormesh(edges, edges, values, cmap="Blues", vmin=0, vmax=top, rasterized=not numbered)
        ticks = range(0, len(labels), -(-len(labels) // _MOST_TICKS))
        shown = [labels[tick] for tick in ticks]
        axes.set_xticks(ticks, shown, rotation=90 if len(labels) > 1.6 * size else 0, fontsize=8)
        axes.set_yticks(ticks, shown, fontsize=8)
        axes.set(xlabel="Contact's age (years)", ylabel="Participant's age (years)")
        axes.tick_params(length=0)
        axes.spines[:].set_visible(False)
        if numbered:
            for (row, column), value in np.ndenumerate(values):
                colour = "white" if value > 0.6 * top else "black"
                text = f"{value:.{2 if top < 10 else 1}f}"
                axes.text(column, row, text, ha="center", va="center", color=colour, fontsize=4 + size)
        else:
            figure_of(axes).colorbar(mesh, label="Contacts per day")
        return figure_of(axes)


def growth_plot(curve: pd.DataFrame, title: str) -> Figure:
    """`curve` has `cases`, `median`, `lower` and `upper` by date."""
    with panel(title) as axes:
        axes.plot(curve.index, curve["cases"], "o", color=GREY, markersize=3.5, label="Reported")
        axes.plot(curve.index, curve["median"], color=COLOURS[0], label="Expected, with 95% interval")
        axes.fill_between(
            curve.index, curve["lower"], curve["upper"], color=COLOURS[0], alpha=0.2, linewidth=0
        )
        axes.set(ylabel="New cases", ylim=(0, None))
        axes.legend()
        calendar_axis(axes)
        return figure_of(axes)
