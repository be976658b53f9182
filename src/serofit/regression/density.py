"""The regression as a PyMC model, in coordinates where its posterior is close to a standard normal."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
import pymc as pm
import pytensor
import pytensor.tensor as pt

from serofit.regression.laplace import Approximation, approximate
from serofit.regression.model import Model
from serofit.regression.priors import Prior
from serofit.tables.accuracy import Accuracy


@dataclass(frozen=True)
class Density:
    dimension: int
    # From a point: the log density, its gradient, and the parameters in the order of `parameter_names`.
    evaluate: Callable[[np.ndarray], list[np.ndarray]]


def _data(values: Any) -> Any:
    """Data stay out of the graph, so that PyTensor's cache serves every table with the same kind of model."""
    array = np.asarray(values)
    return pytensor.shared(np.array(array, dtype=np.int64 if array.dtype.kind == "i" else float, order="C"))


class _Coordinates:
    """Hands out the next entries of the vector that the sampler moves."""

    def __init__(self, vector: Any) -> None:
        self._vector = vector
        self.used = 0

    def block(self, length: int) -> Any:
        self.used += length
        return self._vector[_data(self.used - length) : _data(self.used)]

    def one(self) -> Any:
        self.used += 1
        return self._vector[_data(self.used - 1)]


def compile_density(model: Model) -> Density:
    near = approximate(model)
    rows = model.design.informative
    count, size = _data(model.data.count[rows]), _data(model.data.size[rows])
    dimension = _data(0)
    with pm.Model(model=None, check_bounds=False) as graph:
        free = _Coordinates(pm.Flat("point", shape=(dimension,)))
        coefficients = _data(near.centre) + _data(near.root) @ free.block(len(near.centre))
        _add_coefficient_priors(model.coefficient_priors, coefficients)
        linear = _data(model.design.observed[rows]) @ coefficients
        scalars: list[Any] = []
        intercepts = []
        for grouping, typical in zip(model.design.groups, near.group_sds, strict=True):
            sd = _positive(f"sd {len(scalars)}", model.priors[f"sd({grouping})"], typical, free)
            codes = model.design.group_codes(grouping, model.data.covariates[rows])
            intercepts.append(_group_intercepts(f"groups {len(scalars)}", codes, sd, linear, near, free))
            scalars.append(sd)
            linear = linear + intercepts[-1][_data(codes)]
        if model.family == "negative-binomial":
            shape = _positive("shape", model.priors["shape"], 2.0, free)
            scalars.append(shape)
            likelihood = pm.logp(pm.NegativeBinomial.dist(mu=size * pt.exp(linear), alpha=shape), count)
        elif model.family == "poisson":
            likelihood = count * linear - size * pt.exp(linear)
        elif model.perfect_test:
            likelihood = count * linear - size * pt.softplus(linear)
        else:
            accuracy = {
                name: _accuracy(name, getattr(model, name), free) for name in ("sensitivity", "specificity")
            }
            scalars += [accuracy[name] for name in model.validated]
            likelihood = _imperfect_binomial(count, size, linear, **accuracy)
        pm.Potential("likelihood", likelihood.sum())
        dimension.set_value(np.array(free.used))
        parts = [coefficients, *(scalar[None] for scalar in scalars), *intercepts]
        (parameters,) = graph.replace_rvs_by_values([pt.concatenate(parts)])
        (point,), log_density = graph.value_vars, graph.logp()
        outputs = [log_density, pytensor.grad(log_density, point), parameters]
        return Density(free.used, pm.compile([point], outputs, mode="NUMBA", trust_input=True))


def _log_prior(priors: list[Prior], values: Any) -> Any:
    """The priors are of one family."""
    family, names = priors[0].in_pymc
    arguments = np.array([prior.arguments for prior in priors]).T
    return pm.logp(
        getattr(pm, family).dist(**dict(zip(names, map(_data, arguments), strict=True))), values
    ).sum()


def _add_coefficient_priors(priors: list[Prior], coefficients: Any) -> None:
    families = sorted({prior.family for prior in priors})
    for family in families:
        chosen = [i for i, prior in enumerate(priors) if prior.family == family]
        values = coefficients[_data(chosen)] if len(families) > 1 else coefficients
        pm.Potential(f"{family} priors", _log_prior([priors[i] for i in chosen], values))


def _positive(name: str, prior: Prior, typical: float, free: _Coordinates) -> Any:
    logarithm = _data(np.log(typical)) + free.one() / 2
    pm.Potential(name, _log_prior([prior], pt.exp(logarithm)[None]) + logarithm)
    return pt.exp(logarithm)


def _group_intercepts(
    name: str, codes: np.ndarray, sd: Any, linear: Any, near: Approximation, free: _Coordinates
) -> Any:
    """Standardised by their approximate conditional posterior.

    That is the non-centred form where a group has few data and the centred one where it has many, so
    neither has a funnel.
    """
    weights = _data(np.bincount(codes, near.weight))
    variance = 1 / (weights + sd**-2)
    pull = pt.zeros_like(weights)[_data(codes)].inc(_data(near.weight) * (_data(near.response) - linear))
    intercepts = variance * pull + pt.sqrt(variance) * free.block(int(codes.max()) + 1)
    pm.Potential(name, (pm.logp(pm.Normal.dist(0, sd), intercepts) + pt.log(variance) / 2).sum())
    return intercepts


def _accuracy(name: str, accuracy: Accuracy, free: _Coordinates) -> Any:
    """A uniform prior and the validation counts give a beta distribution, which is sampled as a logit."""
    if accuracy.total is None:
        return _data(accuracy.share)
    right, wrong = accuracy.correct + 1, accuracy.total - accuracy.correct + 1
    logit = _data(np.log(right / wrong)) + _data(np.sqrt(1 / right + 1 / wrong)) * free.one()
    pm.Potential(name, -_data(right) * pt.softplus(-logit) - _data(wrong) * pt.softplus(logit))
    return pt.sigmoid(logit)


def _imperfect_binomial(count: Any, size: Any, linear: Any, sensitivity: Any, specificity: Any) -> Any:
    infected, spared = pt.sigmoid(linear), pt.sigmoid(-linear)
    positive = sensitivity * infected + (1 - specificity) * spared
    negative = (1 - sensitivity) * infected + specificity * spared
    return count * pt.log(positive) + (size - count) * pt.log(negative)
