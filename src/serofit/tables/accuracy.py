"""A test's sensitivity or specificity, as users give it."""

from dataclasses import dataclass
from numbers import Real
from typing import Any

from serofit.support.errors import InputError

type AccuracyInput = float | tuple[int, int] | str


@dataclass(frozen=True)
class Accuracy:
    """A fixed share (`total` is None), or `correct` results among `total` samples of known status."""

    correct: float = 1.0
    total: int | None = None

    @property
    def share(self) -> float:
        return self.correct if self.total is None else (self.correct + 1) / (self.total + 2)

    def __str__(self) -> str:
        return f"{self.correct:.15g}" + ("" if self.total is None else f"/{self.total}")


def parse_accuracy(what: str, given: Any) -> Accuracy:
    value = given
    try:
        if isinstance(given, str):
            text = given.strip()
            value = text.split("/") if "/" in text else float(text.rstrip("%")) / (100 if "%" in text else 1)
        if isinstance(value, Real):
            if 0 < float(value) <= 1:
                return Accuracy(float(value))
        else:
            correct, total = map(float, value)
            if correct.is_integer() and total.is_integer() and 0 <= correct <= total and 0 < total < 1e12:
                return Accuracy(correct, int(total))
    except (TypeError, ValueError):
        pass
    raise InputError(
        f"Cannot use {given!r} as the {what}. Give a share up to 1, such as 0.85, "
        "or validation counts as correct/total, such as 103/122."
    )
