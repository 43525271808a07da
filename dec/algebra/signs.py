"""What can be read off an expression's form: its parts, and whether it is real or not negative."""

from collections.abc import Iterable, Iterator
from functools import lru_cache
from typing import Any

import sympy


def walk(expressions: Iterable[Any]) -> Iterator[Any]:
    """Each distinct subexpression once, parts first.

    SymPy's own traversals visit a shared part once per use, which takes exponential time on the
    output of chained operators.
    """
    seen = set()
    stack = [(expression, False) for expression in expressions]
    while stack:
        node, opened = stack.pop()
        if opened:
            yield node
        elif node not in seen:
            seen.add(node)
            stack.append((node, True))
            stack.extend((part, False) for part in node.args)


def symbols_in(expressions: Iterable[Any]) -> list[sympy.Symbol]:
    """The symbols of some expressions, in order of name."""
    found = (node for node in walk(expressions) if isinstance(node, sympy.Symbol))
    return sorted(found, key=sympy.default_sort_key)


@lru_cache(maxsize=65536)
def is_real(expression: Any) -> bool:
    """Whether the expression is certainly real wherever it is defined."""
    if expression.is_Add or expression.is_Mul:
        return all(map(is_real, expression.args))
    if expression.is_Pow:
        base, exponent = expression.args
        return is_real(base) if exponent.is_Integer else is_nonnegative(expression)
    if isinstance(expression, sympy.sin | sympy.cos | sympy.tan | sympy.exp):
        return is_real(expression.args[0])
    return isinstance(expression, sympy.Abs) or bool(expression.is_real)


@lru_cache(maxsize=65536)
def is_nonnegative(expression: Any) -> bool:
    """Whether the expression is certainly at least zero wherever it is defined."""
    if expression.is_Add or expression.is_Mul:
        return all(map(is_nonnegative, expression.args))
    if expression.is_Pow:
        base, exponent = expression.args
        if exponent.is_even and is_real(base):
            return True
        return is_real(exponent) and is_nonnegative(base)
    return isinstance(expression, sympy.Abs) or bool(expression.is_nonnegative)
