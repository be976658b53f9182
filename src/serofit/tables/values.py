"""What a cell's text means as a number, a label or a test result."""

import math
import re
from collections.abc import Iterable

MISSING = frozenset(["", "na", "n/a", "n.a.", "#n/a", "nan", "<na>", "null", ".", "-", "--", "missing"])

_POSITIVE = "positive|pos|p|reactive|r|yes|y|true|t|detected|present|seropositive|positif|positivo|positiv"
_NEGATIVE = "negative|neg|n|nonreactive|notreactive|nr|no|false|f|notdetected|undetected|absent|seronegative"
_RESULTS = {
    **dict.fromkeys([*_POSITIVE.split("|"), "+", "+ve", "1"], "positive"),
    **dict.fromkeys([*_NEGATIVE.split("|"), "négatif", "negatif", "negativo", "negativ", "0"], "negative"),
    **dict.fromkeys(["nottested", "notdone", "nosample", "lost", "losttofollowup", "ltfu"], "missing"),
    **dict.fromkeys(
        [
            "indeterminate",
            "ind",
            "equivocal",
            "borderline",
            "inconclusive",
            "invalid",
            "greyzone",
            "grayzone",
        ],
        "indeterminate",
    ),
}
_PLAIN = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?", re.ASCII)
_EITHER_MARK = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")
_GROUPED = {
    ".": re.compile(r"[+-]?[1-9]\d{0,2}([, '])\d{3}(\1\d{3})*(\.\d*)?"),
    ",": re.compile(r"[+-]?[1-9]\d{0,2}([. '])\d{3}(\1\d{3})*(,\d*)?"),
}
_SPREADSHEET_ERROR = re.compile(r"#(DIV/0!|REF!|VALUE!|NAME\?|NUM!|NULL!)")
_WHOLE_IN_DISGUISE = re.compile(r"-?\d+[.,]0{1,2}|-?\d([.,]\d+)?[eE][+-]?\d{1,2}")


class Unreadable(ValueError):
    """Carries the rest of a sentence that starts with the cell, and the remedy."""


def is_missing(cell: str) -> bool:
    return len(cell) < 8 and cell.lower() in MISSING


def read_number(cell: str, decimal_mark: str) -> float | None:
    if _GROUPED[decimal_mark].fullmatch(cell):
        cell = re.sub(f"[^-+0-9{decimal_mark}]", "", cell)
    if decimal_mark == ",":
        cell = cell.translate({ord(","): ".", ord("."): ","})
    return float(cell) if _PLAIN.fullmatch(cell) and math.isfinite(float(cell)) else None


def shown_decimal_mark(cells: Iterable[str], *, whole: bool = False) -> str | None:
    """The decimal mark, if some of `cells` can be read with just one and none needs the other."""
    shown = set()
    for cell in cells:
        if "," in cell or "." in cell:
            fitting = [mark for mark in ".," if read_number(cell.rstrip("% "), mark) is not None]
            if whole and len(fitting) == 2:
                fitting = [mark for mark in fitting if (read_number(cell, mark) or 0) % 1 == 0]
            shown.update(fitting if len(fitting) == 1 else [])
    return shown.pop() if len(shown) == 1 else None


def is_ambiguous_number(cell: str) -> bool:
    return bool(_EITHER_MARK.fullmatch(cell))


def parse_number(cell: str, decimal_mark: str | None, separator: str | None, *, whole: bool) -> float:
    """`decimal_mark` is what other cells have shown, and `separator` the file's."""
    if not is_ambiguous_number(cell):
        value = read_number(cell, ".")
        value = read_number(cell, ",") if value is None else value
    elif decimal_mark or (separator != ";" and (whole or separator == "," or "." in cell)):
        value = read_number(cell, decimal_mark or ".")
    else:
        raise Unreadable(
            "is ambiguous: its mark may separate thousands or decimals. "
            "Remove thousands separators, or add a zero after the decimals."
        )
    if value is None:
        raise Unreadable("is not a number. Correct it, or remove the row.")
    if whole and not (value.is_integer() and 0 <= value < 1e15):
        raise Unreadable("is not a count. Give a whole number, zero or more.")
    return value


def checked_label(cell: str) -> str:
    if _SPREADSHEET_ERROR.fullmatch(cell):
        raise Unreadable("is a spreadsheet's error. Correct the cell.")
    return cell


def plain_labels(cells: list[str]) -> list[str]:
    """Labels with 2.0 written as 2, in a column of nothing but whole numbers."""
    dressed = [cell for cell in cells if not (cell.isdigit() or is_missing(cell))]
    if not all(_WHOLE_IN_DISGUISE.fullmatch(cell) for cell in dressed):
        return cells
    numbers = {cell: float(cell.replace(",", ".")) for cell in dressed}
    if not all(number.is_integer() and abs(number) < 1e15 for number in numbers.values()):
        return cells
    return [str(int(numbers[cell])) if cell in numbers else cell for cell in cells]


def natural_order(label: str) -> tuple[list[tuple[int, float, str]], bool, str]:
    """A sort key that puts '<5' before '5-9' before '10-14', and 'round 2' before 'round 10'."""
    parts = re.split(r"((?:^-)?[0-9]+(?:\.[0-9]+)?)", label.casefold().lstrip("<>≤≥= [("))
    key = [(0, float(part), "") if i % 2 else (1, 0.0, part) for i, part in enumerate(parts) if part]
    return key, not label.startswith(("<", "≤")), label


def result_meaning(cell: str, *, signs: bool) -> str | None:
    """positive, negative, missing or indeterminate. With `signs`, a dash is the opposite of a plus."""
    if cell.lower() == "-ve" or (cell == "-" and signs):
        return "negative"
    if is_missing(cell):
        return "missing"
    number = read_number(cell.replace(",", "."), ".")
    word = re.sub(r"[ _.-]", "", cell.casefold()) if number is None else f"{number:g}"
    return None if word.isdigit() and number is None else _RESULTS.get(word)
