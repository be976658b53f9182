import shutil

import pandas as pd
import pytest

from serofit.support.files import bundled


@pytest.fixture
def folder(tmp_path):
    """A copy of the hospital workers' problem, to edit."""
    return shutil.copytree(bundled("petab_problems") / "gudina2021_seir_hcw", tmp_path / "problem")


@pytest.fixture
def edit(folder):
    def replace(name, old, new):
        text = (folder / name).read_text("utf-8")
        assert old in text
        (folder / name).write_text(text.replace(old, new, 1), "utf-8")

    return replace


@pytest.fixture
def empty_cache(tmp_path, monkeypatch):
    """Fails the test if anything is compiled."""
    monkeypatch.setenv("SEROFIT_CACHE", str(tmp_path / "cache"))
    yield
    assert not (tmp_path / "cache").exists()


@pytest.fixture
def survey():
    """Synthetic counts; days 60, 120 and 180 after 1 January 2020."""
    return pd.DataFrame(
        {
            "site": ["North"] * 3 + ["South"] * 3,
            "round": [1, 2, 3] * 2,
            "date": ["2020-03-01", "2020-04-30", "2020-06-29"] * 2,
            "tested": [200, 210, 190, 150, 160, 170],
            "positive": [0, 12, 30, 5, 20, 45],
        }
    )
