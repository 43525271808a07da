"""What a reader returns, and what it may be told."""

from dataclasses import dataclass, field
from typing import Any

from dec.algebra.arithmetic import Array
from dec.errors import InputError
from dec.topology.complex import Complex
from dec.vertex.monolayer import Monolayer


@dataclass(frozen=True)
class Options:
    """Choices that a file cannot make for itself.

    Attributes:
        image: "labels" or "outlines", where the guess is wrong.
    """

    image: str | None = None


@dataclass(frozen=True)
class Source:
    """All that a file holds.

    Attributes:
        notes: Each repair, omission and assumption of the reader, as a sentence.
        dropped: How many things of each kind were left out.
        labels: The file's own name for each top cell, if it has names.
        picture: The image that the cells were traced from, top row first.
        pixel_size: The side of one of its pixels, in the units of the points.
    """

    complex: Complex
    notes: tuple[str, ...] = ()
    dropped: dict[str, int] = field(default_factory=dict)
    labels: Any = None
    law: Any = None
    p_ext: Any = 0
    picture: Array | None = None
    pixel_size: float = 1.0

    def monolayer(self) -> Monolayer:
        """The cells as a monolayer, with the file's law and pressure if it has them."""
        complex, points = self.complex, self.complex.points
        if points is not None and points.shape[1] == 3:
            if (points[:, 2] != points[0, 2]).any():
                raise InputError("a monolayer lies in a plane z = constant, and this mesh does not")
            complex = complex.with_points(points[:, :2])
        return Monolayer(complex, self.law, self.p_ext, self.labels)
