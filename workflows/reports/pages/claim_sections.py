"""A paper's claims, and how they fare, as sections of a page."""

import re
from collections.abc import Mapping, Sequence

from optrepro.workflows.reports.page import Heading, Section
from optrepro.workflows.reports.pages.catalogue import Catalogue
from optrepro.workflows.reports.pages.main_claims import MainVerdict, Outcome, combined
from optrepro.workflows.reports.pages.templating import grouped
from optrepro.workflows.reports.tables.markdown import escape, grid
from optrepro.workflows.reports.tables.methods import Method, methods_of, with_marks
from optrepro.workflows.reports.tables.numbers import ABSENT, capitalised, number
from optrepro.workflows.reports.tables.views import ours_text
from optrepro.workflows.study.declaration import Study
from optrepro.workflows.verdicts.record import CONCLUSIONS, INCONCLUSIVE, NOT_JUDGED, VERDICTS, Verdict


def outcome_text(outcome: Outcome | None) -> str:
    if outcome is None:
        return ABSENT
    return f"**{outcome.verdict}** ({outcome.detail})" if outcome.detail else f"**{outcome.verdict}**"


def main_table(main: Sequence[MainVerdict]) -> str:
    if not main:
        return ""
    labels = list(main[0].outcomes)
    headers = ["The paper's main claims", *(map(capitalised, labels) if len(labels) > 1 else ["Verdict"])]
    return grid(headers, [[escape(each.says), *map(outcome_text, each.outcomes.values())] for each in main])


def _estimate(test: Verdict, methods: Mapping[str, Method]) -> str:
    text = re.sub("^-", "−", ours_text(test))
    if test.case:
        text += f" for {with_marks(test.case, methods)}"
    if test.contradicted:
        text += f", where its own tables give {re.sub('^-', '−', number(test.own))}"
    return text


def _claim(says: str, tests: Sequence[Verdict], methods: Mapping[str, Method]) -> str:
    """Its verdict, and an item for each group of its tests that share a verdict and, if undecided, a reason."""
    groups: dict[tuple[str, str], list[str]] = {}
    for test in sorted(tests, key=lambda each: VERDICTS.index(each.verdict)):
        reason = f" {capitalised(test.reason)}." if test.verdict in (INCONCLUSIVE, NOT_JUDGED) else ""
        groups.setdefault((test.verdict, reason), []).append(_estimate(test, methods))
    findings = [(verdict, escape(f"{'; '.join(found)}.{reason}")) for (verdict, reason), found in groups.items()]
    verdict = combined([each.verdict for each in tests])
    opening = f"{escape(says)}: **{verdict}**. {escape(capitalised(tests[0].statistic))}:"
    if len(findings) == 1:
        return f"- {opening} {findings[0][1]}"
    return "\n".join([f"- {opening}", *(f"  - *{capitalised(word)}:* {text}" for word, text in findings)])


def each_claim(study: Study, catalogue: Catalogue, reading: str) -> list[Section]:
    tests = [each for each in catalogue.judgement.verdicts if each.table == CONCLUSIONS and each.reading == reading]
    if not tests:
        return []
    methods = methods_of(study, reading)
    items = "\n\n".join(_claim(says, own, methods) for says, own in grouped(tests, "says").items())
    version = f", with the methods {study.version_of(reading)}" if reading in study.versions.values() else ""
    return [Heading(f"Each claim{version if len(study.readings) > 1 else ''}"), items]


def unjudged_claims(catalogue: Catalogue) -> list[Section]:
    rows = [[escape(says), escape(why)] for says, why in catalogue.unjudged]
    return [Heading("Claims that we do not judge"), grid(["The paper says", "Why not"], rows)] if rows else []
