"""`serofit reproduce gudina2021`."""

from serofit.cli.common import Format, Overwrite, Scheduler, Seed, Workers
from serofit.cli.fit import Engine, Ess, Sampler
from serofit.cli.reproduce import Out, run_study


def gudina2021(
    out: Out,
    seed: Seed = None,
    ess: Ess = 4000,
    sampler: Sampler = "adaptive",
    engine: Engine = "auto",
    workers: Workers = None,
    scheduler: Scheduler = None,
    overwrite: Overwrite = False,
    style: Format = "table",
) -> None:
    """SARS-CoV-2 in Ethiopia: prevalence, incidence and three transmission models (Tables S1 to S6)."""
    from serofit.studies.gudina2021.study import reproduce

    run_study(
        lambda: reproduce(
            seed=seed, ess=ess, sampler=sampler, engine=engine, workers=workers, scheduler=scheduler
        ),
        out,
        overwrite,
        style,
    )
