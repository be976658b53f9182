"""What a study hands back, and how it is written."""

import json
from dataclasses import dataclass, field
from typing import Any

import pandas as pd

from serofit.api.result import Result
from serofit.report.page import Page
from serofit.support.files import PathLike, staged_folder
from serofit.tables.writing import format_table


@dataclass
class StudyOutput:
    page: Page
    headline: pd.DataFrame  # what the command prints
    tables: dict[str, pd.DataFrame]  # written as NAME.csv
    fits: dict[str, Result] = field(default_factory=dict)  # stored under fits/NAME
    files: dict[str, str] = field(default_factory=dict)  # further text files, by name
    settings: dict[str, Any] = field(default_factory=dict)  # the seed and options, for study.json

    def write(self, folder: PathLike, *, overwrite: bool) -> None:
        files = {"report.html": self.page.html(), "study.json": json.dumps(self.settings, indent=2) + "\n"}
        files |= {
            f"{name}.csv": format_table(table, "csv") for name, table in self.tables.items()
        } | self.files
        with staged_folder(folder, overwrite=overwrite) as staged:
            for name, text in files.items():
                (staged / name).write_text(text, encoding="utf-8")
            for name, fit in self.fits.items():
                fit.save(staged / "fits" / name)
