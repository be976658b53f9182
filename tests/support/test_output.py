"""Users' text stays text in every format, and users' files survive a failed write."""

import csv
import io
from pathlib import Path

import pandas as pd
import pytest

from serofit.report.page import Page
from serofit.support.errors import InputError
from serofit.support.files import staged_folder, write_file
from serofit.tables.writing import format_table

NAMES = ["<script>", "=1+1", "50% & up", "ጅማ", "a|b"]
TABLE = pd.DataFrame({"group": NAMES, "estimate": [0.123456789, -2, 1234.5, 1e-7, float("nan")]})


def test_csv_keeps_every_digit_and_runs_no_formula():
    rows = list(csv.reader(io.StringIO(format_table(TABLE, "csv"))))
    assert rows[1:3] == [["<script>", "0.123456789"], ["'=1+1", "-2.0"]]
    assert rows[4][0] == "ጅማ"


def test_latex_markdown_and_html_are_escaped():
    latex, markdown = format_table(TABLE, "latex"), format_table(TABLE, "markdown")
    assert r"50\% \& up & 1234 \\" in latex
    assert r"\textless{}script\textgreater{} & 0.123 \\" in latex
    assert r"| \<script\> | 0.123 |" in markdown
    assert r"| a\|b |  |" in markdown
    page = Page("<script>")
    page.table(TABLE, "<script>")
    assert page.html().count("&lt;script&gt;") == 4
    assert "<script>" not in page.html()


def test_a_file_is_not_replaced_unasked(tmp_path):
    write_file(tmp_path / "a.txt", "first", overwrite=False)
    with pytest.raises(InputError, match="--overwrite"):
        write_file(tmp_path / "a.txt", "second", overwrite=False)
    assert [path.read_text() for path in tmp_path.iterdir()] == ["first"]


def test_an_interruption_while_moving_files_restores_the_old_ones(tmp_path, monkeypatch):
    for name in ("a.csv", "run.json"):
        (tmp_path / name).write_text("old")
    rename = Path.rename

    def fail_on_the_manifest(self, target):
        if self.parent.name == "new" and self.name == "run.json":
            raise KeyboardInterrupt
        return rename(self, target)

    monkeypatch.setattr(Path, "rename", fail_on_the_manifest)
    with pytest.raises(KeyboardInterrupt), staged_folder(tmp_path, overwrite=True) as staged:
        for name in ("a.csv", "run.json"):
            (staged / name).write_text("new")
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == {"a.csv": "old", "run.json": "old"}
