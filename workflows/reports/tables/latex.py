"""LaTeX that needs only booktabs and graphicx, and compiles with pdflatex."""

import re
import unicodedata
from collections.abc import Iterator, Sequence

from optrepro.workflows.reports.tables import captions, page_fit
from optrepro.workflows.reports.tables.page_fit import LEADING, ROW_GAP, SEPARATION, SIZE, Part, wrapped
from optrepro.workflows.reports.tables.tex_characters import code_of, definitions_for, escape, in_tex
from optrepro.workflows.reports.tables.views import RERUN, Grid, Text

WIDTHS = PAGE, COLUMN = ("page", "column")
PREAMBLE = "% Needs \\usepackage{booktabs,graphicx}"
SMALL_TYPE = f"\\fontsize{{{SIZE:g}}}{{{LEADING:g}}}\\selectfont"
WAITING_FLOATS = 16  # LaTeX gives up when too many wait for their page


def _as_set(text: str) -> str:
    """What must be measured: a true minus, and the code of a character that pdflatex lacks."""
    text = re.sub(r"(?:^|(?<=[ (\[]))-(?=\d|inf)", "−", unicodedata.normalize("NFC", " ".join(text.split())))
    return page_fit.breakable("".join(char if in_tex(char) else code_of(char) for char in text))


def _mark(mark: str) -> str:
    """On the line, a relation would seem to join its number to the next column's. A superscript would be too small."""
    if re.search("[≈≠]", mark):
        return f"\\raisebox{{2pt}}[0pt]{{{escape(mark)}}}"
    return f"\\,{escape(mark)}" if mark else ""


def _cell(cell: Text, part: Part, j: int) -> str:
    column = part.grid.columns[j]
    text = escape(cell.text)
    if column.sub == "ours":  # the mark has a box of its own, so that the digits line up
        text += f"\\makebox[{page_fit.mark_width(part.grid, j):g}pt][l]{{{_mark(cell.mark)}}}"
    return f"\\ragged{'left' if column.right else 'right'} {text}" if part.wraps[j] else text


def _head(text: str, part: Part, span: range, align: str) -> str:
    lines = [escape(line) for line in wrapped(text, part.width(span))]
    content = "\\\\".join(lines)
    if len(lines) > 1:
        content = f"\\begin{{tabular}}[b]{{@{{}}{align}@{{}}}}{content}\\end{{tabular}}"
    before = "@{}" if span.start == 0 else ""
    after = "@{}" if span.stop == len(part.widths) else ""
    return f"\\multicolumn{{{len(span)}}}{{{before}{align}{after}}}{{{content}}}"


def _headers(part: Part) -> Iterator[str]:
    for line in part.shared_heads:
        yield " & ".join(_head(head, part, span, "c") for head, span in line) + " \\\\"
        yield "".join(f"\\cmidrule(l){{{span.start + 1}-{span.stop}}}" for head, span in line if head)
    names = []
    for j, column in enumerate(part.grid.columns):
        name = RERUN if column.sub == "ours" else column.sub or column.head
        names.append(_head(name, part, range(j, j + 1), "r" if column.right else "l"))
    yield " & ".join(names) + " \\\\"


def _tabular(part: Part) -> Iterator[str]:
    specification = ""
    for column, width, wraps in zip(part.grid.columns, part.widths, part.wraps, strict=True):
        specification += f"p{{{width:.0f}pt}}" if wraps else "r" if column.right else "l"
    end = " \\tabularnewline" if part.wraps[-1] else " \\\\"  # \raggedright redefines the usual one
    if any(part.wraps):
        end += f" \\addlinespace[{ROW_GAP:g}pt]"
    yield from (f"\\begin{{tabular}}{{@{{}}{specification}@{{}}}}", "\\toprule", *_headers(part), "\\midrule")
    yield from (" & ".join(_cell(cell, part, j) for j, cell in enumerate(row)) + end for row in part.grid.rows)
    yield from ("\\bottomrule", "\\end{tabular}\\par\\medskip")


def _caption(text: str, label: str) -> list[str]:
    spelt = captions.with_citations(text, escape, lambda key: f"~\\cite{{{key}}}")
    return [f"\\caption{{{spelt}}}", f"\\label{{{label}}}\\smallskip"]


def _float(environment: str, top: Sequence[str], body: Sequence[str], note: str) -> list[str]:
    return [
        f"\\begin{{{environment}}}[tbp]",
        "\\centering",
        *top,
        f"{SMALL_TYPE}\\setlength{{\\tabcolsep}}{{{SEPARATION:g}pt}}",
        *body,
        f"{{\\raggedright {escape(note)}\\par}}",
        f"\\end{{{environment}}}",
    ]


def _by_text_width(narrow: list[str], wide: list[str]) -> list[str]:
    """Leaves the choice to LaTeX, since only it knows how wide the page is."""
    if narrow == wide:
        return narrow
    return [f"\\ifdim\\textwidth<{page_fit.SPREAD:g}pt % a narrow page", *narrow, "\\else % a wide page", *wide, "\\fi"]


def _document(lines: Sequence[str]) -> str:
    body = "\n".join(lines)
    return "\n".join([PREAMBLE, *definitions_for(body), body]) + "\n"


def _fits_a_column(shown: Sequence[Grid]) -> bool:
    """Whether no cell wraps there, and it has no more parts than on a page."""
    narrow, wide = (page_fit.parts(shown, width) for width in (page_fit.COLUMN, page_fit.TEXT))
    return len(narrow) == len(wide) and not any(any(part.wraps) for part in narrow)


def table_latex(shown: Sequence[Grid], caption: str, note: str, label: str, width: str | None = None) -> str:
    """A table that fits an article of one column, and one of two. If it is too large it is split, and never shrunk.

    With no `width` it takes one column of two if that is enough, and else it spans both. Its further floats take no
    number.
    """
    shown = [page_fit.rewritten(grid, _as_set) for grid in shown]
    in_a_column = width == COLUMN or (width is None and _fits_a_column(shown))
    environment = "table" if in_a_column else "table*"

    def laid_out(points: float) -> tuple[list[str], list[str]]:
        """The body of the first float, and all of the others."""
        floats = page_fit.floats(shown, points, caption, note)
        first, *others = ([line for part in parts for line in _tabular(part)] for parts in floats)
        further = []
        for count, body in enumerate(others, 1):
            if count % WAITING_FLOATS == 0:
                further.append("\\clearpage")
            further += _float(environment, [f"\\tablename~\\ref{{{label}}}, continued.\\par\\smallskip"], body, note)
        return first, further

    body, further = laid_out(page_fit.COLUMN if in_a_column else page_fit.TEXT)
    if width == PAGE:
        wide_body, wide_further = laid_out(page_fit.SPREAD)
        body = _by_text_width(body, wide_body)
        further = _by_text_width(further, wide_further)
    return _document([*_float(environment, _caption(caption, label), body, note), *further])


def figure_latex(file: str, caption: str, note: str, label: str, width: str | None = None) -> str:
    image = f"\\includegraphics[width=\\linewidth,height=0.6\\textheight,keepaspectratio]{{{file}}}"
    return _document(_float("figure*" if width == PAGE else "figure", [image, *_caption(caption, label)], [], note))
