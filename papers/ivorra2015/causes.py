"""How each method's published numbers, taken together, compare with ours as described and as fitted."""

from optrepro.workflows.study import DEFAULT
from optrepro.workflows.study.pages import INCONCLUSIVE, NOT_JUDGED, NOT_REPRODUCED, Evidence, Table, Verdict, listed

from .points import WRITTEN
from .study import LARGE_METHODS, SMALL_METHODS

MOSTLY = 50  # percent: a published rate that no run of ours reaches is then beyond chance
REMARKS = {
    "DTS": "Quoted from Hedar and Fukushima. The rerun is rebuilt from memory, and cannot test their numbers.",
    "CGR": "Quoted from Hirsch et al. The rerun follows their report and is not fitted; a miss may be the rerun's.",
}


def _values(ev: Evidence, method: str, size: str) -> list[Verdict]:
    cells = [key for key in ev.study.families[size] if key[1] == method]
    return [each for each in ev.values() if (each.problem, each.variant) in cells and each.verdict != NOT_JUDGED]


def _outcome(ev: Evidence, method: str, size: str) -> str:
    values = _values(ev, method, size)
    if all(each.verdict == INCONCLUSIVE for each in values):
        return INCONCLUSIVE
    misses = sum(each.verdict == NOT_REPRODUCED for each in values)
    return f"{ev.columns[method, size].word} ({misses} of {len(values)} far off)"


def _unsolved(ev: Evidence, method: str, size: str) -> str:
    """The problems that the paper mostly solves with this method, and that none of these runs solves."""
    rates = [each for each in _values(ev, method, size) if each.statistic == "success_percent"]
    unsolved = [
        each.problem for each in rates if float(each.published) >= MOSTLY and not ev(each.problem, method).successes
    ]
    return f"As described, the rerun never solves {listed(unsolved)}." if unsolved else ""


def causes(ev: Evidence) -> Table:
    described, fitted = ev.under(WRITTEN), ev.under(DEFAULT)
    rows = [
        [
            method,
            size,
            _outcome(described, method, size),
            _outcome(fitted, method, size),
            REMARKS.get(method) or _unsolved(described, method, size),
        ]
        for size, methods in (("small", SMALL_METHODS), ("large", LARGE_METHODS))
        for method in methods
    ]
    return Table.of(
        "each method's numbers, as described and as fitted",
        ["method", "problems", "as described", "as fitted", "remark"],
        rows,
        caption="Each method's published values are tested together against a rerun. As described, the methods keep "
        "to the paper's text; as fitted, they are changed against it. CRS and CMA use Price's controlled random "
        "search, not the variant that the paper cites.",
        note="A value is far off if its own verdict is not reproduced. The remarks name only problems that the paper "
        "solves in at least half of its runs.",
        keys=2,
        runs=[each.runs for view in (described, fitted) for each in view.values()],
        changed=(),  # the columns say which version is meant, so the names carry no mark
    )
