"""No reader loses a word: however a file is damaged, each word that is still in it is in the
output, in a record that is reported, on a line that a warning names, or in a documented comment."""

import csv
import io
import random
import re

import pytest

import treebridge as tb
from reading import SAMPLES, read, written

WORDS = ("Herons", "wade", "slowly", "Otters", "swim")
MARKS = [*"()[]{}<>\"'\\/#%;,|*=-_:&` \t\n\r\0", "\n\n", "0", "1", "é", "\ufeff"]

_LINE = r"(?<![^\r\n])[ \t\ufeff]*"
_REMARK = rf"{_LINE}#[^\r\n]*"
_BRACKETS = r"(?:(?<![^\r\n])|\))[ \t\ufeff]*(?:[#%;]|//)[^\r\n]*"
_TAG = r"<[a-zA-Z/!?](?:=\s*\"[^\"]*\"|=\s*'[^']*'|[^>])*>"
#: What docs/reference/formats.md and docs/how-to/documents.md say is left out.
COMMENTS = {
    "ptb": _BRACKETS,
    "discbracket": rf"{_BRACKETS}|\)\t.*",
    "psd": rf"{_BRACKETS}|(?s:/\*.*?\*/)",
    "conll2012": _REMARK,
    "export": r"%%.*|(?s:#BOT.*?#BOS)|#[BE]OS.*",
    "tigerxml": r"(?s:<!--.*?-->)",
    "ancora": r"(?s:<!--.*?-->)",
    "chat": rf"{_LINE}[@%][^\r\n]*(?:[\r\n]+[\t ][^\r\n]*)*|[&0@]\S*|\[[^\]]*\]",
    "tuples": _REMARK,
    "tagged": rf"{_LINE}# .*",
    "json": _REMARK,
    "jsonl": _REMARK,
    "html": rf"(?s:<script.*?</script>|<!--.*?-->|{_TAG})",
    "markdown": r"(?s:\A\s*---\n[^\n]*[:=#].*?\n--- *\n)|(?ms:^ {0,3}```.*?^ {0,3}``` *$)|(?m:^(?:\t|    ).*)",
}


def mutated(text, rng):
    for _ in range(rng.choice([1, 1, 2])):
        lines = text.splitlines(keepends=True) or [""]
        at, line, other = rng.randrange(len(text) + 1), *rng.choices(range(len(lines)), k=2)
        match rng.randrange(8):
            case 0 | 1:
                text = text[:at] + rng.choice(MARKS) + text[at:]
            case 2 | 3:
                marks = [found.start() for found in re.finditer(r"\W", text)] or [0]
                at = rng.choice(marks)
                text = text[:at] + text[at + 1 :]
            case 4:
                text = text[:at]
            case 5:
                text = "".join(lines[:line] + lines[line + 1 :])
            case 6:
                text = "".join([*lines[:line], lines[other], *lines[line:]])
            case 7:
                lines[line], lines[other] = lines[other], lines[line]
                text = "".join(lines)
    return text


def column_of_text(table, separator):
    """A table's other columns are left out, and so is its header."""
    header, *rows = [
        *csv.reader(io.StringIO(table.replace("\0", ""), newline=""), delimiter=separator),
        [],
    ]
    own = slice(header.index("text"), header.index("text") + 1) if "text" in header else slice(1, 2)
    return " ".join(cell for row in rows for cell in row[own])


def lost(text, format):
    try:
        found = read(text, format=format, keep_raw=True)
    except tb.TreebridgeError:
        return []  # The whole input is reported.
    told = [written(found.records, "json"), *found.notes]
    for record in found.records:
        own = "tigerxml" if record.has_tree else "conllu"
        told.append(record.raw or "" if record.failed else written([record], own))
        if record.meta()["notes"]:
            told.append(record.raw or "")
    lines = re.split(r"\r\n|\r|\n", text)
    for note in found.notes:
        number = int(re.match(r"line (\d+)", note)[1])
        told += lines[number - 1 : None if "the rest" in note else number]
    for record in found.records:
        if record.failed and not record.raw:  # Text keeps no copy, and its fault names its line.
            told += lines[record.meta()["line"] - 1 :]
    bare = re.sub(COMMENTS.get(format, "$^"), " ", text)
    if format in ("csv", "tsv"):
        bare = column_of_text(text, "," if format == "csv" else "\t")
    return [word for word in WORDS if word in text and word in bare and word not in " ".join(told)]


def test_every_format_has_a_sample():
    from treebridge._stages.formats import REGISTRY

    assert {path.stem for path in SAMPLES.iterdir()} == set(REGISTRY) - {"pretty"}


@pytest.mark.parametrize("path", sorted(SAMPLES.iterdir()), ids=lambda path: path.name)
def test_a_damaged_file_loses_no_word(path):
    text, rng = path.read_text("utf-8"), random.Random(path.name)
    found = read(text, format=path.stem)
    assert set(WORDS) <= {word for own in found.objects for word in own["words"]}
    assert not found.notes and {own["status"] for own in found.objects} == {"ok"}
    damaged = (mutated(text, rng) for _ in range(600))
    assert [(words, own) for own in damaged if (words := lost(own, path.stem))] == []


def test_a_loss_would_be_found():
    assert lost('{"text": "Otters swim.", "tags": ["Herons"]}', "jsonl") == ["Herons"]
