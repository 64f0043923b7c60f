"""Markdown prose as HTML, with its links led to the site's pages."""

import posixpath
import re
from collections.abc import Mapping
from functools import cache
from typing import NamedTuple
from urllib.parse import quote, unquote, urlsplit

from markdown_it import MarkdownIt
from markdown_it.token import Token
from markupsafe import Markup


@cache
def _parser() -> MarkdownIt:
    return MarkdownIt("commonmark", {"html": False}).enable("table")


def anchor(name: str) -> str:
    return "#" + quote(name, safe="/=")


def plain_text(text: str) -> str:
    """Without its emphasis and its links."""
    return Markup(_parser().renderInline(text)).striptags()


class Prose(NamedTuple):
    """That of one page. A link to something that the site lacks becomes plain text, and so does an image from afar."""

    targets: Mapping[str, str]  # the path of each file in HTML, by its path among the Markdown pages
    folder: str  # the page's
    ids: set[str]  # those that are taken

    def address(self, path: str) -> str:
        """Of a file that the Markdown page would link to; empty if there is none."""
        target = self.targets.get(posixpath.normpath(posixpath.join(self.folder, path)))
        return quote(posixpath.relpath(f"/{target}", f"/{self.folder}")) if target else ""

    def new_id(self, heading: str) -> str:
        """As GitHub names a heading, so that one link serves both."""
        name = stem = re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-")
        repeats = 0
        while name in self.ids:
            repeats += 1
            name = f"{stem}-{repeats}"
        self.ids.add(name)
        return name

    def _local(self, href: str) -> str:
        parts = urlsplit(href)
        if href.startswith("#"):
            return href
        address = "" if parts.scheme or parts.netloc else self.address(unquote(parts.path))
        return f"{address}#{parts.fragment}" if address and parts.fragment else address

    def _relink(self, tokens: list[Token]) -> list[Token]:
        kept = []
        dropped = False
        for token in tokens:
            if token.type == "link_open":
                href = str(token.attrs["href"])
                token.attrs["href"] = href if urlsplit(href).scheme in ("http", "https") else self._local(href)
                dropped = not token.attrs["href"]
            elif token.type == "image":
                token.attrs["src"] = found = self._local(str(token.attrs["src"]))
                token = token if found else Token("text", "", 0, content=token.content)
            if not (dropped and token.type in ("link_open", "link_close")):
                kept.append(token)
        return kept

    def __call__(self, text: str) -> Markup:
        tokens = _parser().parse(text)
        for k, token in enumerate(tokens):
            token.children = token.children and self._relink(token.children)
            if token.type == "heading_open":
                token.attrs["id"] = self.new_id(plain_text(tokens[k + 1].content))
        html = _parser().renderer.render(tokens, _parser().options, {})
        html = html.replace("&lt;br&gt;", "<br>")  # Markdown has no other way to break a line in a table
        html = html.replace("<table>", '<div class="scroll" tabindex="0"><table>')
        return Markup(html.replace("</table>", "</table></div>"))
