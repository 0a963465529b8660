"""Lets MkDocs build the site from pages that are written to be read in the repository.

The README, the model cards and a few other files live outside `docs`. They join the site at their
paths in the repository, and every link is adjusted to where its target now is. The page of
commands gets the help of each, as the installed package prints it.
"""

from __future__ import annotations

import posixpath
import re
from collections.abc import Iterator
from pathlib import Path

import click
from mkdocs.config.defaults import MkDocsConfig
from mkdocs.structure.files import File, Files
from mkdocs.structure.pages import Page

from treebridge.cli import treebridge

ROOT = Path(__file__).resolve().parents[1]
HELP = "<!-- help of each command -->"
OUTSIDE = ["README.md", "CHANGELOG.md", "CONTRIBUTING.md", "LICENSE", "NOTICE"]
OUTSIDE += [
    card.relative_to(ROOT).as_posix() for card in ROOT.glob("python/treebridge/models/*.md")
]


def on_files(files: Files, config: MkDocsConfig) -> Files:
    for name in OUTSIDE:
        files.append(File(name, str(ROOT), config.site_dir, config.use_directory_urls))
    return files


def help_sections(context: click.Context) -> Iterator[str]:
    """A heading and the help for this command, and then for each command below it."""
    path = context.command_path
    yield f"{'#' * max(2, len(path.split()))} {path}\n\n```text\n{context.get_help()}\n```\n"
    if isinstance(group := context.command, click.Group):
        for name in group.list_commands(context):
            yield from help_sections(click.Context(group.get_command(context, name), context, name))


def on_page_markdown(markdown: str, page: Page, **_: object) -> str:
    if HELP in markdown:
        top = click.Context(treebridge, info_name="treebridge", **treebridge.context_settings)
        markdown = markdown.replace(HELP, "\n".join(help_sections(top)))
    on_site = posixpath.dirname(page.file.src_uri)
    in_repository = on_site if page.file.src_uri in OUTSIDE else f"docs/{on_site}"

    def moved(link: re.Match[str]) -> str:
        target = posixpath.normpath(posixpath.join(in_repository, link[0])).removeprefix("docs/")
        return posixpath.relpath(target, on_site or ".")

    def unescaped(row: re.Match[str]) -> str:
        """GitHub wants a backslash before a bar in a table's code, and MkDocs would show it."""
        return re.sub(r"(`+).+?\1", lambda code: code[0].replace("\\|", "|"), row[0])

    markdown = re.sub(r"(?<=\]\()(?!http)[\w./-]+(?=[#)])", moved, markdown)
    return re.sub(r"^\|.*", unescaped, markdown, flags=re.M)
