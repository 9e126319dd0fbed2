"""The operators of a formula. Conditions are margins, negative where true."""

import math

import numpy as np

from slopedsl.mechanics.runtime.kernels import kernel

# A step names its operator by its place here. "=" copies a number.
OPERATORS = (
    *("=", "+", "-", "*", "/", "min", "max", "^", "if", "<", ">", "<=", ">=", "==", "!=", "or", "and", "not"),
    *("abs", "sqrt", "exp", "ln", "log10", "sin", "cos", "tan", "asin", "acos", "atan", "sinh", "cosh", "tanh"),
)
COPY, PLUS, MINUS, TIMES, OVER, MIN, MAX, POWER, IF, LESS, MORE, AT_MOST, AT_LEAST, EQUAL, UNEQUAL = range(15)
OR, AND, NOT, ABS, SQRT, EXP, LN, LOG10, SIN, COS, TAN, ASIN, ACOS, ATAN, SINH, COSH, TANH = range(15, 32)
ENDLESS = len(OPERATORS)
"""Gives infinity, or NaN."""
_JUST_TRUE = -1e-300


@kernel
def combine(operator: int, a: float, b: float, c: float) -> float:
    if operator == PLUS:
        return a + b
    if operator == TIMES:
        return a * b
    if operator in (MINUS, LESS):
        return a - b
    if operator == OVER:
        return a / b
    if operator == IF:
        return b if a < 0 else (c if a >= 0 else math.nan)
    if math.isnan(a) or math.isnan(b):
        return math.nan
    if operator in (MIN, OR):
        return min(a, b)
    if operator in (MAX, AND):
        return max(a, b)
    if operator == POWER:
        return float(np.power(a, b))
    if operator == MORE:
        return b - a
    if operator == UNEQUAL:
        return -abs(a - b)
    margin = -a if operator == NOT else (a - b if operator == AT_MOST else b - a)
    return _JUST_TRUE if margin == 0 else (abs(margin) if operator == EQUAL else margin)


@kernel
def function_of(operator: int, a: float) -> float:
    """Unlike those of `math`, numpy's functions give NaN outside their domain when run uncompiled, too."""
    if operator <= SQRT:
        return float(abs(a) if operator == ABS else np.sqrt(a))
    if operator <= LOG10:
        return float(np.exp(a) if operator == EXP else (np.log(a) if operator == LN else np.log10(a)))
    if operator <= TAN:
        return float(np.sin(a) if operator == SIN else (np.cos(a) if operator == COS else np.tan(a)))
    if operator <= ATAN:
        return float(np.arcsin(a) if operator == ASIN else (np.arccos(a) if operator == ACOS else np.arctan(a)))
    return float(np.sinh(a) if operator == SINH else (np.cosh(a) if operator == COSH else np.tanh(a)))
