"""Rewrite the generated parts of ledger.md and errata.md: `make generate`."""

from collections import Counter
from pathlib import Path

from dec.ledger import equations, settle

MARK = "<!-- The rest of this page is written by generate.py. -->\n"


def escaped(text):
    """Plain text that Markdown leaves alone."""
    for character in "\\|*_[]":
        text = text.replace(character, "\\" + character)
    return text


def table(findings):
    counts = Counter(finding.status for finding in findings).most_common()
    yield f"{len(findings)} entries: {', '.join(f'{n} {status}' for status, n in counts)}.\n"
    yield "| entry | statement | status | checked on | calls |\n|---|---|---|---|---|"
    for finding in findings:
        entry, status = finding.entry, finding.status
        if finding.fault:
            status = f"**{status}** ({finding.fault})"
        note = f"<br>*{escaped(entry.note)}*" if entry.note and not finding.fault else ""
        calls = ", ".join(f"`{name}`" for name in entry.calls.split(", ") if name)
        statement = f"{escaped(entry.title)}: {escaped(entry.printed)}{note}"
        yield f"| {entry.equation} | {statement} | {status} | {escaped(finding.scope)} | {calls} |"


def errata(findings):
    for fault, heading in (("claim fails", "Claims that fail"), ("misprint", "Misprints")):
        yield f"## {heading}\n"
        for finding in (f for f in findings if f.fault == fault):
            entry, verdict = finding.entry, finding.refutation
            repair = "Holds if" if finding.status == "conditional" else "Mended"
            point = ", ".join(
                f"{symbol} = {value}" for symbol, value in verdict.counterexample.items()
            )
            yield f"### ({entry.equation}) {escaped(entry.title)}\n"
            yield f"- Printed: {escaped(entry.printed)}."
            if entry.repair:
                yield f"- {repair}: {escaped(entry.repair)}."
            if entry.note:
                yield f"- {escaped(entry.note)}"
            yield f"- Counterexample: `{point}`.\n"
            yield f'```pycon\n>>> verdict = settle("{entry.equation}").refutation'
            yield ">>> [round(float(side), 6) for side in verdict.values]"
            yield f"{[round(float(side), 6) for side in verdict.values]}\n```\n"


def pages(findings):
    """The text that each page should have."""
    for name, write in (("ledger.md", table), ("errata.md", errata)):
        path = Path(__file__).with_name(name)
        head = path.read_text(encoding="utf-8").partition(MARK)[0]
        yield path, head + MARK + "\n" + "\n".join(write(findings)).rstrip() + "\n"


if __name__ == "__main__":
    for path, text in pages([settle(name) for name in equations()]):
        path.write_text(text, encoding="utf-8")
