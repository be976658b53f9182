"""Independent draws for models with one coefficient per cell, by numerical integration."""

import numpy as np
from scipy.special import log_expit

from serofit.regression.model import Model
from serofit.regression.priors import UNIFORM_PREVALENCE, Prior, parse_prior
from serofit.regression.validated import draw_with_accuracy
from serofit.support.parallel import random_stream

_POINTS = 8001


def draw_directly(model: Model, chains: int, draws: int, seed: int) -> np.ndarray | None:
    """Parameters as (chain, draw, parameter), or None if the model needs MCMC."""
    if not model.design.is_cell_means or model.family == "negative-binomial":
        return None
    counts, sizes = model.data.count @ model.design.observed, model.data.size @ model.design.observed
    if model.validated:
        uniform = set(model.coefficient_priors) == {parse_prior(UNIFORM_PREVALENCE)}
        values = draw_with_accuracy(model, counts, sizes, chains * draws, seed) if uniform else None
        return None if values is None else values.reshape(chains, draws, -1)
    # Evenly spaced quantiles in random order leave a cell's summary without Monte Carlo error.
    shares = (np.arange(chains * draws) + 0.5) / (chains * draws)
    columns = [
        random_stream(seed, position).permutation(_quantiles(model, count, size, prior, shares))
        for position, (count, size, prior) in enumerate(
            zip(counts, sizes, model.coefficient_priors, strict=True)
        )
    ]
    return np.stack(columns, axis=-1).reshape(chains, draws, -1)


def _log_likelihood(model: Model, count: float, size: float, linear: np.ndarray) -> np.ndarray:
    if not model.binary:
        return count * linear - size * np.exp(np.minimum(linear, 600))
    infected, spared = log_expit(linear), log_expit(-linear)
    sensitivity, specificity = model.sensitivity.share, model.specificity.share
    with np.errstate(divide="ignore"):
        positive = np.logaddexp(infected + np.log(sensitivity), spared + np.log1p(-specificity))
        negative = np.logaddexp(infected + np.log1p(-sensitivity), spared + np.log(specificity))
    return count * positive + (size - count) * negative


def _quantiles(model: Model, count: float, size: float, prior: Prior, shares: np.ndarray) -> np.ndarray:
    # Points thin out with distance, to reach a Cauchy's tails. Each pass adds more where the mass was found.
    spacing = np.sinh(np.linspace(-14, 14, _POINTS))
    grid = np.union1d(prior.centre + prior.spread * spacing, spacing)
    for _ in range(3):
        log_density = _log_likelihood(model, count, size, grid) + prior.log_density(grid)
        density = np.exp(log_density - log_density.max())
        mass = np.concatenate([[0], np.cumsum(np.diff(grid) * (density[1:] + density[:-1]))])
        quantiles = np.interp(shares, mass / mass[-1], grid)
        grid = np.union1d(grid, np.linspace(quantiles[0], quantiles[-1], _POINTS))
    return quantiles
