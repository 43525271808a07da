"""Every statement of Jensen, Johns & Woolner (2020), as printed, with a status that is computed.

Importing a topic module fills `ENTRIES` with its statements.
"""

from dec.errors import InputError, listing
from dec.ledger import airy, centers, dual, forces, geometry, kites, laws, shear  # noqa: F401
from dec.ledger.entry import ENTRIES, Finding

__all__ = ["Finding", "equations", "settle"]


def equations() -> list[str]:
    """The names of all entries in the paper's order: "1", "2", "2-ranks", "3", ..."""
    return sorted(ENTRIES, key=lambda name: (int(name.partition("-")[0]), name))


def settle(equation: int | str) -> Finding:
    """Verify one entry. A subequation such as "61a" is part of its equation's."""
    name = str(equation).strip("() ")
    name = name if name in ENTRIES else name.rstrip("abcd")
    if name not in ENTRIES:
        words = listing([x for x in equations() if "-" in x], 3)
        raise InputError(f"the ledger has no entry {equation}: it has 1 to 79, and {words}")
    return ENTRIES[name].settle()
