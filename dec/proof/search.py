"""Small exact points that satisfy the hypotheses and the symbols' own assumptions."""

import random
from collections.abc import Iterator, Sequence
from functools import cache
from typing import Any

import sympy
from sympy import I, Rational

from dec.algebra.enclosure import Point, exact_value
from dec.algebra.signs import walk
from dec.proof.cases import Case

_WHOLE = [sympy.Integer(n) for n in range(-40, 41)]
_POOLS = (
    [sympy.Integer(n) for n in (0, 1, 2, 3)],
    [sympy.Integer(n) for n in range(-4, 6)],
    [*_WHOLE[31:50], *(Rational(n, d) for n in range(-4, 5) for d in (2, 3, 5))],
    [*_WHOLE[38:43], I, -I, 1 + I, 1 - I, -1 + 2 * I, -1 - I, 4 * I, sympy.sqrt(2), -sympy.sqrt(3)],
    [*_WHOLE, *(Rational(1, n) for n in (-100, -10, 10, 100)), sympy.Integer(1000)],
    [
        sympy.pi,
        -sympy.pi,
        sympy.E,
        sympy.sqrt(2),
        2 * I,
        sympy.Integer(-1000),
    ],
)


def allows(symbol: sympy.Symbol, value: Any) -> bool:
    """Whether a number is known to have all that is assumed of a symbol."""
    return _allows(tuple(sorted(symbol.assumptions0.items())), value)


@cache
def _allows(assumptions: tuple[tuple[str, bool], ...], value: Any) -> bool:
    # SymPy's numbers leave these open, and the other facts imply them.
    implied = ("hermitian", "antihermitian")
    return all(getattr(value, f"is_{k}") == v for k, v in assumptions if k not in implied)


@cache
def _pool(assumptions: tuple[tuple[str, bool], ...], level: int) -> list[Any]:
    for pool in (*_POOLS[level:], *_POOLS):
        if allowed := [value for value in pool if _allows(assumptions, value)]:
            return allowed
    return []


def points(
    symbols: Sequence[Any], case: Case, near: Point, trials: range, landmarks: Sequence[Any]
) -> Iterator[Point | None]:
    """A point of the case for each trial, or None where the trial finds none. The first few keep
    to `near` and to small whole numbers. The sequence is always the same."""
    solved = {symbol for symbol, _ in case.chain}
    for trial in trials:
        rng = random.Random(trial)
        level = 0 if trial < 3 else 1 if trial < 20 else 2 if trial < 40 else trial % len(_POOLS)
        point = {}
        for symbol in (s for s in symbols if s not in solved):
            pool = _pool(tuple(sorted(symbol.assumptions0.items())), level)
            if (
                trial > 20 and trial % 7 == 0
            ):  # where a constant of the claim makes something change
                pool = [value for value in landmarks if allows(symbol, value)] or pool
            value = rng.choice(pool) if pool else None
            if trial < 5 and symbol in near and allows(symbol, near[symbol]):
                value = near[symbol]
            point[symbol] = value
        yield None if None in point.values() else _complete(point, case, rng)


def _complete(point: dict[Any, Any], case: Case, rng: random.Random) -> Point | None:
    for symbol, coefficients in reversed(case.chain):
        poly = sympy.Poly([exact_value(c, point) for c in coefficients], symbol)
        if poly.degree() < 1:
            return None
        roots = list(sympy.roots(poly, cubics=False, quartics=False))
        if not roots and poly.domain in (sympy.ZZ, sympy.QQ):
            roots = poly.real_roots()
        roots = [root for root in roots if allows(symbol, root)]
        roots = [root for root in roots if root.is_real] or roots
        if not roots:
            return None
        point[symbol] = rng.choice(sorted(roots, key=sympy.default_sort_key))
    return point


def sample_functions(expressions: Sequence[Any]) -> dict[Any, Any]:
    """A different polynomial for each undefined function."""
    calls = (x for x in walk(expressions) if isinstance(x, sympy.core.function.AppliedUndef))
    arities = {call.func: len(call.args) for call in calls}
    samples = {}
    for number, function in enumerate(sorted(arities, key=str), start=1):
        x = sympy.symbols(f"u:{arities[function]}")
        body: Any = sum((n + number) * u**3 for n, u in enumerate(x)) + (number + sum(x)) ** 2
        if function.default_assumptions.get("real"):
            body = body.xreplace({u: sympy.re(u) for u in x})
        if not _restricted(function):
            samples[function] = sympy.Lambda(x, body)
    return samples


def _restricted(function: Any) -> bool:
    """Whether more is assumed of a function than a real polynomial is sure to give."""
    real = sympy.Symbol("x", real=True).assumptions0
    return any(real.get(fact) != value for fact, value in function.default_assumptions.items())
