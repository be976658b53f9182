"""Refusing SBML whose formulas would crash libSBML or keep it busy for ever."""

import re
from xml.etree import ElementTree

from serofit.support.errors import InputError

MOST_OPERATORS = 2000
_DEEPEST_NESTING = 400
_MOST_EXPANDED = 1_000_000


def check_size(text: str, source: str) -> None:
    # libSBML turns a sum of n terms into a tree of depth n, and walks that recursively.
    operands: list[int | None] = []
    pending = 0
    for tag in re.finditer(r"</|/>|<(?=[A-Za-z])((?:\w+:)?apply\b)?", text):
        if tag.group() in ("</", "/>"):
            pending -= (operands.pop() or 0) if operands else 0
            continue
        if operands and operands[-1] is not None:
            operands[-1] += 1
            pending += 1
        operands.append(0 if tag.group(1) else None)
        if len(operands) > _DEEPEST_NESTING or pending > MOST_OPERATORS:
            raise InputError(
                f"{source}: nested more than {_DEEPEST_NESTING} deep, or has a formula with over "
                f"{MOST_OPERATORS:,} terms. Split its longest formula."
            )
    if "functionDefinition" in text and _expands_too_far(text):
        raise InputError(
            f"{source}: its functions call each other in a circle, or expand to over {_MOST_EXPANDED:,} "
            "terms. Write them as rules."
        )


def _expands_too_far(text: str) -> bool:
    try:
        root = ElementTree.fromstring(text)
    except (ElementTree.ParseError, ValueError):
        return False  # libSBML says what is wrong, and where
    functions = {item.get("id"): item for item in root.iterfind(".//{*}functionDefinition")}
    measured: dict[str, tuple[int, int]] = {}

    def measure(node: ElementTree.Element) -> tuple[int, int]:
        """Upper limits on the number of terms after expansion, and on how many of them are names."""
        if node.tag.endswith("bvar"):
            return 0, 0
        parts = [measure(child) for child in node]
        callee = (node[0].text or "").strip() if node.tag.endswith("apply") and len(node) else ""
        if callee not in functions:
            return 1 + sum(size for size, _ in parts), node.tag.endswith("ci") + sum(
                names for _, names in parts
            )
        if callee not in measured:
            measured[callee] = measure(functions[callee])
        size, uses = measured[callee]
        terms = size + uses * max(size for size, _ in parts)
        if terms > _MOST_EXPANDED:
            raise OverflowError
        return terms, uses * max(names for _, names in parts)

    try:
        return any(measure(math)[0] > _MOST_EXPANDED for math in root.iterfind(".//{*}math"))
    except (RecursionError, OverflowError):
        return True
