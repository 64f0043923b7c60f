"""What the words of a heading mean."""

import re
from functools import lru_cache

from optrepro.common.validation import InputError, letters
from optrepro.workflows.published.numerals import whole_number

PROBLEM, ALGORITHM, STATISTIC, COUNT, DIMENSION = "problem", "algorithm", "statistic", "count", "dimension"
GENERATIONS, OBJECTIVES = "generations", "objectives"
SIZES = (COUNT, GENERATIONS, DIMENSION, OBJECTIVES)  # the roles of labels that are whole numbers
UNJUDGED = "unjudged"  # a statistic that we know, but do not judge
RATE = "rate"  # of success, until its values show whether it is in percent

EVALUATIONS = r"(?:(?:function )?(?:evaluations?|evals?|calls)|n?fes?|nfev|nfc)"
# The headings of a column that names its rows, by `letters`.
KEY_WORDS = {
    PROBLEM: r"(test|benchmark)?(f|fn|fun|func|functions?|prob|problems?|benchmarks?|instances?|no|id|name)"
    r"(no|id|name|number)?",
    ALGORITHM: r"(alg|algo|algorithms?|methods?|variants?|optimi[sz]ers?|solvers?|strategy|approach)(name)?",
    STATISTIC: r"stats?|statistics?|measures?|metrics?|criteri(a|on)|index|items?",
    COUNT: r"(max|maximum)?(function)?(n?fes?|nfev|nfc|evals?|evaluations?)(max)?|budget|after|checkpoint",
    DIMENSION: r"[dn]|dims?|dimensions?|dimensionality|variables|nvars?",
    GENERATIONS: r"(max|maximum|no|noof|numberof|n)?(gens?|generations?|iters?|iterations?)(max|no)?|g|gmax|tmax|maxit",
    OBJECTIVES: r"m|n?objs?|(no|noof|numberof)?objectives",
}
# Longer phrases stand before those that they begin with.
PHRASES = {
    rf"(?:(?:mean|average|avg|ave) )?{EVALUATIONS}|anfe|afe|aes": "mean_evaluations",
    r"standard error|stderr|sem?|iqr|interquartile range|mad|ci|var|variance": UNJUDGED,
    r"rank|ranking|p|sig|time|success performance|sp": UNJUDGED,
    r"standard deviations?|std? dev|std d|std deviation|st?dev|stddev|std|sd|s d|deviations?|dev|σ": "sd",
    r"(?:mean|average|avg|ave) best|mean|means|average|aver|avg|ave|mbf|μ": "mean",
    r"median best|median|med": "median",
    r"best": "best",
    r"worst": "worst",
    r"minimum|min": "min",
    r"maximum|max": "max",
    r"success (?:percent|percentage)|percent success": "success_percent",
    r"success (?:rates?|ratio)|succ rate|sr": RATE,
    r"successes|successful runs|hits": "successes",
    r"success|succ": "success",
    r"\d+(?:st|nd|rd|th)(?: best)?": "ordinal",
}
FILLERS = re.compile(
    r"\b(?:errors?|err|values?|fitness|results?|final|objective|solutions?|costs?|number|no|of|the|and|in|at|after|"
    r"found|obtained|f|x|function(?! evaluations))\b"
)
# Rows and columns that sum up the table, or describe its problems. "rank-DE" is an algorithm, though.
LEFT_OUT = re.compile(
    r"[-+=≈~/ ,()]*[+≈][-+=≈~/ ,()]*|[-=]|[wbs+] ?/ ?[a-z=] ?/ ?[a-z-]|.*\b(rank[ -]sum|ranks?|rankings?|wins?|ties|"
    r"loss(es)?|friedman|wilcoxon|[tp][ -]?(test|values?)|time|runtime|cpu|better|worse|similar|sign|sig|significance|"
    r"total|overall|optimum|range|bounds|domain|(no\.?|number|#) of best)\b(?!-\w).*|f ?[*]|f ?_?(min|opt)|f\(x\*\)|"
    r"r ?\^?\+.*|α ?=.*|[hp]|np|pop(ulation)?\.?( ?size)?|runs",
    re.IGNORECASE,
)
SCALE_WORD = re.compile(r"scale|scaling|factor|multiplier|units?|magnitude|exponent|×", re.IGNORECASE)
NUMERAL = r"\d[\d.,]*(?: \d{3})*(?: ?[eE] ?\+? ?\d+| ?[×x] ?10\^\d+|\^\d+|[kM])?"
COUNT_IN_TEXT = re.compile(
    rf"(?<![\w.,×*^=])(?<![×x*] )({NUMERAL}) ?{EVALUATIONS}\b"
    rf"|(?:\b(?:max[ _]?)?{EVALUATIONS} ?[=:]|@) ?({NUMERAL})(?![\w.,^]*\d| ?[×x*·]| ?[dn]\b)",
    re.IGNORECASE,
)


@lru_cache(maxsize=4096)
def key_word(heading: str) -> str | None:
    """What the labels under this heading name."""
    if heading == "#":
        return PROBLEM
    return next((role for role, pattern in KEY_WORDS.items() if re.fullmatch(pattern, letters(heading))), None)


def is_left_out(label: str) -> bool:
    return LEFT_OUT.fullmatch(label) is not None


def without(label: str, found: re.Match[str]) -> str:
    """The label without a count, and without the brackets or the word that led to it."""
    rest = label[: found.start()] + label[found.end() :]
    return re.sub(r"\(\s*\)|\b(after|at) *$", "", rest, flags=re.IGNORECASE).strip(" ,;:")


def split_count(label: str) -> tuple[str, int | None]:
    """`Mean after 1000 FEs`, `Mean, FEs = 1e3` and `mean@1000` are the mean after 1000 evaluations."""
    found = list(COUNT_IN_TEXT.finditer(label))
    count = whole_number((found[0][1] or found[0][2]).rstrip(".,")) if len(found) == 1 else None
    return (label, None) if count is None else (without(label, found[0]), count)


def _words(label: str) -> str:
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z][a-z])", " ", label).lower().replace("^", "").replace("(r)", " rank")
    return " ".join(re.findall(r"[^\W_]+", spaced))


@lru_cache(maxsize=4096)
def is_neutral(label: str) -> bool:
    """Whether it says no more than "result" or "error"."""
    return not FILLERS.sub("", _words(label)).strip()


@lru_cache(maxsize=4096)
def statistics_in(label: str) -> tuple[str, ...] | None:
    """The statistics that a heading names, in order; None if it says anything else."""
    words = re.sub(r"\bstandard error\b", "stderr", _words(label))
    words = " ".join(FILLERS.sub("", words).split())
    found = []
    while words:
        for pattern, name in PHRASES.items():
            if phrase := re.match(rf"(?:{pattern})(?: |$)", words):
                found.append(phrase[0].split()[0] if name == "ordinal" else name)
                words = words[phrase.end() :]
                break
        else:
            return None
    if label.startswith("%") and found == ["sd"]:  # of the mean
        return (UNJUDGED,)
    if "%" in label:
        found = ["success_percent" if name in (RATE, "success") else name for name in found]
    return tuple(found) or None


def ordinal(place: int) -> str:
    ending = "th" if place % 100 in (11, 12, 13) else {1: "st", 2: "nd", 3: "rd"}.get(place % 10, "th")
    return f"{place}{ending}"


def checked_statistics(label: str, paper_runs: int | None) -> tuple[str, ...]:
    """As `statistics_in`, but `13th (Median)` is the median, and what the paper's runs rule out is refused."""
    names = statistics_in(label) or ()
    if re.search(r"\bstd?\W*err", label, re.IGNORECASE):
        raise InputError(f"{label!r} may be a deviation or a standard error; write Std or SE")
    if not names or not names[0][0].isdigit():
        return names
    place = int(names[0][:-2])
    if paper_runs is None:
        return names[-1:]
    if not 1 <= place <= paper_runs:
        raise InputError(f"{label!r} needs {place} runs or more, but the paper's runs are given as {paper_runs}")
    places = {"best": 1, "min": 1, "median": (paper_runs + 1) / 2, "worst": paper_runs, "max": paper_runs}
    if len(names) == 2 and names[1] in places:
        if abs(places[names[1]] - place) > 0.5:
            raise InputError(f"{label!r} does not fit the paper's runs, which are given as {paper_runs}")
        return (names[1],) if places[names[1]] == place else (ordinal(place),)
    return ({1: "best", paper_runs: "worst"}.get(place, ordinal(place)), *names[1:])


def split_statistic(label: str) -> tuple[str, str] | None:
    """`DE Mean`, `Std (DE)` and `DE_best` are a name and a statistic."""
    cuts = [found.span() for found in re.finditer(r"[ _:,(]+", label)]
    for start, end in cuts:
        if statistics_in(label[end:]) and not is_neutral(label[:start]):
            return label[:start], label[end:]
    for start, end in reversed(cuts):
        if statistics_in(label[:start]) and not is_neutral(label[end:]):
            return label[end:].removesuffix(")"), label[:start]
    return None
