"""How scenarios and formulas are written, for deterministic and stochastic engines alike."""

import datetime
import math
from collections.abc import Callable, Collection, Mapping, Sequence
from numbers import Real
from typing import Any

import libsbml
import sympy as sp

from serofit.models.documents import parse
from serofit.models.expressions import TIME, Unsupported, from_sbml, symbol
from serofit.support.errors import InputError, suggestion
from serofit.tables.days import day_of

BASELINE = "baseline"
MOST_SCENARIOS = 100
_LONGEST_FORMULA = 50_000
_MOST_OPERATORS = 2000

type Change = Mapping[str, Any]
type Scenarios = Mapping[str, Change | Sequence[Change]]
type FormulaReader = Callable[[object, str], sp.Basic]


def formula_reader(sbml: str, known: Collection[str]) -> FormulaReader:
    """Reads a number or a formula in SBML's infix syntax. Its second argument says where that stands."""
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


def read_scenarios(
    scenarios: Scenarios, read: FormulaReader, start_date: datetime.date | None
) -> dict[str, list[tuple[float | None, dict[str, sp.Basic]]]]:
    """Per scenario, each change's day (None for the start) and its new values."""
    if not isinstance(scenarios, Mapping) or len(scenarios) > MOST_SCENARIOS:
        raise InputError(
            f"Give up to {MOST_SCENARIOS} named scenarios, like {{'masks': {{'from': 30, 'beta': 0.2}}}}."
        )
    if BASELINE in scenarios:
        raise InputError(f"'{BASELINE}' is the model as it stands. Give that scenario another name.")

    def read_change(change: object, where: str) -> tuple[float | None, dict[str, sp.Basic]]:
        if not isinstance(change, Mapping):
            raise InputError(f"{where}: give changes such as {{'from': 30, 'beta': 0.2}}, not {change!r}.")
        day = day_of(change["from"], start_date, f"{where}, from") if "from" in change else None
        return day, {name: read(text, f"{where}, {name}") for name, text in change.items() if name != "from"}

    return {
        str(name): [
            read_change(change, f"Scenario '{name}'")
            for change in (changes if isinstance(changes, list | tuple) else [changes])
        ]
        for name, changes in scenarios.items()
    }
