"""The one way to write a table: aligned text, CSV, Markdown or LaTeX, with users' text kept as text."""

import math
import re
import unicodedata
from numbers import Integral, Real

import numpy as np
import pandas as pd

from serofit.support.errors import require_choice

FORMATS = ("table", "csv", "markdown", "latex")

_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?")
_LATEX = {
    **{character: "\\" + character for character in "&%$#_{}"},
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "[": "{[}",
    "*": "{*}",
}


def format_table(table: pd.DataFrame, style: str = "table") -> str:
    """`table` as text that ends in a newline. A named index becomes the first column."""
    require_choice("format", style, FORMATS)
    table = with_index_as_columns(table)
    if style == "csv":
        inert = table.map(inert_in_spreadsheets).rename(columns=inert_in_spreadsheets)
        return inert.to_csv(index=False, lineterminator="\n")
    numeric = numeric_columns(table)
    rows = [[str(name) for name in table.columns], *readable_rows(table)]
    if style == "latex":
        head, *body = (" & ".join(cell.translate(str.maketrans(_LATEX)) for cell in r) + r" \\" for r in rows)
        start = r"\begin{tabular}{" + "".join("r" if flag else "l" for flag in numeric) + "}"
        return "\n".join([start, r"\hline", head, r"\hline", *body, r"\hline", r"\end{tabular}", ""])
    if style == "markdown":
        rows = [[re.sub(r"([\\`*|<>\[\]&$~]|\b_|_\b)", r"\\\1", cell) for cell in row] for row in rows]
        rows.insert(1, ["---:" if flag else "---" for flag in numeric])
        return "".join("| " + " | ".join(row) + " |\n" for row in rows)
    widths = [max(map(_width, column)) for column in zip(*rows, strict=True)]
    rows.insert(1, ["-" * width for width in widths])
    lines = ("  ".join(map(_pad, row, widths, numeric)).rstrip() for row in rows)
    return "".join(line + "\n" for line in lines)


def with_index_as_columns(table: pd.DataFrame) -> pd.DataFrame:
    return table.reset_index() if any(name is not None for name in table.index.names) else table


def numeric_columns(table: pd.DataFrame) -> list[bool]:
    return [dtype.kind in "iuf" for dtype in table.dtypes]


def readable_rows(table: pd.DataFrame) -> list[list[str]]:
    """Cells rounded for reading. CSV keeps every digit instead."""
    names = list(table.columns)
    return [
        [
            f"{cell:.3f}" if name == "rhat" and isinstance(cell, float) and cell == cell else readable(cell)
            for name, cell in zip(names, row, strict=True)
        ]
        for row in table.itertuples(index=False, name=None)
    ]


def readable(value: object) -> str:
    """Three significant digits for numbers, ISO dates, and one line for text."""
    if value is None or value is pd.NaT or value is pd.NA:
        return ""
    if isinstance(value, bool | np.bool_):
        return "yes" if value else "no"
    if isinstance(value, Integral):
        return str(value)
    if isinstance(value, Real):
        number = float(value)
        if math.isnan(number):
            return ""
        if 99.95 <= abs(number) < 1e9:
            return f"{number:.0f}"
        return f"{number:#.3g}" if number else "0"
    if isinstance(value, pd.Timestamp):
        return value.date().isoformat()
    return re.sub(r"[\x00-\x1f\x7f]+", " ", str(value))


def inert_in_spreadsheets(cell: object) -> object:
    """Spreadsheets run text that starts like a formula, unless an apostrophe comes first."""
    if isinstance(cell, str) and cell.startswith(tuple("=+-@\t\r")) and not _NUMBER.fullmatch(cell):
        return "'" + cell
    return cell


def _width(text: str) -> int:
    return sum(0 if unicodedata.combining(c) else 1 + (unicodedata.east_asian_width(c) in "WF") for c in text)


def _pad(cell: str, width: int, right: bool) -> str:
    space = " " * (width - _width(cell))
    return space + cell if right else cell + space
