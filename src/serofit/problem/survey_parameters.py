"""A survey problem's parameter table, from the defaults and what the user set, fixed, shared or varied."""

import math
import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field

from serofit.problem.definition import Parameter
from serofit.problem.priors import FAMILIES, Prior
from serofit.problem.read_parameters import sampling_scale
from serofit.problem.rows import as_number
from serofit.support.errors import InputError, require_choice

_PRIOR = re.compile(r"([A-Za-z_-]+)\(([^()]*)\)(?:\[([^,\[\]]*),([^,\[\]]*)\])?")
_SPELLINGS = {family.replace("-", ""): family for family in FAMILIES}


def parse_prior(name: str, text: object, limits: tuple[float, float]) -> Prior:
    """`family(a, b)`, with `[lower, upper]` after it to truncate it further than the parameter's own `limits`."""
    match = _PRIOR.fullmatch("".join(text.split())) if isinstance(text, str) else None
    numbers = (
        [as_number(part) for part in (*match.group(2).split(","), *filter(None, match.groups()[2:]))]
        if match
        else [None]
    )
    values = [number for number in numbers if number is not None]
    if match is None or len(values) < len(numbers) or bool(match.group(3)) != bool(match.group(4)):
        raise InputError(
            f"Cannot read the prior of '{name}', {text!r}. Write it like 'log-normal(1.6, 0.5)', or with bounds "
            "like 'normal(15, 5)[1, 100]'."
        )
    family = _SPELLINGS.get(re.sub("[-_]", "", match.group(1).lower()), match.group(1))
    require_choice("prior", family, FAMILIES)
    arguments, bounds = (values[:-2], values[-2:]) if match.group(3) else (values, limits)
    try:
        return Prior(family, tuple(arguments), *bounds)
    except ValueError as error:
        raise InputError(f"For '{name}', {error}. Correct '{text}'.") from None


@dataclass
class ParameterChoices:
    """Every parameter that the problem could have. One without a prior keeps its value."""

    values: dict[str, float]
    labels: dict[str, str]
    priors: dict[str, Prior]
    varying: set[str]
    limits: dict[str, tuple[float, float]] = field(default_factory=dict)
    listed: set[str] = field(default_factory=set)  # those that the table shows even when fixed

    def add(
        self, name: str, label: str, setting: Prior | float, limits: tuple[float, float] | None = None
    ) -> None:
        self.labels[name] = self.labels.get(name, label)
        self.listed.add(name)
        self.limits |= {name: limits} if limits else {}
        self.values[name] = math.nan if isinstance(setting, Prior) else setting
        self.priors |= {name: setting} if isinstance(setting, Prior) else {}

    def choose(self, vary: Sequence[str], share: Sequence[str], whole: Collection[str]) -> None:
        """`whole` are the parameters that cannot differ between groups."""
        for name in (*vary, *share):
            require_choice("parameter", name, self.values)
            if name in vary and (name in share or name in whole):
                raise InputError(
                    f"'{name}' is shared by all groups, so it cannot vary too. Leave it out of one."
                )
        self.varying = (self.varying | set(vary)) & self.values.keys() - set(share)
        self._asked_to_vary = set(vary)

    def table(
        self, groups: Mapping[str, str], priors: Mapping[str, str], fixed: Mapping[str, float]
    ) -> list[Parameter]:
        """`groups` has each group's name by id. `priors` and `fixed` may name one group's copy, as in `I0_north`."""
        copies = {f"{name}_{group}": name for name in self.varying for group in groups}
        for name in (*priors, *fixed):
            require_choice("parameter", name, [*self.values, *copies])
            if name in priors and name in fixed:
                raise InputError(f"'{name}' has both a prior and a fixed value. Keep one.")
        if clash := copies.keys() & self.values.keys():
            raise InputError(
                f"'{min(clash)}' would name both a parameter and one group's copy of another. Rename the group."
            )

        def setting(name: str, base: str, inherited: Prior | float) -> Prior | float:
            limits = self.limits.get(base, (-math.inf if self.values[base] < 0 else 0, math.inf))
            if name in fixed:
                value = as_number(str(fixed[name]))
                if (
                    value is None
                    or math.isinf(value)
                    or (base in self.limits and not limits[0] <= value <= limits[1])
                ):
                    raise InputError(
                        f"'{name}' cannot be fixed at {fixed[name]!r}. Give a number from {limits[0]:g} to {limits[1]:g}."
                    )
                return value
            return parse_prior(name, priors[name], limits) if name in priors else inherited

        rows = []
        for name, value in self.values.items():
            shared = setting(name, name, self.priors.get(name, value))
            if name in self.varying:
                own = {group: setting(f"{name}_{group}", name, shared) for group in groups}
                if (
                    name in self._asked_to_vary
                    and not isinstance(shared, Prior)
                    and set(own.values()) == {shared}
                ):
                    raise InputError(f"'{name}' is fixed, so it cannot vary by group. Give it a prior.")
                rows += [
                    _row(f"{name}_{group}", f"{self.labels[name]}, {groups[group]}", own[group], value)
                    for group in groups
                ]
            elif isinstance(shared, Prior) or name in fixed or name in self.listed:
                rows.append(_row(name, self.labels[name], shared, value))
        return rows


def _row(name: str, label: str, setting: Prior | float, value: float) -> Parameter:
    if not isinstance(setting, Prior):
        return Parameter(name, label, setting, None)
    nominal = (
        value if setting.support[0] < value < setting.support[1] else float(f"{setting.quantile(0.5):.4g}")
    )
    return Parameter(name, label, nominal, setting, sampling_scale(setting))
