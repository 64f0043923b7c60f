"""Sentences that several pages fill in from their verdicts."""

from collections.abc import Callable, Iterable, Sequence

from optrepro.workflows.reports.evidence import Evidence, score
from optrepro.workflows.reports.markdown import escape
from optrepro.workflows.reports.table import with_interval
from optrepro.workflows.verdicts.judging import CONCLUSIONS, Verdict
from optrepro.workflows.verdicts.rules import BY_A_LEAP, CLOSE, NOT_REPRODUCED, REPRODUCED


def bullets(opening: str, lines: Iterable[str]) -> list[str]:
    """The opening and a list; nothing if there are no lines."""
    listed = "\n".join(f"- {line}" for line in lines)
    return [opening, listed] if listed else []


def beside_ours(verdict: Verdict, name: Callable[[Verdict], str]) -> str:
    return escape(f"{name(verdict)}: published {verdict.published}, ours {with_interval(verdict.ours)}")


def misses_paragraphs(verdicts: Iterable[Verdict], name: Callable[[Verdict], str]) -> list[str]:
    missed = (each for each in verdicts if each.verdict in (CLOSE, NOT_REPRODUCED))
    return bullets(
        "Our 99% interval misses these, allowing for their digits or their words:",
        (f"{beside_ours(each, name)}, **{each.verdict}**" for each in missed),
    )


def by_a_leap(verdicts: Iterable[Verdict]) -> list[Verdict]:
    return [each for each in verdicts if each.verdict == REPRODUCED and BY_A_LEAP in each.note]


def leaps_sentence(verdicts: Iterable[Verdict]) -> str:
    """For a headline, after the count of those reproduced."""
    found = len(by_a_leap(verdicts))
    return f" Of those, {found} agree only if a rare run ended as none of ours did." if found else ""


def leaps_paragraphs(verdicts: Iterable[Verdict], name: Callable[[Verdict], str]) -> list[str]:
    return bullets(
        "These count as reproduced only because our runs are too few to rule out a kind of outcome that none of "
        "them had. They are not refuted, but neither are they confirmed:",
        (beside_ours(each, name) for each in by_a_leap(verdicts)),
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
