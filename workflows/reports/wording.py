"""Sentences that several pages fill in from their verdicts."""

from collections.abc import Callable, Iterable, Sequence

from optrepro.workflows.reports.evidence import Evidence, score
from optrepro.workflows.reports.markdown import escape
from optrepro.workflows.reports.table import with_interval
from optrepro.workflows.verdicts.judging import CONCLUSIONS, Verdict
from optrepro.workflows.verdicts.rules import CLOSE, NOT_REPRODUCED


def bullets(opening: str, lines: Iterable[str]) -> list[str]:
    """The opening and a list; nothing if there are no lines."""
    listed = "\n".join(f"- {line}" for line in lines)
    return [opening, listed] if listed else []


def misses_paragraphs(verdicts: Iterable[Verdict], name: Callable[[Verdict], str]) -> list[str]:
    return bullets(
        "Our 99% interval misses these, allowing for their digits or their words:",
        (
            escape(f"{name(each)}: published {each.published}, ours {with_interval(each.ours)}")
            + f", **{each.verdict}**"
            for each in verdicts
            if each.verdict in (CLOSE, NOT_REPRODUCED)
        ),
    )


def conclusions_paragraphs(ev: Evidence) -> list[str]:
    tested = ev.verdicts(CONCLUSIONS)
    opening = f"Of its conclusions in words, {score(tested)} reproduce."
    missed = (
        f"{escape(each.published)}: **{each.verdict}**" for each in tested if each.verdict in (CLOSE, NOT_REPRODUCED)
    )
    return bullets(f"{opening} The others:", missed) or [opening]


def listed(names: Sequence[str]) -> str:
    return " and ".join(filter(None, [", ".join(names[:-1]), *names[-1:]])) or "none"
