"""The share of each age group that an epidemic infects in the end, without simulating it."""

import numpy as np


def final_size(exposure: np.ndarray, seeded: float = 0.0) -> np.ndarray:
    """Solves z = 1 − (1 − seeded) exp(−exposure z), for matrices of shape (*draws, groups, groups).

    `exposure[a, b]` is the hazard that one person in a accumulates if all of b go through infection. Newton's
    method from z = 1 falls steadily to the largest root, and stays quick near the threshold.
    """
    size = np.ones(exposure.shape[:-1])
    identity = np.eye(exposure.shape[-1])
    for _ in range(100):
        escaped = (1 - seeded) * np.exp(-(exposure @ size[..., None])[..., 0])
        residual = size - 1 + escaped
        if np.abs(residual).max() < 1e-14:
            break
        size = size - np.linalg.solve(identity - escaped[..., None] * exposure, residual[..., None])[..., 0]
    return np.maximum(size, 0)
