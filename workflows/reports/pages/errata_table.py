"""The table of a paper's errata."""

from optrepro.workflows.reports.pages.evidence import Evidence
from optrepro.workflows.reports.tables.numbers import number
from optrepro.workflows.reports.tables.table import Table
from optrepro.workflows.verdicts.errata import Erratum, Limits, arithmetic_errata, before_repair, errata_in
from optrepro.workflows.verdicts.judging import judge_value, values_of
from optrepro.workflows.verdicts.record import Verdict

CHECKED = (
    "The statistics printed for each experiment were checked against each other, allowing for their digits, and "
    "against the optimum and the budget where those are known."
)
NOT_CHECKED = "The paper gives no number of runs, so its numbers were not checked against each other."
NOTICED = "Entries on its text were noticed as we read it, and the list may not be complete."


def _paragraphs(text: str) -> list[Erratum]:
    """Each paragraph of the text is `where | what`."""
    found = []
    for paragraph in text.split("\n\n"):
        where, _, what = " ".join(paragraph.split()).partition(" | ")
        if where:
            found.append(Erratum(where, what))
    return found


def _contradiction(claim: Verdict) -> Erratum:
    what = f"They give {number(claim.own)} for this measure: {claim.statistic}."
    return Erratum(f'the claim "{claim.published}"', f"The paper's own tables do not bear it out. {what}")


def errata_table(ev: Evidence, written: str) -> Table:
    """Impossible numbers, claims that the paper's own tables contradict, and those `written` in its template."""
    study = ev.study

    def usual_limits(problem: str, variant: str) -> Limits | None:
        if study.paper_runs is None or (problem, variant) not in study.keys:
            return None
        return Limits(study.paper_runs, ev.cell(problem, variant).setup.budget)

    limits = study.home.part("claims", "limits", usual_limits)
    name = study.home.part("claims", "cell_name", "{}, {}".format)
    verdicts = [each for each in ev.judgement.verdicts if each.reading == ev.reading]
    verdicts += [judge_value(value, ev, study.name, ev.reading)[0] for value in values_of(ev, before_repair(ev.rows))]
    rows = [
        *errata_in(verdicts, name),
        *arithmetic_errata(ev.rows, limits, name),
        *(_contradiction(claim) for claim in ev.claims.values() if claim.contradicted),
        *_paragraphs(written),
    ]
    note = NOT_CHECKED if study.paper_runs is None else CHECKED
    if written:
        note += f" {NOTICED}"
    return Table.of("errata", ["where", "what"], list(dict.fromkeys(rows)), note=note)
