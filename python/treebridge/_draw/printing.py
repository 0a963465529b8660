"""PNG and PDF, by Typst, which is in the extra `pictures`.

Typst gets the lines as SVG but sets the texts itself, because its SVG renderer misplaces the vowel
signs of Indic scripts. Users' words reach it as JSON, and so are never taken for its markup.
"""

from __future__ import annotations

import json
import math
import unicodedata
from collections.abc import Callable, Iterable, Iterator
from functools import cache
from typing import Any

from .. import _core
from .._system.extras import library
from . import svg
from .figure import Row
from .scene import COLOURS, FONTS, MARGIN, Panel, Scene, Text, scene_of

#: A PNG has this many pixels across for each of the SVG's, or fewer if it would get too large.
_SHARPNESS = 3
_MAX_PIXELS = 40_000_000
_FAMILIES = (*FONTS, "Noto Sans", "DejaVu Sans")
_OPENING = b"""
#let (fonts, given) = json(bytes(sys.inputs.given))
#set text(font: fonts, top-edge: "baseline", bottom-edge: "baseline")
"""
#: A pixel of the SVG is three quarters of a point, as in a browser.
_DOCUMENT = b"""
#let px = 0.75pt
#for (width, height, lines, texts) in given {
  page(width: width * px, height: height * px, margin: 0pt, fill: white, {
    place(image(bytes(lines), format: "svg", width: 100%))
    for (x, y, words, size, colour, style) in texts {
      let ink = rgb(colour).transparentize(if style == "faint" { 40% } else { 0% })
      let label = text(
        words,
        size: size * px,
        fill: ink,
        weight: if style == "bold" { "bold" } else { "regular" },
        style: if style == "italic" { "italic" } else { "normal" },
      )
      place(dx: (x - width) * px, dy: y * px, box(width: 200%, align(center, label)))
    }
  })
}
"""


def _typst() -> Any:
    return library("typst", extra="pictures")


@cache
def _fonts() -> Any:
    """Typst's own are a last resort: its font for mathematics would take on Hindi, and badly."""
    installed = _typst().Fonts(include_embedded_fonts=False)
    return installed if set(_FAMILIES) & set(installed.families()) else _typst().Fonts()


def _compiled(body: bytes, given: object, **options: object) -> bytes:
    """Without a font that it has, Typst would leave text out in silence."""
    installed = set(_fonts().families())
    fonts = [name for name in _FAMILIES if name in installed] or ["Libertinus Serif"]
    inputs = {"given": json.dumps([fonts, given])}
    made: bytes = _typst().compile(
        _OPENING + body, font_paths=_fonts(), sys_inputs=inputs, **options
    )
    return made


def _texts(panels: Iterable[Panel]) -> Iterator[Text]:
    """Their places count from the page's corner."""
    for panel in panels:
        for mark in panel.marks:
            if isinstance(mark, Text):
                yield mark._replace(x=panel.x + mark.x, y=panel.y + mark.y)


def _page(scene: Scene) -> tuple[object, ...]:
    lines = "".join(
        svg.group(panel._replace(marks=[m for m in panel.marks if not isinstance(m, Text)]))
        for panel in scene.panels
    )
    return (
        scene.width,
        scene.height,
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{scene.width}" height="{scene.height}" '
        f'stroke-linejoin="round">{lines}</svg>',
        [
            (text.x, text.y, text.text, text.size, COLOURS[text.colour][0], text.style)
            for text in _texts(scene.panels)
        ],
    )


def _stacked(rows: Iterable[Row]) -> Scene:
    whole = Scene([], 2 * MARGIN, MARGIN)
    for row in rows:
        panels, width, height = scene_of(row, whole.height)
        whole = Scene(whole.panels + panels, max(whole.width, width), height)
        if whole.width * whole.height > _MAX_PIXELS:
            raise _core.LimitError(
                f"this PNG would have more than {_MAX_PIXELS:,} pixels; draw fewer sentences, or "
                "make a PDF, which has a page for each"
            )
    return whole


def _has_font(characters: str) -> bool:
    """Only for an archival PDF does Typst say that it lacks a glyph."""
    try:
        _compiled(b"#given", characters, format="pdf", pdf_standards="a-2b", timestamp=0)
    except _typst().TypstError as error:
        return "could not be displayed" not in error.diagnostic
    return True


def _warn_of_fonts(texts: Iterable[str], warn: Callable[[str], None]) -> None:
    scripts: dict[str, set[str]] = {}
    for character in {character for text in texts if not text.isascii() for character in text}:
        if not character.isascii() and unicodedata.category(character) != "Cf":
            script = unicodedata.name(character, "UNNAMED").split()[0].title()
            is_letter = unicodedata.category(character)[0] in "LM"
            name = f"the {script.replace('Cjk', 'CJK')} script" if is_letter else "a symbol"
            scripts.setdefault(name, set()).add(character)
    for name, characters in sorted(scripts.items()):
        if not _has_font(" ".join(sorted(characters))):
            letters_first = sorted(characters, key=lambda each: (not each.isalpha(), each))
            example = next((each for each in letters_first if not _has_font(each)), "")
            warn(
                f'no installed font has {name} ("{example}"), so it is drawn as empty boxes; '
                "install a font that has it, such as one of the Noto family"
            )


def printed(rows: Iterable[Row], format: str, warn: Callable[[str], None]) -> bytes:
    """A `pdf` with a page for each row, or a `png` with the rows one below another."""
    scenes = list(map(scene_of, rows)) if format == "pdf" else [_stacked(rows)]
    _warn_of_fonts((text.text for scene in scenes for text in _texts(scene.panels)), warn)
    given = [_page(scene) for scene in scenes]
    if format == "pdf":
        return _compiled(_DOCUMENT, given, format="pdf")
    room = math.sqrt(_MAX_PIXELS / (scenes[0].width * scenes[0].height))
    return _compiled(_DOCUMENT, given, format="png", ppi=96.0 * min(_SHARPNESS, room))
