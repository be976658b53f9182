"""Finding where a proposal is thin, and patching it.

A chain stays at a point for as long as the posterior exceeds the proposal there, so a sliver of a tail
can spoil a whole run, and a sample of the posterior hardly shows it. Scouts sample the posterior squared
over the proposal instead, which is where those waits come from.
"""

from dataclasses import dataclass

import numpy as np

from serofit.inference.checkpoint import State
from serofit.inference.mixture import Mixture
from serofit.inference.population import PARTICLE, Cloud, Population, joined, resample
from serofit.inference.proposal import Proposal
from serofit.inference.sampler import Session

_MOST_MARCHES = 8
_PATCH_SHARE = 0.07


@dataclass(frozen=True)
class Finding:
    patched: Proposal
    scouts: State
    neglect: float  # how many times longer a chain would wait where the scouts ended than at a usual point
    evaluations: int
    failures: int


def scout(
    session: Session,
    generator: np.random.Generator,
    pool: State,
    outposts: State,
    proposal: Proposal,
    count: int,
) -> Finding:
    """`pool` is a sample of the posterior, and `outposts` other points of note. The scouts set out from those
    that the proposal serves worst.
    """

    def excess_of(state: State) -> np.ndarray:
        return np.asarray(state["prior"] + state["likelihood"] - proposal.log_density(state["points"]))

    def waiting(points: np.ndarray, prior: np.ndarray, likelihood: np.ndarray) -> np.ndarray:
        return np.asarray(2 * (prior + likelihood) - proposal.log_density(points))

    known = joined(pool, outposts)
    excess = excess_of(known)
    usual = np.median(excess[: len(pool["points"])])
    worst = np.argsort(excess)[-count:]
    chosen = worst[resample(generator, np.minimum(excess[worst], excess[worst[-count // 8]]), count)]
    scouts = {name: known[name][chosen] for name in PARTICLE} | {"nudge_size": np.array(0.5)}
    evaluations = failures = 0
    heights = [float(np.quantile(excess[chosen], 0.8))]
    # They march for as long as they climb.
    while len(heights) < 3 or (heights[-1] > heights[-3] + 0.3 and len(heights) <= _MOST_MARCHES):
        around = Cloud.of(scouts["points"]).mixture(generator, proposal.shear, 3, 3, crowded=True)
        population = Population(session, scouts, Proposal(proposal.shear, around), waiting)
        population.march(generator)
        scouts = population.to_state()
        evaluations, failures = evaluations + int(scouts["evaluations"]), failures + int(scouts["failures"])
        heights.append(float(np.quantile(excess_of(scouts), 0.8)))
    patch = Cloud.of(scouts["points"]).mixture(generator, proposal.shear, 4, 3, crowded=True)
    patched = Proposal(
        proposal.shear, Mixture.blend([(1 - _PATCH_SHARE, proposal.mixture), (_PATCH_SHARE, patch)])
    )
    return Finding(patched, scouts, float(np.exp(min(heights[-1] - usual, 50))), evaluations, failures)
