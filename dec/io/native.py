"""Our own JSON."""

import json
from pathlib import Path
from typing import Any

from dec.algebra.arithmetic import to_float
from dec.errors import InputError
from dec.io.source import Options, Source
from dec.topology.complex import Complex
from dec.vertex.laws import AreaPerimeter
from dec.vertex.monolayer import Monolayer

FORMAT = 1


def read_json(path: Path, options: Options) -> Source:
    """A monolayer file."""
    try:
        data = json.loads(path.read_bytes())
    except (ValueError, RecursionError) as error:
        raise InputError(f"not valid JSON: {error}") from error
    if not isinstance(data, dict) or not {"vertices", "cells"} <= data.keys():
        raise InputError('a monolayer file is an object with "vertices" and "cells"')
    if data.get("format", FORMAT) != FORMAT:
        raise InputError(f"this is format {data['format']!r}, and dec reads format {FORMAT}")
    law = AreaPerimeter(**{name: data[name] for name in ("gamma", "l0", "a0") if name in data})
    complex = Complex.from_polygons(data["cells"], data["vertices"])
    return Source(complex, labels=data.get("labels"), law=law, p_ext=data.get("p_ext", 0))


def write_json(path: Path, m: Monolayer) -> None:
    """A monolayer file."""
    if not isinstance(m.law, AreaPerimeter):
        raise InputError("only the area-perimeter law can be saved")
    data: dict[str, Any] = {
        "format": FORMAT,
        "vertices": to_float(m.points).tolist(),
        "cells": m.layout.polygons.tolist(),
        "labels": m.labels.tolist(),
        "p_ext": float(m.p_ext),
        **{name: to_float(values).tolist() for name, values in m.law.parameters.items()},
    }
    path.write_text(json.dumps(data) + "\n", encoding="utf-8")
