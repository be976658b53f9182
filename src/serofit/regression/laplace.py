"""A normal approximation to the posterior. It only chooses coordinates, so its errors cost only time."""

from dataclasses import dataclass

import numpy as np
import scipy.sparse as sparse
from scipy.linalg import cho_factor, cho_solve

from serofit.regression.model import Model

_STEPS = 60
_LONGEST_STEP = 2.0  # on the link scale
_TYPICAL_SHAPE = 2.0


@dataclass(frozen=True)
class Approximation:
    """Near the mode, row i acts like a normal observation `response[i]` with precision `weight[i]`."""

    centre: np.ndarray  # of the coefficients
    root: np.ndarray  # a square root of their covariance, with group intercepts integrated out
    weight: np.ndarray
    response: np.ndarray
    group_sds: np.ndarray


def approximate(model: Model) -> Approximation:
    """Fisher scoring, with the groups' spreads updated along the way."""
    design = model.design
    rows = design.informative
    count, size, cells = model.data.count[rows], model.data.size[rows], model.data.covariates[rows]
    indicators = [
        sparse.eye_array(len(known), format="csr")[design.group_codes(grouping, cells)]
        for grouping, known in design.groups.items()
    ]
    matrix = sparse.hstack([sparse.csr_array(design.observed[rows]), *indicators], format="csr")
    fixed, sizes = len(design.coefficients), [block.shape[1] for block in indicators]
    owner = np.repeat(np.arange(len(sizes)), sizes)
    centres = np.concatenate([[prior.centre for prior in model.coefficient_priors], np.zeros(len(owner))])
    spreads, sds = np.array([prior.spread for prior in model.coefficient_priors]), np.ones(len(sizes))
    share = (count + 0.5) / (size + model.binary)
    linear = np.log(share) - (np.log1p(-share) if model.binary else 0)
    for _ in range(_STEPS):
        weight, score = _information_and_score(model, count, size, linear)
        response = linear + np.clip(score / weight, -20, 20)
        precision = np.concatenate([spreads, sds[owner]]) ** -2.0
        hessian = (matrix.T @ (matrix * weight[:, None])).toarray() + np.diag(precision)
        hessian[np.diag_indices_from(hessian)] *= 1 + 1e-12  # confounded columns are singular to rounding
        factor = cho_factor(hessian)
        solution = cho_solve(factor, matrix.T @ (weight * response) + precision * centres)
        squares = solution[fixed:] ** 2 + 1 / np.diag(hessian)[fixed:]
        sds = np.clip(np.sqrt(np.bincount(owner, squares, len(sizes)) / sizes), 0.2, 5)
        step = np.clip(matrix @ solution - linear, -_LONGEST_STEP, _LONGEST_STEP)
        linear = linear + step / 2
        if np.abs(step).max() < 1e-3:
            break
    covariance = cho_solve(factor, np.eye(len(hessian), fixed))[:fixed]
    return Approximation(solution[:fixed], _root(model, covariance, matrix[:, :fixed]), weight, response, sds)


def _information_and_score(
    model: Model, count: np.ndarray, size: np.ndarray, linear: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    mean = model.inverse_link(np.clip(linear, -30, 30) if model.binary else linear)
    if model.binary:
        youden = model.sensitivity.share + model.specificity.share - 1
        apparent = 1 - model.specificity.share + youden * mean
        slope, variance = youden * mean * (1 - mean), apparent * (1 - apparent)
        return size * slope**2 / variance + 1e-12, (count - size * apparent) * slope / variance
    inflation = 1 + size * mean / _TYPICAL_SHAPE if model.family == "negative-binomial" else 1
    return size * mean / inflation + 1e-12, (count - size * mean) / inflation


def _root(model: Model, covariance: np.ndarray, matrix: sparse.csr_array) -> np.ndarray:
    """A root whose axes follow the cells of a saturated model, so that a cell's skew stays on one axis."""
    root = np.linalg.cholesky((covariance + covariance.T) / 2)
    if matrix.shape[0] == matrix.shape[1] and not model.design.confounded:
        left, _, right = np.linalg.svd(matrix @ root)
        return root @ (left @ right).T
    return root
