"""LaTeX that needs only booktabs and graphicx, and compiles with pdflatex."""

import re
import unicodedata
from collections.abc import Sequence

from optrepro.workflows.reports.table import Block, Entry, Judged, Table

SYMBOLS = {
    **{char: f"\\{char}" for char in "&%$#_{}"},
    **{char: f"${char}$" for char in "<>|"},
    **{char: f"{{{char}}}" for char in "[]*"},  # these would be read as arguments of a row's end
    "\\": r"\textbackslash{}",
    "^": r"\^{}",
    "~": r"\~{}",
    '"': "''",
    "–": "--",
    "ß": r"\ss{}",
    "ø": r"\o{}",
    "°": r"$^\circ$",
    "†": r"$^\dagger$",
    **{
        char: f"$\\{name}$"
        for char, name in zip(
            "✓≈✗×±≤≥√αεηλμρστ",
            "surd approx times times pm le ge surd alpha varepsilon eta lambda mu rho sigma tau".split(),
            strict=True,
        )
    },
}
ACCENTS = {
    "\u0300": "`",
    "\u0301": "'",
    "\u0302": "^",
    "\u0303": "~",
    "\u0308": '"',
    "\u030c": "v",
    "\u0327": "c",
}

PROSE = 30  # a column with longer text than this is wrapped
PREAMBLE = "% Needs \\usepackage{booktabs,graphicx}"


def _character(char: str) -> str:
    if char in SYMBOLS:
        return SYMBOLS[char]
    if char.isascii() and char.isprintable():
        return char
    base, *marks = list(unicodedata.normalize("NFD", char))
    if base.isascii() and len(marks) == 1 and marks[0] in ACCENTS:
        return f"{{\\{ACCENTS[marks[0]]}{{{base}}}}}"
    return f"{{[U+{ord(char):04X}]}}"


def escape(text: str) -> str:
    text = unicodedata.normalize("NFC", " ".join(text.split()))
    text = re.sub(r'(?:^|(?<=[ (]))"', "``", text)
    pairs = zip(text, f"{text[1:]} ", strict=False)  # two hyphens would merge into a dash
    return "".join("-{}" if char == following == "-" else _character(char) for char, following in pairs)


def _entry(entry: Entry) -> str:
    if isinstance(entry, Judged):
        published, ours = map(escape, entry.lines)
        return f"\\begin{{tabular}}[t]{{@{{}}l@{{}}}}\\textbf{{{published}}}\\\\ {ours}\\end{{tabular}}"
    return escape(entry)


def _columns(blocks: Sequence[Block]) -> str:
    longest = [0] * max(len(block.headers) for block in blocks)
    for block in blocks:
        for row in block.rows:
            for j, entry in enumerate(row):
                longest[j] = max(longest[j], len(entry) if isinstance(entry, str) else 0)
    return "".join(f"p{{{min(3 + size / 25, 10):.1f}cm}}" if size > PROSE else "l" for size in longest)


def table_latex(table: Table, label: str) -> str:
    """It shrinks, if it must, to the width of the text and to a page's height."""
    lines: list[str] = []
    for headers, rows in table.blocks:
        lines += [
            "\\midrule" if lines else "\\toprule",
            " & ".join(map(escape, headers)) + " \\\\",
            "\\midrule",
        ]
        lines += [" & ".join(map(_entry, row)) + " \\\\" for row in rows]
    return "\n".join(
        [
            PREAMBLE,
            "\\begin{table}[tbp]",
            "\\centering",
            f"\\caption{{{escape(f'{table.title}. {table.caption}')}}}",
            f"\\label{{tab:{label}}}",
            "\\resizebox*{!}{\\ifdim\\totalheight>0.7\\textheight 0.7\\textheight\\else\\totalheight\\fi}{%",
            "\\resizebox{\\ifdim\\width>\\linewidth\\linewidth\\else\\width\\fi}{!}{%",
            f"\\small\\begin{{tabular}}{{{_columns(table.blocks)}}}",
            *lines,
            "\\bottomrule",
            "\\end{tabular}}}",
            "\\end{table}\n",
        ]
    )


def figure_latex(file: str, caption: str, label: str) -> str:
    return "\n".join(
        [
            PREAMBLE,
            "\\begin{figure}[tbp]",
            "\\centering",
            f"\\includegraphics[width=\\linewidth,height=0.7\\textheight,keepaspectratio]{{{file}}}",
            f"\\caption{{{escape(caption)}}}",
            f"\\label{{fig:{label}}}",
            "\\end{figure}\n",
        ]
    )
