"""One self-contained HTML page, built block by block. Every string passed in is escaped."""

import base64
from collections.abc import Iterable
from typing import Any, Literal

import jinja2
import pandas as pd
from matplotlib.figure import Figure

import serofit
from serofit.report.style import figure_title, to_svg
from serofit.tables.writing import numeric_columns, readable_rows, with_index_as_columns


class Page:
    def __init__(self, title: str) -> None:
        self._title = title
        self._blocks: list[dict[str, Any]] = []

    def heading(self, text: str, level: Literal[2, 3] = 2) -> None:
        self._blocks.append({"kind": "heading", "text": text, "level": level})

    def paragraph(self, text: str) -> None:
        self._blocks.append({"kind": "paragraph", "text": text})

    def notice(self, lead: str, text: str, tone: Literal["info", "good", "warning", "bad"] = "info") -> None:
        self._blocks.append({"kind": "notice", "lead": lead, "text": text, "tone": tone})

    def bullets(self, lines: Iterable[str]) -> None:
        self._blocks.append({"kind": "bullets", "lines": list(lines)})

    def table(self, table: pd.DataFrame, caption: str = "") -> None:
        table = with_index_as_columns(table)
        self._blocks.append(
            {
                "kind": "table",
                "columns": list(table.columns),
                "numeric": numeric_columns(table),
                "rows": readable_rows(table),
                "caption": caption,
            }
        )

    def figures(self, figures: Iterable[Figure | str], caption: str) -> None:
        """Panels, as figures or SVG text, that sit side by side on a desktop and stack on a phone."""
        images = []
        for figure in figures:
            svg, title = (figure, "") if isinstance(figure, str) else (to_svg(figure), figure_title(figure))
            source = "data:image/svg+xml;base64," + base64.b64encode(svg.encode()).decode()
            images.append({"source": source, "description": title or caption})
        self._blocks.append({"kind": "figures", "images": images, "caption": caption})

    def html(self) -> str:
        loader = jinja2.PackageLoader("serofit.report")
        template = jinja2.Environment(loader=loader, autoescape=True, trim_blocks=True).get_template(
            "page.html"
        )
        return template.render(title=self._title, blocks=self._blocks, version=serofit.__version__)
