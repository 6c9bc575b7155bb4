"""Abaqus's *Parameter: arithmetic in Python's syntax, which is worked out here and never run."""

import ast
import math
import operator
import re
import warnings
from collections.abc import Callable
from typing import Any

from ...model.errors import InputError
from .deck_text import MAX_NUMBER, quoted

_OPERATORS: dict[type, Callable[..., Any]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.Pow: math.pow,
    ast.USub: operator.neg,
    ast.UAdd: operator.pos,
}
_MATH = (math.acos, math.asin, math.atan, math.cos, math.log, math.log10, math.pow, math.sin, math.sqrt, math.tan)
_FUNCTIONS: dict[str, Any] = {function.__name__: function for function in (abs, float, int, max, min, *_MATH)}


class Parameters:
    """One that can't be worked out is an error only where the geometry uses it."""

    def __init__(self) -> None:
        self._values: dict[str, Any] = {"pi": math.pi}

    def define(self, statement: str) -> None:
        name, _, expression = map(str.strip, statement.partition("="))
        try:
            with warnings.catch_warnings(action="ignore"):  # of Python's own, about the deck's syntax
                self._values[name] = self._value(ast.parse(expression, mode="eval").body)
        except (SyntaxError, ValueError, TypeError, KeyError, ArithmeticError, RecursionError, MemoryError):
            self._values.pop(name.rstrip("+-*/ "), None)

    def substitute(self, text: str) -> str:
        return re.sub(r"<(\w+)>", self._text_of, text) if "<" in text else text

    def _text_of(self, match: re.Match[str]) -> str:
        if match[1] not in self._values:
            cause = (
                "is not defined by plain arithmetic, or divides whole numbers, which Abaqus's versions do differently"
            )
            raise InputError("", f"the *Parameter {quoted(match[1])} {cause}; give it as a number")
        return str(self._values[match[1]])

    def _value(self, node: ast.expr) -> Any:
        match node:
            case ast.Constant(value=int() | float() | str() as value):
                return value
            case ast.Name(id=name):
                return self._values[name]
            case ast.UnaryOp(op=sign, operand=operand):
                return _OPERATORS[type(sign)](self._number(operand))
            case ast.BinOp(left=left, op=sign, right=right):
                a, b = self._number(left), self._number(right)
                if isinstance(sign, ast.Div) and isinstance(a, int) and isinstance(b, int) and a % b:
                    raise ValueError("Python 2 rounds this down")
                return _OPERATORS[type(sign)](a, b)
            case ast.Call(func=ast.Name(id=name), args=arguments, keywords=[]):
                return _FUNCTIONS[name](*map(self._number, arguments))
        raise ValueError("not arithmetic")

    def _number(self, node: ast.expr) -> float:
        value = self._value(node)
        if not abs(value) < MAX_NUMBER:
            raise ValueError("too large")
        return value
