"""Reads bytes as the commands do, without parsing, for the tests of the readers."""

import io
import json
from pathlib import Path
from types import SimpleNamespace

from treebridge import _core
from treebridge._stages.pipeline import Reading

#: A file of each format, named for it. All have "Herons wade slowly" and "Otters swim".
SAMPLES = Path(__file__).parent / "data" / "formats"


def read(source, name=None, **options):
    """The format, the records as our JSON, the records themselves, and the notes."""
    data = source if isinstance(source, bytes) else source.encode()
    reading = Reading(**{"expect_text": True, **options})
    reader = _core.Reader(io.BytesIO(data).read, name, reading, 0, None)
    found = SimpleNamespace(format=reader.format, objects=[], records=[])
    while batch := reader.read(1000):
        lines = _core.Writer("json", False).write(batch).splitlines()
        found.objects += map(json.loads, lines)
        found.records += batch.take()
    found.notes = reader.take_notes()
    found.texts = [own.get("text") for own in found.objects]
    return found


def written(records, format):
    return _core.Writer(format, False).write(_core.Batch(records)).decode()
