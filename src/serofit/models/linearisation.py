"""A model's flows, and their slopes where nobody is infected."""

import itertools
from collections import defaultdict
from collections.abc import Collection, Mapping
from dataclasses import dataclass

import sympy as sp

from serofit.models.expressions import TIME, symbol
from serofit.models.network import Network


@dataclass(frozen=True)
class Flow:
    """Adds `rate` times each change to the states' derivatives."""

    rate: sp.Expr
    changes: Mapping[str, sp.Expr]
    sources: tuple[str, ...]
    targets: tuple[str, ...]
    infects: bool  # whether it raises the number of infected


def flows_of(network: Network, infected: Collection[str]) -> list[Flow]:
    """The reactions, and for a model written as rate rules the flows that their terms imply."""
    flows = []
    for reaction in network.reactions:
        changes = reaction.changes
        flows.append(
            Flow(
                network.expand(reaction.rate),
                {name: change / network.volumes[name] for name, change in changes.items()},
                tuple(name for name in changes if changes[name] < 0),
                tuple(name for name in changes if changes[name] > 0),
                sum(changes[name] for name in changes if name in infected) > 1e-12,
            )
        )
    return flows + _rate_rule_flows(network, infected)


def slopes_at_zero(expression: sp.Expr, zero: Mapping[sp.Symbol, sp.Expr]) -> dict[str, sp.Expr]:
    """The derivatives by the symbols in `zero`, where all of those vanish.

    One pass over sums and products finds them all; SymPy would take a pass for each symbol.
    """
    if not (present := expression.free_symbols & zero.keys()):
        return {}
    if not (expression.is_Add or expression.is_Mul):
        return {item.name: expression.diff(item).xreplace(zero) for item in present}
    parts = expression.args
    values = [part.xreplace(zero) for part in parts] if expression.is_Mul else []
    terms = defaultdict(list)
    for index, part in enumerate(parts):
        others = sp.Mul(*values[:index], *values[index + 1 :])
        if others != 0:
            for name, slope in slopes_at_zero(part, zero).items():
                terms[name].append(others * slope)
    return {name: sp.Add(*found) for name, found in terms.items()}


def _rate_rule_flows(network: Network, infected: Collection[str]) -> list[Flow]:
    """Terms that depend on the states in the same way are one flow, whose signs the defaults settle."""
    states = [symbol(name) for name in network.states]
    by_rate: dict[sp.Expr, dict[str, sp.Expr]] = defaultdict(dict)
    for name, rule in network.rate_rules.items():
        for term in _terms(network.expand(rule)):
            factor, rate = term.as_independent(*states, as_Add=False)
            by_rate[rate][name] = by_rate[rate].get(name, sp.S.Zero) + factor
    # A default of zero would hide a flow's direction.
    defaults = {
        symbol(name): sp.Float(value if abs(value) > 0 else 1e-6)
        for name, value in network.parameters.items()
    }
    flows = []
    for rate, changes in by_rate.items():
        sizes = {
            name: _real(change.xreplace(defaults | {TIME: sp.S.Zero})) for name, change in changes.items()
        }
        meets_others = any(item.name not in infected for item in rate.free_symbols & set(states))
        sources = tuple(name for name in sizes if sizes[name] < 0)
        targets = tuple(name for name in sizes if sizes[name] > 0)
        gain = sum(sizes[name] for name in sizes if name in infected)
        infects = meets_others and gain > 1e-9 * max(map(abs, sizes.values()))
        flows.append(Flow(rate, changes, sources, targets, infects))
    return flows


def _terms(expression: sp.Expr) -> list[sp.Expr]:
    """Products multiplied out, with denominators left whole."""
    if expression.is_Add:
        return [term for part in expression.args for term in _terms(part)]
    if expression.is_Mul:
        return [sp.Mul(*factors) for factors in itertools.product(*map(_terms, expression.args))]
    return [expression]


def _real(number: sp.Expr) -> float:
    return float(number) if number.is_real else 0.0
