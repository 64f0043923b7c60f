"""The tables that every paper's page has."""

from collections.abc import Callable, Iterable, Sequence

from optrepro.workflows.declaration import DEFAULT
from optrepro.workflows.reports.evidence import Evidence, Guest, Page, judged
from optrepro.workflows.reports.table import ABSENT, FLAGS, MARKS, Table, with_interval
from optrepro.workflows.verdicts.judging import CONCLUSIONS, Verdict


def _result_columns(ev: Evidence, verdict: Verdict) -> list[str]:
    """Ours with its interval, and the verdict in words."""
    ev.used.append(verdict.runs)
    ours = with_interval(verdict.ours)
    return [ours, f"{MARKS[verdict.verdict]} {verdict.verdict}{judged(verdict).flags}"]


def claims_table(
    ev: Evidence,
    title: str,
    caption: str,
    headers: Sequence[str],
    described: Iterable[tuple[Verdict, Sequence[str]]],
    guest_entry: Callable[[Guest, str, str], str],
) -> Table:
    """For values that a paper gives in its text: a row for each, which begins with its description."""
    return Table.of(
        title,
        f"{caption} {FLAGS}",
        [*headers, "published", "ours [99% interval]", "verdict", *(guest.name for guest in ev.guests)],
        [
            [*description, each.published, *_result_columns(ev, each)]
            + [guest_entry(guest, each.problem, each.statistic) for guest in ev.guests]
            for each, description in described
        ],
    )


def conclusions(ev: Evidence) -> Table:
    rows = [
        [each.published, each.statistic + (f". {each.note}" if each.note else ""), *_result_columns(ev, each)]
        for each in ev.verdicts(CONCLUSIONS)
    ]
    return Table.of(
        "The conclusions, tested",
        "Claims are in our words. A claimed difference is reproduced when our 99% confidence interval lies wholly "
        "on its side, and close when only the estimate does. † rests on a choice inferred from the published "
        "numbers.",
        ["claim", "what we measure", "ours [99% interval]", "verdict"],
        rows,
    )


def reading(ev: Evidence, page: Page) -> Table:
    others = [name for name in ev.study.readings if name != DEFAULT]
    rows = []
    for point in ev.study.points:
        rest = "; ".join(
            f"{name}: {meaning}" if name != meaning else name for name, meaning in list(point.choices.items())[1:]
        )
        chosen = [ev.study.readings[name].get(point.name, "the same") for name in others]
        rows.append(
            [
                f"{point.question} ({point.name})",
                point.choices[point.default],
                f"{point.basis}. {point.reason}",
                rest,
                *chosen,
            ]
        )
    rows += [[*row, *[ABSENT] * (1 + len(others))] for row in page.fixed]
    return Table.of(
        "The reading",
        "Our choice at each point that the paper leaves open. Its basis is stated (in the paper), standard, ours, "
        "or inferred (from the published results). To try another: optrepro run ... --set POINT=CHOICE.",
        ["point", "default", "basis", "other choices", *(f"reading {name}" for name in others)],
        rows,
    )


def errata(ev: Evidence, page: Page) -> Table:
    return Table.of(
        "Errata",
        "Worked out on what the paper prints, allowing for its digits.",
        ["where", "what"],
        page.errata(ev) if page.errata else [],
    )
