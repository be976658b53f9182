"""Rewrites the generated files of a checkout: `make generate`."""

from serofit.models.catalogue import model_files
from serofit.studies.gudina2021.problems import problems
from serofit.studies.skrip2021.model import build_sbml
from serofit.support.files import bundled

if __name__ == "__main__":
    for name, sbml in (model_files() | {"skrip2021.xml": build_sbml()}).items():
        (bundled("models_sbml") / name).write_text(sbml, encoding="utf-8")
    for name, files in problems().items():
        files.write(bundled("petab_problems") / name)
