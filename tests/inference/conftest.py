import pytest

import serofit
from serofit.models.builder import ModelBuilder
from serofit.support.files import bundled

INDEX = """format_version: 1
parameter_file: parameters.tsv
problems:
- sbml_files: [model.xml]
  condition_files: [conditions.tsv]
  observable_files: [observables.tsv]
  measurement_files: [measurements.tsv]
"""


@pytest.fixture(scope="session")
def study():
    return lambda name: bundled("petab_problems") / f"gudina2021_{name}" / "problem.yaml"


@pytest.fixture(scope="session")
def hospital_fit(study):
    return serofit.fit(study("seir_hcw"), seed=1, engine="compiled")


@pytest.fixture
def toy(tmp_path_factory):
    """A problem on the model x' = -rate x, x(0) = 1, whose observable can be any formula."""

    def write(formula, parameters, data, sd=1):
        """`parameters` are (id, scale, lower, upper[, prior type, its numbers]); `data` is (time, value)."""
        model = ModelBuilder("decay", "Decay", "First-order decay.")
        model.parameter("rate", 1, "per_day", "Rate")
        model.species("x", 1, "Amount")
        model.reaction("loss", "x", None, "rate * x")
        head = "parameterId parameterScale lowerBound upperBound objectivePriorType objectivePriorParameters"
        tables = {
            "parameters": [
                ["estimate", "nominalValue", *head.split()],
                *([1, row[2], *row] for row in parameters),
            ],
            "conditions": [["conditionId"], ["only"]],
            "observables": [["observableId", "observableFormula", "noiseFormula"], ["y", formula, sd]],
            "measurements": [
                ["observableId", "simulationConditionId", "time", "measurement"],
                *(["y", "only", *point] for point in data),
            ],
        }
        folder = tmp_path_factory.mktemp("toy")
        for name, rows in tables.items():
            (folder / f"{name}.tsv").write_text("".join("\t".join(map(str, row)) + "\n" for row in rows))
        (folder / "model.xml").write_text(model.sbml())
        (folder / "problem.yaml").write_text(INDEX)
        return folder / "problem.yaml"

    return write
