"""`dec.verify`: picks the scope of a claim, and the method for it."""

import time
from collections.abc import Mapping
from dataclasses import replace
from typing import Any, ClassVar

import numpy as np
import sympy
from sympy.matrices.expressions.matexpr import MatrixElement

from dec.algebra.arithmetic import replaced
from dec.algebra.quotients import OutOfBudget
from dec.algebra.signs import symbols_in, walk
from dec.errors import InputError
from dec.geometry.hodge import Hodge
from dec.proof import polygon, telescoping, words
from dec.proof.budget import Overtime, time_limit
from dec.proof.claims import Claim, make_claim, operator_sides
from dec.proof.engine import Engine, find_slip, likely_factors, slip_words
from dec.proof.hypotheses import Hypotheses
from dec.proof.verdict import Verdict
from dec.topology.complex import Complex
from dec.topology.operator import Operator

FLOATS = (
    "the input holds floats, which prove nothing; use integers, Fraction or sympy.Rational, "
    "or get residuals from dec.proof.check"
)


_UNEVALUATED = (
    sympy.Sum,
    sympy.Product,
    sympy.Integral,
    sympy.Limit,
    sympy.Trace,
    sympy.Determinant,
)


class Generic(sympy.Symbol):
    """A symbol of a generic configuration. A subclass names the `scope` of claims about it, and
    gives `typical` values that make counterexamples easy to draw."""

    scope = ""
    typical: ClassVar[Mapping[str, Any]] = {}


def verify(
    lhs: Any,
    rhs: Any = 0,
    assuming: Any = (),
    *,
    scope: str | None = None,
    near: Mapping[Any, Any] | None = None,
    timeout: float = 20.0,
) -> Verdict:
    """Prove or refute lhs = rhs, wherever both sides are defined.

    Args:
        lhs, rhs: Cochains, operators, or SymPy expressions, matrices and arrays; or one `sympy.Eq`.
        assuming: Polynomial equations, as `sympy.Eq` or as expressions, matrices and cochains that
            vanish. `sympy.Ne` and inequalities exclude degenerate cases.
        scope: For operators, "this complex" or "every complex". By default an identity is proved
            for every complex if it can be, and is otherwise settled on this one.
        near: Values to try first for a counterexample.
        timeout: The time budget in seconds.
    """
    if isinstance(lhs, sympy.Equality) and isinstance(rhs, int) and rhs == 0:
        lhs, rhs = lhs.args
    if not isinstance(timeout, int | float) or not isinstance(near or {}, Mapping):
        raise InputError("timeout must be a number of seconds, and near a mapping from symbols")
    if scope not in (None, "this complex", "every complex"):
        raise InputError(f'scope must be "this complex" or "every complex", not {scope!r}')
    hints = {
        symbol: sympy.nsimplify(value, rational=True) for symbol, value in (near or {}).items()
    }
    engine = Engine(Hypotheses.parse(assuming), time.monotonic() + timeout, hints)
    operators = isinstance(lhs, Operator) or isinstance(rhs, Operator)
    if scope == "every complex" and not operators:
        raise InputError("only a claim between operators can be about every complex")
    try:
        with time_limit(1.1 * timeout + 0.5):  # the engine's own checks come first
            if operators:
                return _verify_operators(*operator_sides(lhs, rhs), engine, scope)
            return _verify_claim(make_claim(lhs, rhs), engine)
    except Overtime:
        return Verdict("undecided", scope or "this claim", reason="the time budget is spent")


def _verify_claim(claim: Claim, engine: Engine) -> Verdict:
    if len(claim.left) and {claim.left.dtype.kind, claim.right.dtype.kind} & {"f", "c"}:
        return Verdict("undecided", claim.scope, reason=FLOATS)
    claim = claim.exact()
    if any(isinstance(node, _UNEVALUATED) for node in walk(claim.expressions)):
        claim = claim.map(_evaluated)
    expressions = claim.expressions + engine.hypotheses.expressions
    nodes = list(walk(expressions + [total.summand for total in polygon.sums_in(expressions)]))
    if any(node.is_Float for node in nodes):
        return Verdict("undecided", claim.scope, reason=FLOATS)
    if any(node.is_Symbol and not node.is_commutative and not node.is_Matrix for node in nodes):
        return Verdict(
            "undecided", claim.scope, reason="symbols that do not commute are not handled"
        )
    entries = [node for node in nodes if isinstance(node, sympy.Indexed | MatrixElement)]
    names = {x: sympy.Dummy(str(x), **x.assumptions0) for x in entries if _is_plain_entry(x)}
    # An inequality on one real symbol is most use as an assumption of that symbol.
    for bound in engine.hypotheses.nonnegative:
        if type(bound) is sympy.Symbol and bound.is_real and bound.is_nonnegative is None:
            names[bound] = sympy.Dummy(bound.name, **{**bound.assumptions0, "nonnegative": True})
    if names:
        claim = claim.map(lambda x: x.xreplace(names))
        near = {names.get(symbol, symbol): value for symbol, value in engine.near.items()}
        engine = Engine(engine.hypotheses.map(lambda x: x.xreplace(names)), engine.deadline, near)

    generic = [symbol for symbol in symbols_in(expressions) if isinstance(symbol, Generic)]
    typical = {s: sympy.sympify(s.typical[s.name]) for s in generic if s.name in s.typical}
    engine.near = {**typical, **engine.near}
    if about_polygons := polygon.is_about_polygons(expressions):
        claim = replace(claim, scope="every polygon")
    elif len(scopes := {symbol.scope for symbol in generic}) == 1 and all(scopes):
        claim = replace(claim, scope=scopes.pop())
    try:
        if about_polygons:
            return _verify_polygons(claim, engine)
        verdict = engine.settle(claim)
    except OutOfBudget as error:
        return Verdict("undecided", claim.scope, reason=str(error))
    except RecursionError:
        return Verdict("undecided", claim.scope, reason="the expressions are nested too deeply")
    if verdict.counterexample is None:
        return verdict
    originals = {dummy: entry for entry, dummy in names.items()}
    point = {originals.get(symbol, symbol): v for symbol, v in verdict.counterexample.items()}
    return replace(verdict, counterexample=point, hint=find_slip(claim, verdict, engine.confirms))


def _evaluated(expression: Any) -> Any:
    explicit = {
        m: m.as_explicit() for m in expression.atoms(sympy.MatrixSymbol) if m.rows.is_Integer
    }
    return expression.xreplace(explicit).doit()


def _is_plain_entry(entry: Any) -> bool:
    return all(index.is_Integer for index in entry.args[1:])


def _verify_polygons(claim: Claim, engine: Engine) -> Verdict:
    hypotheses, deadline = engine.hypotheses, engine.deadline
    expressions = claim.expressions + hypotheses.expressions

    def on_a_polygon(sides: int) -> Verdict:
        written = polygon.with_sides(expressions, sides)
        turn = 2 * np.pi * np.arange(sides) / sides
        corners = np.rint(
            np.stack([(sides + 1) * np.cos(turn), sides * np.sin(turn + 0.3)], axis=1)
        )
        near = {
            polygon.corner(axis, k): sympy.Integer(int(corners[k, n]))
            for n, axis in enumerate("xy")
            for k in range(sides)
        }
        kinds = vars(hypotheses).values()
        everywhere = (
            tuple({written(x, k): 0 for x in kind for k in range(sides)}) for kind in kinds
        )
        small = Engine(Hypotheses(*everywhere), deadline, {**near, **engine.near})
        verdict = small.refute(claim.map(written))
        where = ", ".join(filter(None, [f"a polygon with {sides} sides, at k = 0", verdict.where]))
        if verdict.status != "refuted":
            return verdict
        return replace(verdict, where=where, complex=Complex.from_polygons([range(sides)]))

    rule, steps = telescoping.relations(expressions, deadline)

    def independent(expression: Any) -> Any:
        return replaced(expression, rule)

    free = Engine(hypotheses.map(independent), deadline, {})

    def holds(candidate: Claim) -> bool:
        return free.holds(candidate.map(independent))

    proved, inhabited = holds(claim), False
    for sides in range(3, 9):
        verdict = on_a_polygon(sides)
        if verdict.status == "refuted":
            return replace(verdict, hint=find_slip(claim, verdict, holds))
        inhabited |= not verdict.reason
        if proved and inhabited:
            method = "a telescoping certificate" if steps else "an identity in generic vertices"
            return Verdict("proved", claim.scope, method, steps=tuple(steps))
    reason = "no telescoping certificate was found, nor a counterexample with up to 8 sides"
    return Verdict("undecided", claim.scope, reason=reason if inhabited else verdict.reason)


def _verify_operators(
    first: Operator, second: Operator, engine: Engine, scope: str | None
) -> Verdict:
    parts = [*words.parts(first), *words.parts(second)]
    if any(getattr(part.complex, "stands_for_all", False) for part in parts):
        scope = scope or "every complex"
    everywhere = words.every_complex(first.complex.dim)
    factors = [sympy.sympify(getattr(part, "factor", 1), strict=True) for part in parts]
    metrics = [origin for part in parts if isinstance(origin := getattr(part, "origin", 0), Hodge)]
    if any(x.has(sympy.Float) for x in factors) or any(metric.has_floats for metric in metrics):
        return Verdict("undecided", scope or "this complex", reason=FLOATS)
    if (defined := [x for x in factors if not x.is_Rational]) and not (
        verdict := _verify_claim(make_claim(defined, defined), engine)
    ):
        return Verdict("undecided", scope or "this complex", reason=verdict.reason)
    in_words = words.is_word(first) and words.is_word(second)
    if scope == "every complex" and not in_words:
        raise InputError("a claim about every complex may use only d, ⋆, δ, Δ and the identity")
    try:
        rewriting = words.rewrite(first, second) if in_words and scope != "this complex" else None
    except OutOfBudget as error:
        return Verdict("undecided", everywhere, reason=str(error))
    if rewriting and rewriting.equal and not engine.hypotheses.expressions:
        return Verdict("proved", everywhere, "a normal form of words", steps=rewriting.steps)
    if scope != "every complex":
        return _verify_claim(make_claim(first, second), engine)

    assert rewriting is not None
    claim, complex, weights = words.on_a_small_complex(first, second)
    verdict = _verify_claim(claim, engine)
    if verdict and rewriting.equal:  # so the hypotheses can be met
        return Verdict("proved", everywhere, "a normal form of words", steps=rewriting.steps)
    if verdict.counterexample is None:
        reason = "the normal forms differ, but a small complex gives no counterexample"
        return Verdict(
            "undecided", everywhere, reason=verdict.reason or reason, steps=rewriting.steps
        )
    assert verdict.values is not None
    slips = [(factor, False) for factor in likely_factors(verdict.values)]
    slips += [(1, True), (-1, True)] if claim.transposed() else []
    hints = (
        slip_words(factor, turn)
        for factor, turn in slips
        if words.rewrite(first, (second.T if turn else second) * factor).equal
    )
    return replace(
        verdict,
        counterexample={**weights, **verdict.counterexample},
        where=f"{verdict.where}, in the complex {complex.cells(complex.dim).tolist()}",  # type: ignore[union-attr]
        complex=complex,
        hint=next(hints, ""),
    )
