import json
from dataclasses import replace
from functools import cache, reduce

import numpy as np
import pytest

import dec
from dec.cli import main
from dec.ledger import equations, settle
from dec.ledger.entry import ENTRIES, Finding, Mended, Printed
from theory.generate import pages

finding = cache(settle)


def test_every_equation_has_an_entry():
    assert {str(n) for n in range(1, 80)} <= set(equations())


@pytest.mark.parametrize("name", equations())
def test_each_entry_is_settled_and_its_words_fit_its_status(name):
    result, entry = finding(name), ENTRIES[name]
    assert result.status != "undecided"
    assert bool(entry.repair) == (result.status in ("corrected", "conditional"))
    assert entry.calls or not entry.defines
    for call in filter(None, entry.calls.split(", ")):
        head, *rest = call.split(".")
        owner = getattr(dec.vertex, head, None) or getattr(dec, head)
        assert (rest and rest[0] in owner.__annotations__) or reduce(getattr, rest, owner)


def test_the_faults_known_from_independent_numerics():
    expected = dict.fromkeys(["7", "22", "48", "49", "60", "72"], "corrected")
    expected |= {
        "41": "refuted",
        "77-dual": "conditional",
        "79-lifted": "conditional",
        "62": "holds",
    }
    assert {name: finding(name).status for name in expected} == expected


@pytest.mark.parametrize("name", equations())
def test_no_proof_survives_a_changed_sign_or_factor(name):
    proved = [claim for claim, verdict in finding(name).verdicts if verdict]
    assert proved or finding(name).status == "refuted"
    for number, claim in enumerate(proved):
        factor = -1 if number < len(proved) / 2 else 2  # one for each orientation
        rhs = claim.rhs if isinstance(claim.rhs, dec.Cochain) else np.array(claim.rhs, dtype=object)
        assert replace(claim, rhs=rhs * factor).verify().status == "refuted"


def test_a_wrong_repair_is_not_called_a_correction():
    claims = Printed(1, 2), Mended(1, 3)
    assert Finding(ENTRIES["7"], tuple((c, c.verify()) for c in claims)).status == "undecided"


def test_the_generated_pages_are_not_stale():
    for path, text in pages([finding(name) for name in equations()]):
        assert path.read_text(encoding="utf-8") == text, "run `make generate`"


def test_the_command(capsys):
    assert main(["verify", "7", "(61a)", "--json"]) == 0
    records = json.loads(capsys.readouterr().out)
    assert [(r["equation"], r["status"]) for r in records] == [("7", "corrected"), ("61", "holds")]
    assert main(["verify", "22"]) == 0
    assert "only by a sign" in capsys.readouterr().out
    assert main(["verify", "80"]) == 1
