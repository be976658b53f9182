"""A regression, ready to sample: design, data, priors and the test's accuracy."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import expit

from serofit.regression.design import Design
from serofit.regression.formula import Formula, parse_formula
from serofit.regression.observations import BINARY, Observations
from serofit.regression.priors import (
    GROUP_SD_PRIOR,
    SHAPE_PRIOR,
    Prior,
    parse_prior,
)
from serofit.support.errors import InputError, suggestion
from serofit.tables.accuracy import Accuracy, parse_accuracy


@dataclass(frozen=True)
class Model:
    family: str
    data: Observations
    design: Design
    priors: dict[str, Prior]  # for every coefficient, sd(grouping) and shape
    sensitivity: Accuracy
    specificity: Accuracy

    @property
    def binary(self) -> bool:
        return self.family in BINARY

    @property
    def quantity(self) -> str:
        return "prevalence" if self.binary else "rate" if self.design.formula.offsets else "mean count"

    @property
    def perfect_test(self) -> bool:
        return self.sensitivity == self.specificity == Accuracy()

    @property
    def validated(self) -> dict[str, Accuracy]:
        """The accuracies that are estimated from validation counts."""
        both = {"sensitivity": self.sensitivity, "specificity": self.specificity}
        return {name: accuracy for name, accuracy in both.items() if accuracy.total is not None}

    @property
    def coefficient_priors(self) -> list[Prior]:
        return [self.priors[name] for name in self.design.coefficients]

    def inverse_link(self, linear: np.ndarray) -> np.ndarray:
        return expit(linear) if self.binary else np.exp(np.minimum(linear, 700))

    def to_record(self) -> dict[str, Any]:
        """Plain data for JSON, from which `model_from_record` builds the same model."""
        return {
            "formula": self.design.formula.text,
            "family": self.family,
            "reference": self.design.reference,
            "priors": {name: str(prior) for name, prior in self.priors.items()},
            "sensitivity": str(self.sensitivity),
            "specificity": str(self.specificity),
            "levels": self.design.levels,
            "covariates": self.data.covariates.to_dict("list"),
            **{name: getattr(self.data, name).tolist() for name in ("count", "size", "rows")},
        }


def build_model(
    formula: Formula,
    family: str,
    data: Observations,
    *,
    reference: Mapping[str, object],
    prior: str,
    priors: Mapping[str, str],
    sensitivity: Any,
    specificity: Any,
) -> Model:
    design = Design(formula, data, reference)
    accuracy = parse_accuracy("sensitivity", sensitivity), parse_accuracy("specificity", specificity)
    model = Model(family, data, design, _assign_priors(design, family, prior, priors), *accuracy)
    if not (model.binary or model.perfect_test):
        raise InputError("Sensitivity and specificity apply to prevalence, not to counts. Remove them.")
    if accuracy[0].share + accuracy[1].share <= 1:
        raise InputError(
            f"With sensitivity {accuracy[0]} and specificity {accuracy[1]} the test is no better than "
            "chance. Count the correct results: 2 false positives among 401 is a specificity of 399/401."
        )
    return model


def model_from_record(record: Mapping[str, Any]) -> Model:
    covariates = pd.DataFrame(record["covariates"], index=pd.RangeIndex(len(record["count"])))
    for name, levels in record["levels"].items():
        covariates[name] = pd.Categorical(covariates[name], levels)
    data = Observations(
        covariates, *(np.array(record[name], dtype=float) for name in ("count", "size", "rows"))
    )
    return build_model(
        parse_formula(record["formula"]),
        record["family"],
        data,
        prior="normal(0, 1)",  # unused: the record names every coefficient
        **{name: record[name] for name in ("reference", "priors", "sensitivity", "specificity")},
    )


def _assign_priors(design: Design, family: str, default: str, given: Mapping[str, str]) -> dict[str, Prior]:
    positive = {f"sd({grouping})": GROUP_SD_PRIOR for grouping in design.groups}
    positive |= {"shape": SHAPE_PRIOR} if family == "negative-binomial" else {}
    if clash := {*positive, "sensitivity", "specificity"} & set(design.coefficients):
        raise InputError(f"'{min(clash)}' is the name of a parameter. Rename that column.")
    if len(set(design.coefficients)) < len(design.coefficients):
        raise InputError("Two terms of the formula have the same name. Remove one, or rename its column.")
    valid = dict.fromkeys([*design.terms, *positive, *design.coefficients])
    for name in given:
        if name not in valid:
            raise InputError(f"There is no term '{name}' to give a prior to. {suggestion(name, valid)}")
    assigned = {
        name: parse_prior(given.get(name, given.get(term, default)))
        for name, term in zip(design.coefficients, design.terms, strict=True)
    }
    return assigned | {
        name: parse_prior(given.get(name, text), positive=True) for name, text in positive.items()
    }
