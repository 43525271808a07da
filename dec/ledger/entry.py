"""An entry of the ledger, and how its status is computed."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

from dec.ledger.figures import TYPICAL, Figure
from dec.proof import Verdict, verify


@dataclass(frozen=True)
class Equal:
    """lhs = rhs under some hypotheses. Neither side is zero, so that a slip in one would show."""

    lhs: Any
    rhs: Any
    assuming: Any = ()
    near: Mapping[Any, Any] = field(default_factory=dict)

    def verify(self) -> Verdict:
        """Settle it."""
        return verify(self.lhs, self.rhs, self.assuming, near={**TYPICAL, **self.near}, timeout=120)


class Printed(Equal):
    """The statement as the paper prints it."""


class Mended(Equal):
    """The statement with a fault removed."""


class Given(Equal):
    """The statement under a hypothesis that the paper omits."""


class Also(Equal):
    """A fact that the entry's note asserts."""


def cancel(terms: Iterable[Any]) -> tuple[Any, Any]:
    """Σ terms = 0, as the two sides of: first = -rest."""
    first, *rest = terms
    return first, -sum(rest)


@dataclass(frozen=True)
class Entry:
    """One statement of the paper.

    Attributes:
        equation: Its number in the preprint. A claim in the text has that of a nearby one and a word.
        printed: The statement, in short.
        figure: Makes the configuration on which it is checked, for either orientation.
        claims: Gives its executable form on that.
        calls: The public function that it is checked against.
        defines: Whether it only defines what that function computes.
        repair: The mended form, or the missing hypothesis.
        misprint: Whether a fault is one of writing, which the argument round it survives.
    """

    equation: str
    title: str
    printed: str
    figure: Callable[[int], Figure]
    claims: Callable[[Figure], Iterable[Equal]]
    calls: str = ""
    defines: bool = False
    repair: str = ""
    misprint: bool = False
    note: str = ""

    def statements(self, senses: tuple[int, ...] = (1, -1)) -> list[Equal]:
        """Its claims, for anticlockwise and then for clockwise cells."""
        return [claim for sense in senses for claim in self.claims(self.figure(sense))]

    def settle(self) -> "Finding":
        """Verify every claim."""
        return Finding(self, tuple((claim, claim.verify()) for claim in self.statements()))


@dataclass(frozen=True, repr=False)
class Finding:
    """An entry with the verdict on each of its claims."""

    entry: Entry
    verdicts: tuple[tuple[Equal, Verdict], ...]

    def _of(self, *kinds: type[Equal]) -> list[Verdict]:
        return [verdict for claim, verdict in self.verdicts if isinstance(claim, kinds)]

    @property
    def status(self) -> str:
        """ "definition", "holds", "conditional", "corrected", "refuted" or "undecided"."""
        printed = {verdict.status for verdict in self._of(Printed)}
        if not printed or "undecided" in printed or not all(self._of(Mended, Given, Also)):
            return "undecided"
        if printed == {"proved"}:
            return "definition" if self.entry.defines else "holds"
        return "corrected" if self._of(Mended) else "conditional" if self._of(Given) else "refuted"

    @property
    def refutation(self) -> Verdict | None:
        """The first counterexample to the printed form."""
        return next((v for v in self._of(Printed) if v.status == "refuted"), None)

    @property
    def fault(self) -> str:
        """ "misprint" or "claim fails", if the printed form is refuted."""
        return (
            "" if self.refutation is None else "misprint" if self.entry.misprint else "claim fails"
        )

    @property
    def scope(self) -> str:
        """What the claims range over."""
        general = sorted({v.scope for _, v in self.verdicts if v.scope.startswith("every")})
        figure = (self.entry.figure.__doc__ or "").splitlines()[0].rstrip(".")
        whole = all(v.scope.startswith("every") for _, v in self.verdicts)
        return "; ".join(general + [figure[0].lower() + figure[1:]] * (not whole))

    def __repr__(self) -> str:
        entry, status = self.entry, self.status
        rows = [
            ("printed", entry.printed),
            ("holds if" if status == "conditional" else "mended", entry.repair),
            ("note", entry.note),
            ("checked on", f"{self.scope}; both orientations"),
            ("calls", entry.calls),
        ]
        fault = f" ({self.fault})" if self.fault else ""
        lines = [f"({entry.equation}) {entry.title}: {status}{fault}"]
        lines += [f"  {name}: {text}" for name, text in rows if text]
        shown = [v for _, v in self.verdicts if v.status == "undecided"] + [self.refutation]
        if shown[0] is not None:
            lines += ["  the printed form is " + repr(shown[0]).replace("\n", "\n  ")]
        return "\n".join(lines)


ENTRIES: dict[str, Entry] = {}


def entry(
    equation: int | str, title: str, printed: str, figure: Callable[[int], Figure], **details: Any
) -> Callable[[Callable[[Figure], Iterable[Equal]]], None]:
    """Enter the function below as the executable form of a statement."""

    def register(claims: Callable[[Figure], Iterable[Equal]]) -> None:
        ENTRIES[str(equation)] = Entry(str(equation), title, printed, figure, claims, **details)

    return register
