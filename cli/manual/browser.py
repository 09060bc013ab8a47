"""`pvfatigue manual`: the manual as web pages, which need no network."""

import os
import re
import webbrowser
from html import escape
from pathlib import Path

from markdown_it import MarkdownIt
from markdown_it.token import Token

from ... import __version__
from ...filters.base.outputs import writing
from ...inputs.errors import InputError, suggestion
from ...plugin.setup import host, places

DOCS = Path(__file__).resolve().parents[2] / "docs"
_FIRST = ("tutorial", "paraview", "usage")
_STYLE = """
body { font: 16px/1.55 system-ui, sans-serif; color: #1c2430; margin: 2em auto; padding: 0 1em;
  max-width: 56em; }
nav { font-size: .9em; border-bottom: 1px solid #ccd2da; padding-bottom: .8em; }
nav a { margin-right: .9em; white-space: nowrap; }
table { border-collapse: collapse; display: block; overflow-x: auto; font-size: .92em; }
th, td { text-align: left; vertical-align: top; padding: .25em .8em .25em 0;
  border-bottom: 1px solid #e3e7ec; }
pre { background: #f4f6f8; padding: .8em; overflow-x: auto; }
img { max-width: 100%; }
"""


def open_manual(place: str) -> str:
    """`place` is a page's name, which a # and a heading may follow. Returns its address."""
    name, _, heading = place.partition("#")
    pages = {path.stem: path for path in sorted(DOCS.glob("*.md"), key=_order)}
    if name not in pages:
        raise InputError(f'The manual has no page "{name}". {suggestion(name, pages)}')
    folder = places.cache().absolute() / f"manual-{__version__}"
    links = " ".join(f'<a href="{page}.html">{page.replace("-", " ")}</a>' for page in pages)
    with writing(folder, [f"{page}.html" for page in pages], []) as scratch:
        for page, path in pages.items():
            (scratch / f"{page}.html").write_text(_html(path, links), "utf-8")
    address = (folder / f"{name}.html").as_uri() + (f"#{heading}" if heading else "")
    if host.has_screen() or os.getenv("BROWSER"):
        webbrowser.open(address)
    return address


def _order(path: Path) -> tuple[int, str]:
    return _FIRST.index(path.stem) if path.stem in _FIRST else len(_FIRST), path.stem


def _html(page: Path, links: str) -> str:
    reader, text = MarkdownIt("commonmark").enable("table"), page.read_text("utf-8")
    tokens = reader.parse(text)
    anchors: list[str] = []
    for token, following in zip(tokens, [*tokens[1:], None], strict=True):
        if token.type == "heading_open" and following:
            stem = re.sub(r"[^\w\- ]", "", following.content.lower()).replace(" ", "-")
            token.attrSet("id", f"{stem}-{anchors.count(stem)}" if stem in anchors else stem)
            anchors.append(stem)
        for child in token.children or []:
            _redirect(child)
    title = escape(text.partition("\n")[0].lstrip("# "))
    return (
        f'<!DOCTYPE html>\n<html lang="en"><meta charset="utf-8"><title>{title}</title>'
        f"<style>{_STYLE}</style>\n<nav>{links}</nav>\n"
        f"{reader.renderer.render(tokens, reader.options, {})}</html>\n"
    )


def _redirect(token: Token) -> None:
    """A link to a page leads to its copy. Pictures and examples stay where they are."""
    for key in ("href", "src"):
        target = str(token.attrGet(key) or "")
        if not target or re.match(r"\w+:|#", target):
            continue
        if page := re.fullmatch(r"([\w-]+)\.md(#.*)?", target):
            token.attrSet(key, f"{page[1]}.html{page[2] or ''}")
        elif (DOCS / target).exists():
            token.attrSet(key, (DOCS / target).resolve().as_uri())
        else:  # it is only in a clone of the project
            del token.attrs[key]
