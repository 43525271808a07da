"""Settles a claim between scalar expressions: a proof in a polynomial ring, or a point where it fails."""

import itertools
import time
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np
import sympy

from dec.algebra.enclosure import Point, Undefined, differ, enclose, exact_value
from dec.algebra.quotients import DivisionByZero, OutOfBudget, exact_quotient
from dec.algebra.rings import ExpressionRing
from dec.algebra.signs import symbols_in, walk
from dec.algebra.zero import are_zero
from dec.proof import search
from dec.proof.cases import Case, pseudo_remainder, split
from dec.proof.claims import Claim
from dec.proof.hypotheses import Hypotheses
from dec.proof.verdict import Verdict

_QUICK, _THOROUGH = range(1), range(1, 200)


class Engine:
    """One set of hypotheses and one time budget."""

    def __init__(self, hypotheses: Hypotheses, deadline: float, near: Point) -> None:
        self.hypotheses, self.deadline, self.near = hypotheses, deadline, near
        self._cases: list[Case] = []
        self._stopped: OutOfBudget | None = None

    @cached_property
    def _splitting(self) -> Iterator[Case]:
        return split(*self.hypotheses.polynomials(), self.deadline)

    def cases(self) -> Iterator[Case]:
        """The cases of the hypotheses, each worked out when first needed."""
        for number in itertools.count():
            if number == len(self._cases):
                if self._stopped is not None:  # a generator that has raised would look finished
                    raise self._stopped
                try:
                    self._cases.append(next(self._splitting))
                except StopIteration:
                    return
                except OutOfBudget as error:
                    self._stopped = error
                    raise
            yield self._cases[number]

    def settle(self, claim: Claim) -> Verdict:
        """Prove or refute a claim. May raise `OutOfBudget`."""
        hunt = Hunt(self, claim)
        settled, count = True, 0
        if self.hypotheses.zero and self.near and (found := hunt.run(Case(), range(1))) is not None:
            return found
        if self.hypotheses.zero and self._is_a_combination(claim):
            for case in () if hunt.met_a_point else itertools.islice(self.cases(), 1):
                hunt.run(case, range(12), until_met=True)
            if hunt.met_a_point:
                return Verdict(
                    "proved", claim.scope, "the difference is a combination of the hypotheses"
                )
        for case in self.cases():
            count += 1
            if (found := hunt.run(case, _QUICK)) is not None:
                return found
            try:
                proved = self._holds_in(claim, case)
            except OutOfBudget:
                if (found := hunt.run(case, _THOROUGH)) is not None:
                    return found
                raise
            if not proved and (found := hunt.run(case, range(_THOROUGH.stop))) is not None:
                return found
            settled &= proved
        if not count:
            return Verdict(
                "undecided",
                claim.scope,
                reason="the hypotheses contradict each other" + self._assumed(),
            )
        if not settled and hunt.met_a_point:
            reason = (
                "the sides do not reduce to one normal form, and no counterexample was found; "
                "they may be equal through a relation or an inequality that the algebra does not use"
            )
            return Verdict("undecided", claim.scope, reason=reason)
        # A proof must be about something: some point satisfies the hypotheses and has both sides.
        for case in self._cases:
            if (
                not hunt.met_a_point
                and (found := hunt.run(case, _THOROUGH, until_met=True)) is not None
            ):
                return found
        if not (hunt.met_a_point and settled):
            return Verdict("undecided", claim.scope, reason=self._empty())
        method = "the difference reduces to zero in a polynomial ring"
        if self.hypotheses.zero:
            method += (
                f", in {'the one case' if count == 1 else f'all {count} cases'} of the hypotheses"
            )
        return Verdict("proved", claim.scope, method)

    def _is_a_combination(self, claim: Claim) -> bool:
        """Whether plain division by the equations leaves nothing, so that no cases are needed."""
        count, now = len(self.hypotheses.zero), time.monotonic()
        differences = [a - b for a, b in zip(claim.left, claim.right, strict=True)]
        try:
            expressions = [*self.hypotheses.zero, *differences]
            ring, values = ExpressionRing.holding(expressions, now + (self.deadline - now) / 4)
            divisors = [
                value.numerator for value in values[:count] if not value.numerator.is_zero()
            ]
            for value in values[count:]:
                rest = ring.reduce(value.numerator)
                # A remainder can be far larger than its dividend, unless the divisor is linear.
                for divisor in (d for d in divisors if d.total_degree() == 1):
                    ring.check_budget(len(rest) * len(divisor))
                    rest = rest % divisor
                if not any(exact_quotient(rest, divisor) is not None for divisor in divisors):
                    return False
        except (OutOfBudget, DivisionByZero):
            return False
        return True

    def refute(self, claim: Claim) -> Verdict:
        """Only search. An undecided result has a reason just if no point could be tried."""
        hunt = Hunt(self, claim)
        for case in self.cases():
            if (found := hunt.run(case, range(15))) is not None:
                return found
        return Verdict("undecided", claim.scope, reason="" if hunt.met_a_point else self._empty())

    def _assumed(self) -> str:
        assumed = any(s.is_real for s in symbols_in(self.hypotheses.zero))
        return ", or what is assumed of the symbols" * assumed

    def _empty(self) -> str:
        reason = "no point was found at which both sides are defined"
        if self.hypotheses.expressions:
            reason += (
                " and the hypotheses hold; they may contradict each other or what is assumed of "
                "the symbols"
            )
        return reason

    def holds(self, claim: Claim) -> bool:
        """Whether the algebra shows a claim to hold in every case."""
        return all(self._holds_in(claim, case) for case in self.cases())

    def confirms(self, guess: Claim) -> bool:
        """`holds`, for a claim that is likely false: a point shows that far sooner than algebra."""
        hunt = Hunt(self, guess)
        cases = itertools.islice(self.cases(), 1)
        return all(hunt.run(case, range(3, 7)) is None for case in cases) and self.holds(guess)

    def _holds_in(self, claim: Claim, case: Case) -> bool:
        pairs = [(a, b) for a, b in zip(claim.left, claim.right, strict=True) if a != b]
        bindings, higher = {}, []
        for symbol, coefficients in case.chain:
            if len(coefficients) == 2:
                bindings[symbol] = -coefficients[1] / coefficients[0]
            else:
                higher += [symbol, sum(c * symbol**n for n, c in enumerate(coefficients[::-1]))]
        ladder = [] if case.chain else _seals([side for pair in pairs for side in pair])
        try:
            # A ring for a few entries at a time has few generators, and is fast on a large mesh.
            for start in range(0, len(pairs), 32):
                batch = pairs[start : start + 32]
                while ladder and not self._holds_sealed(batch, ladder[-1]):
                    ladder.pop()
                if not ladder and not _all_equal(batch, higher, self.deadline, bindings, set()):
                    # This raises if an entry of another batch has no value in this case.
                    ExpressionRing.holding(
                        claim.expressions * bool(bindings), self.deadline, bindings
                    )
                    return False
        except DivisionByZero:
            pass  # the claim says nothing in this case, since a side has no value
        return True

    def _holds_sealed(self, pairs: list[tuple[Any, Any]], sealed: set[Any]) -> bool:
        now = time.monotonic()
        try:
            return _all_equal(pairs, [], now + (self.deadline - now) / 8, {}, sealed)
        except OutOfBudget:
            return False


def _seals(expressions: list[Any]) -> list[set[Any]]:
    """Growing sets of sums to treat as single unknowns.

    Many identities hold whatever the metric is, and are far cheaper to prove so. The metric is in the
    denominators and radicands, and in the sums, up to some depth, that hold only the symbols of those.
    """
    nodes = list(walk(expressions))
    if len(nodes) < 150:
        return []
    powers = (x for x in nodes if x.is_Pow and not (x.exp.is_Integer and x.exp > 0))
    bases = {x.base for x in powers if x.base.is_Add}
    metric = set(symbols_in(bases))
    depth: dict[Any, int] = {}
    for node in nodes:
        if (node in metric or not node.is_Symbol) and all(part in depth for part in node.args):
            depth[node] = max((depth[part] for part in node.args), default=0) + node.is_Add
    levels = sorted({0, *depth.values()}) if bases else []
    levels = levels[:1] + levels[3:]  # sealing shallow sums gains little
    return [bases | {x for x in depth if x.is_Add and depth[x] <= level} for level in levels]


def _all_equal(
    pairs: list[tuple[Any, Any]],
    higher: list[Any],
    deadline: float,
    bindings: Point,
    sealed: set[Any],
) -> bool:
    """`higher` lists in turn a symbol and an equation of degree two or more for it."""
    sides = [side for pair in pairs for side in pair]
    ring, values = ExpressionRing.holding(
        [*higher, *sides], deadline, bindings, sealed, higher[1::2]
    )
    couples = list(zip(values[::2], values[1::2], strict=True))
    for a, b in couples[len(higher) // 2 :]:
        rest = ring.reduce(ring.subtract(a, b).numerator)
        for unknown, equation in couples[: len(higher) // 2]:
            (variable,) = ring.used(unknown.numerator)
            rest = pseudo_remainder(rest, equation.numerator, variable, deadline)
        if not ring.reduce(rest).is_zero():
            return False
    return True


class Hunt:
    """The search for a counterexample to one claim."""

    def __init__(self, engine: Engine, claim: Claim) -> None:
        self.engine, self.hypotheses = engine, engine.hypotheses
        self.functions = search.sample_functions(claim.expressions + self.hypotheses.expressions)
        if self.functions:
            claim, self.hypotheses = claim.map(self._concrete), self.hypotheses.map(self._concrete)
        self.claim = claim
        expressions = claim.expressions + self.hypotheses.expressions
        self.symbols = symbols_in(expressions)
        if any(getattr(node, "bound_symbols", None) for node in walk(expressions)):
            free = set().union(*(x.free_symbols for x in expressions))
            self.symbols = [symbol for symbol in self.symbols if symbol in free]
        self.met_a_point = False
        constants = (x for x in walk(expressions) if x.is_Rational and 5 < abs(x) < 10**4)
        self.landmarks = [
            x * side + step
            for x in itertools.islice(constants, 8)
            for side in (1, -1)
            for step in (1, 0, -1)
        ]

    def _concrete(self, expression: Any) -> Any:
        return expression.subs(self.functions).doit()

    def run(self, case: Case, trials: range, until_met: bool = False) -> Verdict | None:
        """Try points of one case."""
        trials = trials if self.symbols else trials[:1]
        for point in search.points(self.symbols, case, self.engine.near, trials, self.landmarks):
            try:
                if point is not None and self.hypotheses.hold_at(point):
                    values = enclose(self.claim.expressions, point)
                    self.met_a_point = True
                    count = len(self.claim.left)
                    for n in range(count):
                        if differ(values[n], values[count + n]):
                            return self._refutation(n, point)
            except Undefined:
                pass
            if until_met and self.met_a_point:
                break
            if time.monotonic() > self.engine.deadline:
                raise OutOfBudget("the time budget is spent")
        return None

    def _refutation(self, n: int, point: Point) -> Verdict:
        claim = self.claim
        cell, where = claim.locate(n)
        return Verdict(
            "refuted",
            claim.scope,
            "an exact counterexample",
            counterexample={**{symbol: point[symbol] for symbol in self.symbols}, **self.functions},
            where=where,
            cell=cell,
            values=(exact_value(claim.left[n], point), exact_value(claim.right[n], point)),
        )


def find_slip(claim: Claim, verdict: Verdict, holds: Callable[[Claim], bool]) -> str:
    """Say so if a refuted claim holds once its right side is scaled or transposed."""
    assert verdict.values is not None
    try:
        for factor in likely_factors(verdict.values):
            if holds(replace(claim, right=claim.right * factor)):
                return slip_words(factor, transposed=False)
        if (other := claim.transposed()) is not None:
            for factor in (1, -1):
                if holds(replace(other, right=other.right * factor)):
                    return slip_words(factor, transposed=True)
    except OutOfBudget:
        pass
    return ""


def likely_factors(values: Sequence[Any]) -> list[Any]:
    """The ratio of two numbers, in its simplest form."""
    if any(are_zero(list(values))):
        return []
    ratio = values[0] / values[1]
    if any(max(abs(x.p), x.q) > 10**40 for x in ratio.atoms(sympy.Rational)):
        return []
    if ratio.is_Rational or sympy.count_ops(ratio) < 6:
        return [ratio]
    near = complex(sympy.N(ratio, 20))
    guess = sympy.Rational(near.real).limit_denominator(1000)
    return [guess] if np.isclose(near, float(guess), rtol=1e-12, atol=0) else []


def slip_words(factor: Any, transposed: bool) -> str:
    """The hint for left = factor × right, or its transpose."""
    if transposed:
        return "the sides differ only by a transpose" + ("" if factor == 1 else " and a sign")
    if factor == -1:
        return "the sides differ only by a sign"
    return f"the sides differ only by a constant factor: left = {factor} × right"
