"""The facts that `page.md.j2` puts into words. Each is worked out from the results, so that the page stays true."""

from collections.abc import Collection
from typing import Any

from optrepro.workflows.study import DEFAULT
from optrepro.workflows.study.claims import LEVEL, rate_test
from optrepro.workflows.study.pages import REPRODUCED, Evidence, Verdict

from . import agreement
from .causes import MOSTLY
from .claims import SETS, improvement_claims
from .effort import RULE
from .functions import LARGE, SMALL
from .imp import imp, own, printed
from .points import WRITTEN
from .study import CHANGED_ON, CONTROL_OF, CORE_OF, EVOLUTIONARY, LARGE_METHODS, MOVED_BOX, OWN_METHODS, SMALL_BUDGET
from .two_versions import CHANGE_NAMES, DESCENTS, mean_success, near_misses, published_success, with_changes

SHEKEL = ("Sk5", "Sk7", "Sk10")
ZAKHAROV = [problem for problem, function in LARGE.items() if function.name == "zakharov"]


def _losses(ev: Evidence, method: str) -> list[str]:
    """The small problems on which a layered method clearly succeeds less often than its core, by Fisher's test."""
    pairs = {problem: (ev(problem, method), ev(problem, CORE_OF[method])) for problem in SMALL}
    return [
        problem
        for problem, (layered, core) in pairs.items()
        if layered.percent < core.percent and rate_test(layered.success, core.success) < LEVEL
    ]


def _improved(ev: Evidence) -> dict[str, list[str]]:
    """For each set of problems, the layered methods that beat their core on average, by every measure."""
    return {
        size: [
            method
            for method in methods
            if all(ev.claims[name].verdict == REPRODUCED for name in improvement_claims(method, size))
        ]
        for size, _, _, methods in SETS
    }


def _against_restarts(ev: Evidence) -> dict[str, dict[str, str]]:
    """The layered methods with their Imp over restarts, by whether they clearly need fewer evaluations or more."""
    saved = {method: ev.interval(imp(ev, SMALL, SMALL_BUDGET, CONTROL_OF[method], method)) for method in CORE_OF}
    found: dict[str, dict[str, str]] = {"fewer": {}, "more": {}, "unclear": {}}
    for method, (value, low, high) in saved.items():
        outcome = "fewer" if low > 0 else "more" if high < 0 else "unclear"
        found[outcome][method] = f"{method} ({round(value)}%)".replace("-", "−")
    return found


def _beats_the_paper(ev: Evidence) -> dict[str, list[str]]:
    """By large problem, the methods that mostly solve it here, and never in the paper."""
    found = {
        problem: [
            method
            for method in LARGE_METHODS
            if printed(ev, problem, method, "success_percent") == 0 and ev(problem, method).percent >= MOSTLY
        ]
        for problem in LARGE
    }
    return {problem: methods for problem, methods in found.items() if methods}


def _version(ev: Evidence) -> dict[str, Any]:
    on_zakharov = [each for each in ev.values("6") if each.problem in ZAKHAROV and each.published]
    return {
        "rates": agreement.rates_alike(ev),
        "means": agreement.means_near(ev),
        "improved": _improved(ev),
        "losses": {method: lost for method in CORE_OF if (lost := _losses(ev, method))},
        "restarts": _against_restarts(ev),
        "tables_matched": [name for name, table in ev.tables.items() if table.verdict == REPRODUCED],
        "beats": _beats_the_paper(ev),
        "lower_on_zakharov": [each.regenerated < float(each.published) for each in on_zakharov],
        "ev": ev,
    }


def _with_changes(ev: Evidence, size: str, *methods: str) -> dict[str, float]:
    """The mean success rate in the paper, in the two versions, and with each change, on the problems that have them."""
    problems = CHANGED_ON[size]
    return with_changes(ev, size, *methods) | {
        "published": published_success(ev, problems, *methods),
        "described": mean_success(ev.under(WRITTEN), problems, *methods),
        "fitted": mean_success(ev.under(DEFAULT), problems, *methods),
    }


def _best_change(ev: Evidence) -> dict[str, list[str]]:
    """The descents and their layered forms, by the change that raises their success rate most."""
    found: dict[str, list[str]] = {}
    for method in DESCENTS:
        rates = with_changes(ev, "small", method)
        found.setdefault(CHANGE_NAMES[max(rates, key=rates.__getitem__)], []).append(method)
    return found


def _share_of_the_gap(ev: Evidence) -> float:
    """The percentage of the fitted version's lead in success rate that lies on the problems with single changes."""

    def lead(problems: Collection[str]) -> float:
        described, fitted = (mean_success(ev.under(each), problems, *OWN_METHODS) for each in (WRITTEN, DEFAULT))
        return len(problems) * (fitted - described)

    return 100 * lead(CHANGED_ON["small"]) / lead(SMALL)


def _held_in_every_version(ev: Evidence) -> list[Verdict]:
    """The claims that both readings reproduce, and that hold in each of the versions that the search counts."""
    written = ev.under(WRITTEN).claims
    weighed = {name: each for family in ev.search.values() for name, each in family["claims"].items()}
    return [
        claim
        for name, claim in ev.claims.items()
        if name in weighed
        and weighed[name]["holds"] == weighed[name]["readings"]
        and claim.verdict == written[name].verdict == REPRODUCED
    ]


def _repeated_means(ev: Evidence) -> dict[str, list[str]]:
    cells: dict[str, list[str]] = {}
    for each in ev.values("4"):
        cells.setdefault(each.published, []).append(f"{each.variant} on {each.problem}")
    return {value: names for value, names in cells.items() if value and len(names) > 1}


def facts(ev: Evidence) -> dict[str, Any]:
    described, fitted = ev.under(WRITTEN), ev.under(DEFAULT)
    return {
        "runs_rule": RULE,
        "as_described": _version(described),
        "as_fitted": _version(fitted),
        "near_misses": near_misses(described),
        "changed_on": CHANGED_ON,
        "share_of_the_gap": _share_of_the_gap(ev),
        "evolution": _with_changes(ev, "small", *EVOLUTIONARY),
        "large_evolution": _with_changes(ev, "large", "GA", "DE", "GMA", "DMA"),
        "best_change": _best_change(ev),
        "steady": _held_in_every_version(ev),
        "crs_on_shekel": {
            "published": [printed(ev, problem, "CRS", "success_percent") for problem in SHEKEL],
            "ours": [view(problem, "CRS").percent for view in (described, fitted) for problem in SHEKEL],
        },
        "grasp_near": agreement.means_near(ev, ["1"], ["CGR"]),
        "grasp_unsolved": [problem for problem in SMALL if not ev(problem, "CGR").successes],
        "lost_by_moving": [each for each in SMALL if ev(each, MOVED_BOX).percent < ev(each, "CGR").percent / 2],
        "repeated_means": _repeated_means(ev),
        "derived_sma2": own(imp(ev, SMALL, SMALL_BUDGET, "SD", "SMA2")),
    }
