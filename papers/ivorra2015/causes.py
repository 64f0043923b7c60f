"""For each algorithm and experiment: under which reading its values come out, or else why they do not."""

from collections.abc import Iterator
from typing import Any, NamedTuple

from optrepro.workflows.study import DEFAULT
from optrepro.workflows.study.pages import (
    CLOSE,
    NOT_JUDGED,
    NOT_REPRODUCED,
    REPRODUCED,
    Evidence,
    Table,
    Verdict,
    sentence,
)

from .study import LARGE_METHODS, QUOTED, SMALL_METHODS

WRITTEN = "as_written"
MOSTLY = 50  # percent: a published rate that no run of ours reaches is then beyond chance
CONTRADICTED = [("Za50", "SMA3"), ("Za50", "DMA")]  # Table 5 against section 4.2.3


class Cause(NamedTuple):
    kind: str  # the macro of causes.txt.j2 that words it
    facts: dict[str, Any]


def _values(ev: Evidence, method: str, family: str) -> list[Verdict]:
    keys = [key for key in ev.study.families[family] if key[1] == method]
    return [each for each in ev.values() if each[2:4] in keys and each.verdict != NOT_JUDGED]


def _misses(values: list[Verdict]) -> int:
    return sum(each.verdict == NOT_REPRODUCED for each in values)


def _out_of_reach(ev: Evidence, values: list[Verdict]) -> Iterator[dict[str, Any]]:
    """Cells that the paper mostly solves, and that no run solved under any choices that keep to the text."""
    for each in values:
        family = ev.search.get(ev.study.family(each.problem, each.variant))
        tried = family and family["readings"]["text"]["never"].get(f"{each.problem}/{each.variant}")
        sample = ev(each.problem, each.variant)
        if tried and each.statistic == "success_percent" and float(each.published) >= MOSTLY and not sample.successes:
            gap = sample.best.min() - (ev.cell(each.problem, each.variant).setup.success or 0.0)
            yield {"value": each, "gap": gap, "settings": tried[0], "runs": tried[1] + len(sample)}


def cause_of(ev: Evidence, method: str, family: str) -> Cause:
    views = {reading: ev.under(reading) for reading in (WRITTEN, DEFAULT)}
    values = {reading: _values(view, method, family) for reading, view in views.items()}

    def facts(reading: str) -> dict[str, Any]:
        column, own = views[reading].columns[method, family], values[reading]
        return {
            "column": column,
            "reading": reading,
            "misses": _misses(own),
            "values": len(own),
            "quoted": method in QUOTED,
        }

    for reading, view in views.items():
        if view.columns[method, family].verdict in (REPRODUCED, CLOSE):
            chosen = dict.fromkeys((point, choice) for each in values[reading] for point, choice, _ in each.choices)
            against = [f"{point}={choice}" for point, choice in chosen if choice in ev.study.point[point].contrary]
            return Cause("otherwise" if against else "written", facts(reading) | {"against": against})
    nearest = facts(min(views, key=lambda reading: _misses(values[reading])))
    if method not in QUOTED and (cells := list(_out_of_reach(views[WRITTEN], values[WRITTEN]))):
        return Cause("out_of_reach", nearest | max(cells, key=lambda each: each["gap"]))
    for each in values[DEFAULT]:
        if each[2:4] in CONTRADICTED and each.statistic == "success_percent":
            return Cause("contradicted", nearest | {"value": each})
    return Cause("unexplained", nearest)


def all_causes(ev: Evidence) -> dict[tuple[str, str], Cause]:
    sets = {"small": SMALL_METHODS, "large": LARGE_METHODS}
    return {(method, family): cause_of(ev, method, family) for family, methods in sets.items() for method in methods}


def causes(ev: Evidence) -> Table:
    rows = [
        [method, family, *sentence(ev, "causes.txt.j2", kind, **facts).split(" | ")]
        for (method, family), (kind, facts) in all_causes(ev).items()
    ]
    return Table.of(
        "why each algorithm's numbers do or do not come out",
        ["algorithm", "problems", "finding", "evidence"],
        rows,
        note=sentence(ev, "causes.txt.j2", "note"),
        keys=2,
        runs=[each.runs for reading in ev.study.readings for each in ev.under(reading).values()],
    )
