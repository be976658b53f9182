"""A flow diagram of any SBML model."""

from collections.abc import Sequence

from serofit.models.documents import parse, sbml_of
from serofit.models.expressions import Unsupported
from serofit.models.network import read_network
from serofit.report.diagram import diagram_svg
from serofit.support.errors import InputError
from serofit.support.files import PathLike


class _Svg(str):
    """Text that Jupyter shows as a picture."""

    def _repr_svg_(self) -> str:
        return str(self)


def draw_model(model: PathLike, *, species: Sequence[str] | None = None) -> str:
    """The SVG text of a model's flows, with a box for each of `species` (all by default)."""
    sbml = sbml_of(model)
    try:
        network = read_network(sbml)
    except Unsupported as feature:
        raise InputError(f"Cannot draw a model that uses {feature}. Draw a copy without it.") from None
    document = parse(sbml)
    labels = {item.getId(): item.getName() for item in document.getModel().getListOfSpecies()}
    return _Svg(diagram_svg(network, labels, species))
