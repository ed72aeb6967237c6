"""A user's tree equation as a polars expression. The text is parsed, and never run."""

import ast
import math
import operator
from collections.abc import Callable
from typing import Any

import polars as pl

LONGEST = 500
DEEPEST = 30
VARIABLES = {"d": "diameter_cm", "h": "height_m", "wd": "wood_density", "v": "volume_m3"}
_FUNCTIONS: dict[str, Callable[[pl.Expr], pl.Expr]] = {
    "exp": pl.Expr.exp,
    "ln": pl.Expr.log,
    "log10": pl.Expr.log10,
    "sqrt": pl.Expr.sqrt,
}
_OPERATORS: dict[type[ast.operator], Callable[[pl.Expr, pl.Expr], Any]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.Pow: operator.pow,
}
_GRAMMAR = "Use numbers with a decimal point, D, H, WD, V, pi, + - * / ^, brackets, exp, ln, log10 and sqrt."


class FormulaError(Exception):
    """Its text follows the equation in a message."""


def parse(text: str) -> pl.Expr:
    if len(text) > LONGEST:
        raise FormulaError(f"is longer than {LONGEST} characters.")
    plain = text.strip().removeprefix("=").lower()
    for written, meant in (("^", "**"), ("×", "*"), ("−", "-"), ("²", "**2"), ("³", "**3"), ("\n", " ")):
        plain = plain.replace(written, meant)
    try:
        if "#" in plain or "\\" in plain:
            raise SyntaxError
        return _expression(ast.parse(plain.strip(), mode="eval").body, 0)
    except (SyntaxError, ValueError, OverflowError, RecursionError, MemoryError):
        raise FormulaError(f"is not an equation. {_GRAMMAR}") from None


def _expression(node: ast.expr, depth: int) -> pl.Expr:
    if depth > DEEPEST:
        raise FormulaError(f"nests more than {DEEPEST} operations.")
    match node:
        case ast.Constant(value=int() | float() as number) if not isinstance(number, bool):
            return pl.lit(float(number))
        case ast.Name(id="pi"):
            return pl.lit(math.pi)
        case ast.Name(id=name) if name in VARIABLES:
            return pl.col(VARIABLES[name])
        case ast.UnaryOp(op=ast.USub() | ast.UAdd() as sign, operand=operand):
            return _expression(operand, depth + 1) * (-1 if isinstance(sign, ast.USub) else 1)
        case ast.BinOp(left=left, op=op, right=right) if type(op) in _OPERATORS:
            result: pl.Expr = _OPERATORS[type(op)](_expression(left, depth + 1), _expression(right, depth + 1))
            return result
        case ast.Call(func=ast.Name(id=name), args=[argument], keywords=[]) if name in _FUNCTIONS:
            return _FUNCTIONS[name](_expression(argument, depth + 1))
    raise FormulaError(f"holds something that an equation cannot. {_GRAMMAR}")
