"""The plain text of a cell that was pasted from LaTeX, Markdown or a web page."""

import html
import re
import unicodedata
from functools import lru_cache

SYMBOLS = {
    "pm": "±",
    "times": "×",
    "cdot": "×",
    "approx": "≈",
    "simeq": "≈",
    "sim": "~",
    "le": "<",
    "leq": "<",
    "ge": ">",
    "geq": ">",
    "dag": "†",
    "dagger": "†",
    "ddag": "‡",
    "ddagger": "‡",
    "ast": "*",
    "star": "*",
    "bullet": "•",
    "circ": "◦",
    "uparrow": "↑",
    "downarrow": "↓",
    "infty": "inf",
    "mu": "μ",
    "sigma": "σ",
    "lambda": "λ",
    "quad": " ",
}
# Commands that change only how their text looks. Any other stays, so that a cell with it is refused.
STYLES = re.compile(
    r"\\(text(bf|it|rm|sc|sf|tt|subscript)?|math(bf|rm|it|sf)|bm|boldsymbol|boldmath|bfseries|bf|it|em|emph|rm|"
    r"underline|uline|hl|num|mbox|makecell|shortstack|small|footnotesize|scriptsize|tiny|left|right)(?![A-Za-z])"
)
ARGUMENT = r"(?:\[[^]]*\])?\{[^{}]*\}"
UNSEEN = re.compile(
    rf"\\(?:cellcolor|rowcolor|textcolor|color|cite[pt]?|label|tnote|hspace|phantom){ARGUMENT}"
    rf"|\\multirow{ARGUMENT}(?:{ARGUMENT}|\*)"
)
SUPERSCRIPTS = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻", "0123456789+-")
# jMetal prints a deviation as a subscript of its mean.
SUBSCRIPT_NUMBER = re.compile(
    r"((?<![\w.])\d[\d.]*(?:[eE][-+−]?\d+)?\}?) ?(?:_\{( ?[\d±\\][^{}]*)\}|<sub>([^<]*)</sub>)"
)
# Those that are no spaces, and those that turn the direction of a text. They could forge a terminal's output.
CONTROL = re.compile("[\x00-\x08\x0e-\x1b\x7f-\x84\x86-\x9f\u202a-\u202e\u2066-\u2069]")
MINUS = re.compile("[\u2212\u2010\u2011\u2012\u2013]")


def _without_latex(text: str) -> str:
    text = UNSEEN.sub("", text).replace(r"\textsuperscript", "^")
    text = re.sub(r"\\([A-Za-z]+)", lambda found: SYMBOLS.get(found[1], found[0]), STYLES.sub("", text))
    text = re.sub(r"\\[,;:! ]", " ", text)
    text = re.sub(r"\\([%_&#])", r"\1", text)
    return re.sub(r"[${}]", "", text)


def cleaned(cell: str) -> str:
    """Without stray spaces or control characters, and without the quotes that keep a spreadsheet from reading it."""
    text = " ".join(CONTROL.sub("", unicodedata.normalize("NFC", cell)).split())
    quoted = re.fullmatch(r"""="(.*)"|'(.*?)'?""", text)
    return (quoted[1] or quoted[2] or "").strip() if quoted else text


@lru_cache(maxsize=4096)
def plain(cell: str) -> str:
    """Without bold and other styles. A superscript follows a ^, and every minus is a hyphen."""
    text = SUBSCRIPT_NUMBER.sub(lambda found: f"{found[1]} ({(found[2] or found[3]).strip()})", cell)
    text = re.sub(r"(?<=\d)<sub>(?=\d)", "_", text)
    text = re.sub(r"</?(b|i|u|em|strong|sub)>|</sup>", "", text.replace("</sup><sup>", "")).replace("<sup>", "^")
    text = html.unescape(text) if ";" in text else text
    if "\\" in text or "{" in text or text.count("$") > 1:
        text = _without_latex(text)
    text = re.sub(r"(?<![\w*])(\*\*|__|\*|_)(?=[^\s*_])(.+?)\1", r"\2", text)
    text = re.sub("[⁺⁻]?[⁰¹²³⁴⁵⁶⁷⁸⁹]+", lambda found: "^" + found[0].translate(SUPERSCRIPTS), text)
    return " ".join(MINUS.sub("-", text).split())
