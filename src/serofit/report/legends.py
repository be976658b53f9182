"""A legend of users' names below a panel, whatever their length or first character."""

import textwrap
from collections.abc import Sequence
from typing import Any

from matplotlib.axes import Axes

from serofit.report.style import figure_of

_CHARACTERS_ACROSS = 68
_CHARACTERS_PER_KEY = 7
_INCHES_PER_LINE = 0.18


def legend_below(axes: Axes, handles: Sequence[Any], names: Sequence[str]) -> None:
    """Makes the figure taller by as much as the legend takes."""
    labels = [
        textwrap.fill(name, _CHARACTERS_ACROSS - _CHARACTERS_PER_KEY, max_lines=2, placeholder="…")
        for name in names
    ]
    columns = min(max(_CHARACTERS_ACROSS // (max(map(len, labels)) + _CHARACTERS_PER_KEY), 1), 4)
    lines = -(-sum(label.count("\n") + 1 for label in labels) // columns)
    figure = figure_of(axes)
    figure.set_figheight(figure.get_figheight() + _INCHES_PER_LINE * lines)
    # Passed like this, a name that starts with an underscore is not hidden.
    figure.legend(handles, labels, loc="outside lower center", ncols=columns)
