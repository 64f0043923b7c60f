"""Markdown prose as HTML, with its links led to the site's pages."""

import posixpath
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


def plain_text(text: str) -> str:
    """Without its emphasis and its links."""
    return Markup(_parser().renderInline(text)).striptags()


class Prose(NamedTuple):
    """A link to something that the site lacks becomes plain text, and so does an image from elsewhere."""

    targets: Mapping[str, str]  # by the path among the Markdown pages: the address from the site's root
    written_in: str = ""  # the folder from which the prose's links start
    shown_in: str = ""  # that of the page that shows it

    def _local(self, href: str) -> str | None:
        parts = urlsplit(href)
        target = self.targets.get(posixpath.normpath(posixpath.join(self.written_in, unquote(parts.path))))
        if target is None or parts.scheme or parts.netloc:
            return None
        path, sign, fragment = target.partition("#")
        return quote(posixpath.relpath(f"/{path}", f"/{self.shown_in}")) + sign + fragment

    def _relink(self, tokens: list[Token]) -> list[Token]:
        kept = []
        dropped = False
        for token in tokens:
            if token.type == "link_open":
                href = str(token.attrs["href"])
                found = href if urlsplit(href).scheme in ("http", "https", "mailto") else self._local(href)
                token.attrs["href"] = found or ""
                dropped = not found
            elif token.type == "image":
                token.attrs["src"] = found = self._local(str(token.attrs["src"])) or ""
                token = token if found else Token("text", "", 0, content=token.content)
            if not (dropped and token.type in ("link_open", "link_close")):
                kept.append(token)
        return kept

    def _rendered(self, tokens: list[Token]) -> Markup:
        for token in tokens:
            token.children = token.children and self._relink(token.children)
        html = _parser().renderer.render(tokens, _parser().options, {})
        html = html.replace("<table>", '<div class="scroll" tabindex="0"><table>')
        return Markup(html.replace("</table>", "</table></div>"))

    def __call__(self, text: str) -> Markup:
        return self._rendered(_parser().parse(text))

    def inline(self, text: str) -> Markup:
        return self._rendered(_parser().parseInline(text))
