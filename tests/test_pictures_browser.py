"""Glosses, captions and readings, as a browser sets them."""

import io

import treebridge as tb
from test_draw import random_pair
from test_pictures import HINDI, QUESTION


def test_nothing_overlaps(visit, overlaps, tmp_path):
    hindi = next(tb.read(io.StringIO(HINDI)))
    captions = ["WWW " * 40, "東京都庁" * 30, "a"]
    pictures = [
        tb.draw([hindi, (hindi.to_constituents(), hindi)], format="svg", gloss=True, caption="A"),
        tb.draw(
            [random_pair(n, 9) for n in range(3)], format="svg", caption=captions, triangles="NP"
        ),
        tb.draw(QUESTION, QUESTION.to_dependencies(), format="svg", arrows=True),
    ]
    (path := tmp_path / "page.html").write_text(
        f'<meta charset="utf-8">{"".join(pictures)}', "utf-8"
    )
    assert overlaps(visit(path), "svg") == []
