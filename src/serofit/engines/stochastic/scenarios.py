"""Scenarios as guarded events of one network, so that all share a kernel and a grid of steps."""

import datetime
import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from numbers import Real
from typing import Any

import libsbml
import sympy as sp

from serofit.models.documents import parse
from serofit.models.expressions import TIME, Unsupported, from_sbml, symbol
from serofit.models.network import Event, Network
from serofit.support.errors import InputError, listing, suggestion

BASELINE = "baseline"
# The parameter that says which scenario a run follows. No SBML id can hold a space.
CHOICE = "scenario number"
MOST_SCENARIOS = 100
_LONGEST_FORMULA = 50_000
_MOST_OPERATORS = 2000

type Change = Mapping[str, Any]
type Scenarios = Mapping[str, Change | Sequence[Change]]
type FormulaReader = Callable[[object, str], sp.Basic]


@dataclass(frozen=True)
class Plan:
    network: Network
    # Per scenario, baseline first: the parameters that differ from the start, initial values included.
    from_start: dict[str, dict[str, sp.Basic]]


def formula_reader(sbml: str, network: Network) -> FormulaReader:
    """Reads a number or a formula in SBML's infix syntax. Its second argument says where that stands."""
    known = {*network.parameters, *network.states, *network.definitions, *(r.id for r in network.reactions)}
    documents: list[libsbml.SBMLDocument] = []

    def read(text: object, where: str) -> sp.Basic:
        if isinstance(text, Real) and math.isfinite(text):
            return sp.Float(float(text))
        if not isinstance(text, str):
            raise InputError(f"{where}: give a finite number or a formula, not {text!r}.")
        if text in known:
            return symbol(text)
        if len(text) > _LONGEST_FORMULA or sum(map(text.count, "(+-*/^!")) > _MOST_OPERATORS:
            raise InputError(f"{where}: the formula is too long. Make it a rule of the model.")
        documents[:] = documents or [parse(sbml)]
        node = libsbml.parseL3FormulaWithModel(text, documents[0].getModel())
        if node is None:
            raise InputError(f"{where}: cannot read the formula '{text}'. Write it like '0.5 * beta'.")
        try:
            expression = from_sbml(node)
        except (Unsupported, RecursionError):
            raise InputError(f"{where}: '{text[:80]}' uses a function or a depth that is not read.") from None
        if not isinstance(expression, sp.Expr):
            raise InputError(f"{where}: give a quantity, not a condition. Try piecewise(1, {text}, 0).")
        for name in sorted(item.name for item in expression.free_symbols - {TIME}):
            if name not in known:
                raise InputError(f"{where}: the model has no '{name}'. {suggestion(name, sorted(known))}")
        return expression

    return read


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
    if not isinstance(scenarios, Mapping) or len(scenarios) > MOST_SCENARIOS:
        raise InputError(
            f"Give up to {MOST_SCENARIOS} named scenarios, like {{'masks': {{'from': 30, 'beta': 0.2}}}}."
        )
    if BASELINE in scenarios:
        raise InputError(f"'{BASELINE}' is the model as it stands. Give that scenario another name.")
    rates = {symbol(reaction.id): reaction.rate for reaction in network.reactions}
    events = list(network.events)
    from_start: dict[str, dict[str, sp.Basic]] = {BASELINE: {}}
    for number, (name, changes) in enumerate(scenarios.items(), 1):
        where = f"Scenario '{name}'"
        early = from_start[str(name)] = {}
        for change in changes if isinstance(changes, list | tuple) else [changes]:
            if not isinstance(change, Mapping):
                raise InputError(
                    f"{where}: give changes such as {{'from': 30, 'beta': 0.2}}, not {change!r}."
                )
            values = {}
            for target, text in change.items():
                if target != "from":
                    require_settable(network, target, where)
                    values[target] = read(text, f"{where}, {target}").xreplace(rates)
            trigger = sp.Eq(symbol(CHOICE), number)
            if "from" in change:
                trigger &= day_of(change["from"], start_date, f"{where}, from") <= TIME
            else:
                for target in network.parameters.keys() & values.keys():
                    if network.is_constant(values[target]):
                        early[target] = network.expand(values.pop(target))
            if values:
                events.append(Event(where, trigger, values, True, False))
    return Plan(
        replace(network, parameters={**network.parameters, CHOICE: 0.0}, events=tuple(events)), from_start
    )


def read_date(value: object, where: str) -> datetime.date:
    try:
        # NumPy's and pandas's dates print as ISO dates too.
        return datetime.datetime.fromisoformat(str(value).strip()).date()
    except ValueError:
        raise InputError(f"{where}: '{value}' is not a date. Write it like 2020-03-16.") from None


def day_of(moment: object, start_date: datetime.date | None, where: str) -> float:
    if isinstance(moment, Real) and not isinstance(moment, bool) and math.isfinite(moment):
        return float(moment)
    date = read_date(moment, where)
    if start_date is None:
        raise InputError(
            f"{where}: a date needs `start_date`, the date of day 0. Give that, or use day numbers."
        )
    return (date - start_date).days
