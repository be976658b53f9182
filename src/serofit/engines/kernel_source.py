"""Generating the model's part of the compiled kernel. `runge_kutta.hpp` says what it must define."""

import functools
from collections.abc import Iterable
from importlib import resources

import sympy as sp

from serofit.engines.cpp import to_cpp
from serofit.models.expressions import TIME, Unsupported, symbol
from serofit.models.network import Event, Network, read_network

MOST_STATES = 200
# When the stretch between two breaks began. Switches compare this, so that none flips within a step.
_SINCE = symbol("segment start")

_PREAMBLE = """#include <algorithm>
#include <cmath>
#include <cstdint>
constexpr int LANES = 8;
typedef double Lanes[LANES];
"""


@functools.lru_cache(maxsize=32)
def kernel_source(sbml: str, outputs: tuple[str, ...]) -> str:
    """Raises `Unsupported` for a model that the kernel cannot simulate exactly as SBML defines it."""
    network = read_network(sbml)
    if len(network.states) > MOST_STATES:
        raise Unsupported(f"more than {MOST_STATES} states")
    known = {reaction.id: reaction.rate for reaction in network.reactions}
    parts = _Parts(network)
    slopes = [parts.prepared(value, smooth=True) for value in network.derivatives().values()]
    observed = [parts.prepared(known.get(name, symbol(name))) for name in outputs]
    changes = [
        {network.states.index(name): parts.prepared(value) for name, value in event.assignments.items()}
        for event in network.events
    ]
    breaks = [*(_firing_time(network, event) for event in network.events), *parts.switches]

    inputs = {symbol(name): f"p[{i}]" for i, name in enumerate(network.parameters)} | {TIME: "t", _SINCE: "t"}

    def slots(states: str, lane: str = "") -> dict[sp.Basic, str]:
        found = {symbol(name): f"{states}[{i}]{lane}" for i, name in enumerate(network.states)}
        found |= {name: f"c[{i}]{lane}" for i, name in enumerate(parts.constants.values())}
        return found | {TIME: f"t{lane}"}

    def assign(array: str, values: Iterable[sp.Basic], names: dict[sp.Basic, str], lane: str = "") -> str:
        return "".join(f"  {array}[{i}]{lane} = {to_cpp(value, names)};\n" for i, value in enumerate(values))

    fire = ""
    for position, (event, change) in enumerate(zip(network.events, changes, strict=True)):
        names = slots("from" if event.uses_trigger_values else "x")
        fire += f"  if (event == {position}) {{\n"
        fire += "".join(f"    const double v{i} = {to_cpp(value, names)};\n" for i, value in change.items())
        fire += "".join(f"    x[{i}] = v{i};\n" for i in change) + "  }\n"
    sizes = {
        "STATES": network.states,
        "INPUTS": network.parameters,
        "CONSTANTS": parts.constants,
        "OUTPUTS": outputs,
        "EVENTS": network.events,
        "BREAKS": breaks,
    }
    return "".join(
        [
            _PREAMBLE,
            *(f"constexpr int {name} = {len(items)};\n" for name, items in sizes.items()),
            "static void start(double t, const double* p, double* x, double* breaks) {\n",
            assign("x", network.initial.values(), inputs) + assign("breaks", breaks, inputs),
            "}\nstatic void prepare(double t, const double* p, double* c) {\n",
            assign("c", parts.constants, inputs),
            "}\nstatic inline void slopes(const double* __restrict t, const Lanes* __restrict x,\n",
            "                          const Lanes* __restrict c, Lanes* __restrict dx) {\n",
            "#pragma omp simd\nfor (int l = 0; l < LANES; l++) {\n",
            assign("dx", slopes, slots("x", "[l]"), "[l]"),
            "}}\nstatic void fire(int event, double t, const double* c, const double* from, double* x) {\n",
            fire,
            "}\nstatic void observe(double t, const double* x, const double* c, double* y) {\n",
            assign("y", observed, slots("x")),
            "}\n",
            resources.files("serofit.engines").joinpath("runge_kutta.hpp").read_text(),
        ]
    )


def _firing_time(network: Network, event: Event) -> sp.Expr:
    """In parameters and the start time; infinity for an event whose moment was before the start."""
    when = network.event_time(event)
    if when is None:
        raise Unsupported(f"the event {event.id}, whose trigger is not a time")
    if event.may_fire_at_start:
        return when
    return sp.Piecewise((sp.oo, network.expand(event.trigger)), (when, True))


class _Parts:
    """Splits expressions into what changes at every step and what is constant between breaks."""

    def __init__(self, network: Network) -> None:
        self._network = network
        self._steady = {_SINCE, *map(symbol, network.parameters)}
        self.constants: dict[sp.Basic, sp.Symbol] = {}
        self.switches: list[sp.Expr] = []

    def prepared(self, expression: sp.Basic, *, smooth: bool = False) -> sp.Basic:
        expanded = self._network.expand(sp.S(expression))
        switched = {}
        for test in sorted(expanded.atoms(sp.core.relational.Relational), key=sp.default_sort_key):
            if crossing := self._network.crossing_time(test):
                when, true_afterwards = crossing
                switched[test] = (sp.Ge if true_afterwards else sp.Lt)(_SINCE, when)
                if when not in self.switches:
                    self.switches.append(when)
            elif smooth and not self._network.is_constant(test):
                raise Unsupported(f"the switch on {test}, which is not at a set time")
        result = self._hoist(expanded.xreplace(switched))
        if smooth and result.has(sp.floor, sp.ceiling):
            raise Unsupported("rounding inside a rate")
        return result

    def _hoist(self, node: sp.Basic) -> sp.Basic:
        if not node.free_symbols:
            return node
        if isinstance(node, sp.Piecewise) and not node.free_symbols <= self._steady:
            return sp.Piecewise(*((self._hoist(value), self._hoist(test)) for value, test in node.args))
        if node.free_symbols <= self._steady:
            if not isinstance(node, sp.Expr):
                return self._hoist(sp.Piecewise((1, node), (0, True))) > 0.5
            return self.constants.setdefault(node, symbol(f"constant {len(self.constants)}"))
        if not node.args:
            return node
        parts = node.args
        if isinstance(node, sp.Add | sp.Mul):
            steady = [part for part in parts if part.free_symbols <= self._steady]
            # The sign stays outside, so that a flow out and the same flow in are worked out once.
            sign = [sp.S.NegativeOne] if node.is_Mul and sp.S.NegativeOne in steady else []
            joined = node.func(*(part for part in steady if part not in sign))
            parts = (*sign, joined, *(part for part in parts if part not in steady))
        return node.func(*map(self._hoist, parts))
