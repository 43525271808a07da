"""`dec convert`: from one format to another."""

from argparse import Namespace

from dec.cli import reading_options
from dec.errors import InputError
from dec.io import format_of, load, naming, write


def run(options: Namespace) -> int:
    """Write what the new format can hold, and say what it cannot."""
    with naming(options.out):
        kind = format_of(options.out, options.to)
    source = load(options.file, **reading_options(options))
    if options.out.exists() and options.out.samefile(options.file):
        raise InputError(f"{options.out} is the input itself")
    fields = source.cochains if kind in ("json", "vtu") else {}
    with naming(options.file):
        thing = source.monolayer() if source.model and kind == "json" else source.complex
    files = write(options.out, thing, fields, source.labels, kind)
    lost = {
        "fields": len(fields) < len(source.cochains),
        "labels": source.labels is not None and kind not in ("json", "csv"),
        "law": bool(source.model) and kind != "json",
        "points": source.complex.points is not None and kind == "facets",
    }
    for note in source.notes:
        print(note)
    if any(lost.values()):
        print(f"This format does not keep the {' or '.join(name for name in lost if lost[name])}.")
    print(f"Wrote {', '.join(map(str, files))}: {source.complex!r}.")
    return 0
