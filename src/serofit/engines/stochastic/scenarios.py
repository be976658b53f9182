"""Scenarios as guarded events of one network, so that all share a kernel and a grid of steps."""

import datetime
from dataclasses import dataclass, replace

import sympy as sp

from serofit.models.expressions import TIME, symbol
from serofit.models.network import Event, Network
from serofit.models.scenarios import BASELINE, FormulaReader, Scenarios, formula_reader, read_scenarios
from serofit.support.errors import InputError, listing, suggestion

# The parameter that says which scenario a run follows. No SBML id can hold a space.
CHOICE = "scenario number"


@dataclass(frozen=True)
class Plan:
    network: Network
    # Per scenario, baseline first: the parameters that differ from the start, initial values included.
    from_start: dict[str, dict[str, sp.Basic]]


def network_reader(sbml: str, network: Network) -> FormulaReader:
    reactions = (reaction.id for reaction in network.reactions)
    return formula_reader(sbml, {*network.parameters, *network.states, *network.definitions, *reactions})


def require_settable(network: Network, name: str, where: str) -> None:
    if name in network.definitions:
        inputs = sorted(item.name for item in network.expand(symbol(name)).free_symbols - {TIME})
        remedy = f"Set what it comes from: {listing(inputs)}." if inputs else "Edit the model to change it."
        raise InputError(f"{where}: the model works out '{name}' itself. {remedy}")
    if name not in network.parameters and name not in network.initial:
        choices = [*network.parameters, *network.initial]
        raise InputError(f"{where}: the model has no '{name}'. {suggestion(name, choices)}")


def plan_scenarios(
    network: Network, scenarios: Scenarios, read: FormulaReader, start_date: datetime.date | None
) -> Plan:
    rates = {symbol(reaction.id): reaction.rate for reaction in network.reactions}
    events = list(network.events)
    from_start: dict[str, dict[str, sp.Basic]] = {BASELINE: {}}
    for number, (name, changes) in enumerate(read_scenarios(scenarios, read, start_date).items(), 1):
        where = f"Scenario '{name}'"
        early = from_start[name] = {}
        for day, given in changes:
            for target in given:
                require_settable(network, target, where)
            values = {target: value.xreplace(rates) for target, value in given.items()}
            trigger = sp.Eq(symbol(CHOICE), number)
            if day is not None:
                trigger &= day <= TIME
            else:
                for target in network.parameters.keys() & values.keys():
                    if network.is_constant(values[target]):
                        early[target] = network.expand(values.pop(target))
            if values:
                events.append(Event(where, trigger, values, True, False))
    return Plan(
        replace(network, parameters={**network.parameters, CHOICE: 0.0}, events=tuple(events)), from_start
    )
