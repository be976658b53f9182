"""Arithmetic on columns inside a formula. It is parsed into a tree and never run as Python."""

import ast
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from serofit.support.errors import InputError, suggestion

_FUNCTIONS: dict[str, Callable[..., Any]] = {
    "log": np.log,
    "log2": np.log2,
    "log10": np.log10,
    "log1p": np.log1p,
    "sqrt": np.sqrt,
    "exp": np.exp,
    "abs": np.abs,
    "I": np.positive,
    "numeric": np.positive,
}
_OPERATORS: dict[type, Callable[..., Any]] = {
    ast.Add: np.add,
    ast.Sub: np.subtract,
    ast.Mult: np.multiply,
    ast.Div: np.divide,
    ast.Pow: np.power,
    ast.USub: np.negative,
}
_NUMBER = r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]+)?"
# Names take any script's letters and marks; backticks take everything else.
_TOKEN = re.compile(rf"`(?:[^`]|``)+`|{_NUMBER}|[A-Za-z_\u0080-\U0010ffff][\w.\u0080-\U0010ffff]*|\*\*|\S")
_DEEPEST = 40


def tokens_of(text: str) -> list[str]:
    return ["^" if token == "**" else token for token in _TOKEN.findall(" ".join(text.split()))]


def is_name(token: str) -> bool:
    return token[0].isalpha() or token[0] == "_" or (token[0] == "`" and len(token) > 2)


def column_name(token: str) -> str:
    return token[1:-1].replace("``", "`") if token[0] == "`" else token


def quoted(name: str) -> str:
    """`name` as a formula has to spell it."""
    return name if name.isidentifier() else "`" + name.replace("`", "``") + "`"


@dataclass(frozen=True)
class Expression:
    text: str
    columns: tuple[str, ...]
    _tree: Any  # a column's name, a number, or (function, *arguments)

    @property
    def is_column(self) -> bool:
        return isinstance(self._tree, str)

    def evaluate(self, values: Mapping[str, Any] | Any) -> np.ndarray:
        def walk(node: Any) -> Any:
            if isinstance(node, tuple):
                return node[0](*map(walk, node[1:]))
            return np.asarray(values[node], dtype=float) if isinstance(node, str) else node

        with np.errstate(all="ignore"):
            return np.asarray(walk(self._tree))


def parse_expression(tokens: Sequence[str]) -> Expression:
    text = "".join(column_name(token) if is_name(token) else token for token in tokens)
    problem = InputError(
        f"Cannot read '{text}' in the formula. Use columns, numbers, + - * / ^ and functions of one "
        "argument; put a name with spaces or signs in `backticks`."
    )
    names: list[str] = []
    source = []
    for token, following in zip(tokens, [*tokens[1:], ""], strict=False):
        if is_name(token) and following == "(":
            if token not in _FUNCTIONS:
                raise InputError(
                    f"A formula cannot call '{token}' here. "
                    f"{suggestion(token, [*_FUNCTIONS, 'factor', 'scale'])}"
                )
            source.append(token)
        elif is_name(token):
            source.append(f"c{len(names)}")
            names.append(column_name(token))
        elif re.fullmatch(_NUMBER, token) and np.isfinite(float(token)):
            source.append(repr(float(token)))
        elif token in "+-*/^()":
            source.append(token.replace("^", "**"))
        else:
            raise problem

    def convert(node: ast.AST, depth: int) -> Any:
        match node:
            case _ if depth > _DEEPEST:
                raise problem
            case ast.Name(id=placeholder) if placeholder not in _FUNCTIONS:
                return names[int(placeholder[1:])]
            case ast.Constant(value=float(number)):
                return number
            case ast.BinOp(left=left, op=op, right=right) if type(op) in _OPERATORS:
                return _OPERATORS[type(op)], convert(left, depth + 1), convert(right, depth + 1)
            case ast.UnaryOp(op=ast.USub(), operand=operand):
                return np.negative, convert(operand, depth + 1)
            case ast.Call(func=ast.Name(id=function), args=[argument], keywords=[]):
                return _FUNCTIONS[function], convert(argument, depth + 1)
        raise problem

    try:
        tree = convert(ast.parse(" ".join(source), mode="eval").body, 0)
    except (SyntaxError, MemoryError, RecursionError):
        raise problem from None
    return Expression(text, tuple(dict.fromkeys(names)), tree)
