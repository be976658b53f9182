"""A model's flow diagram as SVG, laid out top to bottom in layers (Sugiyama's method)."""

import itertools
import textwrap
from collections import defaultdict
from collections.abc import Mapping, Sequence
from graphlib import TopologicalSorter
from html import escape
from statistics import fmean

import numpy as np
from scipy.optimize import isotonic_regression

from serofit.models.network import Network
from serofit.report.style import COLOURS, GREY
from serofit.support.errors import InputError, require_choice

MOST_SPECIES = 200
MOST_FLOWS = 1000
_WIDTH, _HEIGHT, _GAP, _PITCH, _MARGIN = 124, 54, 38, 112, 30
_LETTERS_PER_LINE = 19
_SWEEPS = 12

type _Flow = tuple[str, str]
# A species, or the place where a long flow passes through a layer.
type _Node = str | tuple[_Flow, int]


def diagram_svg(network: Network, labels: Mapping[str, str], species: Sequence[str] | None = None) -> str:
    """Short grey arrows are flows from and to the outside, or species that are not shown."""
    known = [name for name in network.states if name in network.volumes]
    shown = known if species is None else list(dict.fromkeys(species))
    for name in shown:
        require_choice("species", name, known)
    flows, entries, exits = _flows(network, set(shown))
    if not 0 < len(shown) <= MOST_SPECIES or len(flows) > MOST_FLOWS:
        raise InputError(
            f"A diagram holds 1 to {MOST_SPECIES} species and up to {MOST_FLOWS} flows, not {len(shown)} and "
            f"{len(flows)}. Name those to draw, such as one stratum, in `species`."
        )
    backward = _cycle_closers(shown, flows)
    downward = {flow: flow[::-1] if flow in backward else flow for flow in flows}
    layer = _layers(shown, list(downward.values()))
    routes: dict[_Flow, list[_Node]] = {}
    for flow, (top, bottom) in downward.items():
        passing = [(flow, level) for level in range(layer[top] + 1, layer[bottom])]
        routes[flow] = [top, *passing, bottom]
        layer |= {node: node[1] for node in passing}
    across = _positions(layer, [link for route in routes.values() for link in itertools.pairwise(route)])
    down = {node: _MARGIN + _PITCH * level for node, level in layer.items()}

    ports = _ports(routes, across)
    parts = []
    for flow, route in routes.items():
        points = [(ports[flow, 0], down[route[0]] + _HEIGHT)]
        points += [(across[node], down[node] + drop) for node in route[1:-1] for drop in (0, _HEIGHT)]
        points.append((ports[flow, -1], down[route[-1]]))
        parts.append(_arrow(points[::-1] if flow in backward else points, ", ".join(flows[flow])))
    for name in shown:
        parts.append(
            _box(name, labels.get(name, ""), across[name], down[name], name in entries, name in exits)
        )
    width = max(across[node] + _breadth(node) / 2 for node in across) + _MARGIN
    height = max(down.values()) + _HEIGHT + _MARGIN
    heads = "".join(
        f'<marker id="serofit-{name}" viewBox="0 0 8 8" refX="7.5" refY="4" markerWidth="6" markerHeight="6" '
        f'orient="auto"><path d="M0 0L8 4L0 8z" fill="{colour}"/></marker>'
        for name, colour in (("flow", "#1c2430"), ("outside", GREY))
    )
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width:.0f}" height="{height}" '
        f'viewBox="0 0 {width:.0f} {height}" font-family="sans-serif" text-anchor="middle">\n'
        f"<defs>{heads}</defs>\n"
        f'<rect width="100%" height="100%" fill="white"/>\n' + "\n".join(parts) + "\n</svg>\n"
    )


def _flows(network: Network, shown: set[str]) -> tuple[dict[_Flow, list[str]], set[str], set[str]]:
    flows: dict[_Flow, list[str]] = defaultdict(list)
    entries: set[str] = set()
    exits: set[str] = set()
    for reaction in network.reactions:
        sources = [name for name, change in reaction.changes.items() if change < 0 and name in shown]
        targets = [name for name, change in reaction.changes.items() if change > 0 and name in shown]
        for flow in itertools.product(sources, targets):
            flows[flow].append(reaction.id)
        entries.update(() if sources else targets)
        exits.update(() if targets else sources)
    return flows, entries, exits


def _cycle_closers(species: list[str], flows: Mapping[_Flow, object]) -> set[_Flow]:
    """The flows that lead back to an earlier stage, found depth first in the model's own order."""
    closers: set[_Flow] = set()
    seen: set[str] = set()

    def visit(path: list[str]) -> None:
        seen.add(path[-1])
        for target in species:
            if (path[-1], target) in flows:
                if target in path:
                    closers.add((path[-1], target))
                elif target not in seen:
                    visit([*path, target])

    for name in species:
        if name not in seen:
            visit([name])
    return closers


def _layers(species: list[str], flows: list[_Flow]) -> dict[_Node, int]:
    above = {name: [top for top, bottom in flows if bottom == name] for name in species}
    layer: dict[_Node, int] = dict.fromkeys(species, 0)
    for name in TopologicalSorter(above).static_order():
        layer[name] = max((layer[top] + 1 for top in above[name]), default=0)
    return layer


def _breadth(node: _Node) -> float:
    return _WIDTH if isinstance(node, str) else -_GAP / 2


def _positions(layer: Mapping[_Node, int], links: list[tuple[_Node, _Node]]) -> dict[_Node, float]:
    """Sweeps down and up, moving each node toward its neighbours as far as spacing allows."""
    rows = [[node for node in layer if layer[node] == level] for level in range(max(layer.values()) + 1)]
    across = {node: (_WIDTH + _GAP) * float(index) for row in rows for index, node in enumerate(row)}
    neighbours: list[dict[_Node, list[_Node]]] = [defaultdict(list), defaultdict(list)]
    for top, bottom in links:
        neighbours[0][bottom].append(top)
        neighbours[1][top].append(bottom)
    for sweep in range(_SWEEPS + 1):
        for row in rows[::-1] if sweep % 2 else rows:
            wanted = {node: fmean(across[n] for n in neighbours[sweep % 2][node] or [node]) for node in row}
            row.sort(key=wanted.__getitem__)
            spaces = (
                _GAP + (_breadth(left) + _breadth(right)) / 2 for left, right in itertools.pairwise(row)
            )
            offsets = np.fromiter(itertools.accumulate(spaces, initial=0.0), float)
            # The nearest placing that keeps the order and the spacing is an isotonic regression.
            placed = isotonic_regression([wanted[node] for node in row] - offsets).x + offsets
            across.update(zip(row, placed, strict=True))
    left = min(across[node] - _breadth(node) / 2 for node in across)
    return {node: place - left + _MARGIN for node, place in across.items()}


def _ports(
    routes: Mapping[_Flow, list[_Node]], across: Mapping[_Node, float]
) -> dict[tuple[_Flow, int], float]:
    """Where each flow meets its upper (0) and lower (-1) box, spread out in the order of their headings."""
    ports = {}
    for end, next_to in ((0, 1), (-1, -2)):
        meeting = defaultdict(list)
        for flow, route in routes.items():
            meeting[route[end]].append((across[route[next_to]], flow))
        for box, flows in meeting.items():
            for index, (_, flow) in enumerate(sorted(flows), 1):
                ports[flow, end] = across[box] + _WIDTH * (index / (len(flows) + 1) - 0.5)
    return ports


def _arrow(points: Sequence[tuple[float, float]], reactions: str) -> str:
    path = "M{:.1f} {:.1f}".format(*points[0])
    for (x0, y0), (x1, y1) in itertools.pairwise(points):
        # A straight end lets the arrowhead point into the box.
        middle, near = (y0 + y1) / 2, y1 - (8 if y1 > y0 else -8)
        path += f"C{x0:.1f} {middle:.1f} {x1:.1f} {middle:.1f} {x1:.1f} {near:.1f}V{y1:.1f}"
    style = 'fill="none" stroke="#1c2430" stroke-width="1.3" marker-end="url(#serofit-flow)"'
    return f'<path d="{path}" {style}><title>{escape(reactions)}</title></path>'


def _box(name: str, label: str, x: float, y: float, entered: bool, left: bool) -> str:
    lines = textwrap.wrap(label if label != name else "", _LETTERS_PER_LINE, max_lines=2, placeholder="…")
    top = y + _HEIGHT / 2 + 4.5 - 6.5 * len(lines)
    size = min(13, 1.5 * _WIDTH / len(name))
    parts = [
        f'<rect x="{x - _WIDTH / 2:.1f}" y="{y}" width="{_WIDTH}" height="{_HEIGHT}" rx="6" fill="#eef5fa" '
        f'stroke="{COLOURS[0]}"/>',
        f'<text x="{x:.1f}" y="{top}" font-size="{size:.1f}" font-weight="bold">{escape(name)}</text>',
    ]
    for index, line in enumerate(lines, 1):
        parts.append(f'<text x="{x:.1f}" y="{top + 13 * index}" font-size="11">{escape(line)}</text>')
    style = f'stroke="{GREY}" stroke-width="1.1" marker-end="url(#serofit-outside)"'
    if entered:
        parts.append(f'<path d="M{x - _WIDTH / 2 - 16:.1f} {y + 14}h16" {style}/>')
    if left:
        parts.append(f'<path d="M{x + _WIDTH / 2:.1f} {y + _HEIGHT - 14}h16" {style}/>')
    return "".join(parts)
