"""The page of a comparison: the paper's tables with one more column, the tests and the plot."""

from collections import Counter
from collections.abc import Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import NamedTuple

from optrepro import reference
from optrepro.workflows import papers
from optrepro.workflows.compare import convergence
from optrepro.workflows.compare.contrasts import Pair, pairs, pairs_table
from optrepro.workflows.compare.request import FAULT, Request
from optrepro.workflows.papers import short_name
from optrepro.workflows.reports.catalogue import provenance_text
from optrepro.workflows.reports.drawing import render
from optrepro.workflows.reports.evidence import Evidence, Guest
from optrepro.workflows.reports.markdown import escape
from optrepro.workflows.reports.pages import captioned, document, page_of, table_files, table_section
from optrepro.workflows.reports.publishing import write_folder
from optrepro.workflows.reports.table import ABSENT, Table, number
from optrepro.workflows.reports.wording import bullets
from optrepro.workflows.runs.record import Run
from optrepro.workflows.runs.versions import environment
from optrepro.workflows.statistics import intervals
from optrepro.workflows.statistics.samples import Sample, Statistics
from optrepro.workflows.verdicts.judging import load_verdicts

Runs = Mapping[str, Sequence[Run]]  # by problem


class Comparison(NamedTuple):
    """What `compare` returns."""

    page: Path
    findings: list[str]  # a sentence for each optimiser
    faults: list[str]  # an account of each problem on which one misbehaved


def faults_in(runs: Runs) -> list[str]:
    accounts = []
    for problem, each in runs.items():
        faulty = [k for k, run in enumerate(each) if run.stop.startswith(FAULT)]
        if faulty:
            first = each[faulty[0]].stop.removeprefix(FAULT)
            accounts.append(f"{problem}: {len(faulty)} of {len(each)} runs went wrong. In run {faulty[0] + 1} {first}")
    return accounts


def _finding(name: str, found: Sequence[Pair]) -> str:
    counts = Counter(each.outcome for each in found if each.guest == name)
    return (
        f"Of {counts.total()} comparisons with the paper's methods, {name} is better in {counts['better']} and "
        f"worse in {counts['worse']}; {counts['undecided']} are undecided."
    )


def _results(budgets: Mapping[str, int], ev: Evidence) -> Table:
    rows = []
    for guest in ev.guests:
        for name, sample in guest.samples.items():
            successes = sample.summary()["successes"]
            median = intervals.predict_one(sample.best)[0].estimate
            figures = (
                len(sample),
                budgets[name],
                ABSENT if successes is None else successes,
                number(median, 6) or ABSENT,
            )
            rows.append([guest.name, name, *map(str, figures), f"{sample.evaluations.mean():.0f}"])
    return Table.of(
        "The runs",
        "A run's result is the best feasible value that it evaluated; for two objectives, its share of the true "
        "hypervolume.",
        ["optimiser", "problem", "runs", "budget", "successes", "median result", "mean evaluations"],
        rows,
    )


def publish(request: Request, runs: Sequence[Runs], folder: Path) -> Comparison:
    """`runs` has an item for each entrant. The paper's side comes from the shipped reference."""
    study, stored = papers.paper(request.paper), Statistics.load(reference.statistics(request.paper))
    names = [entrant.name for entrant in request.entrants]
    guests = [
        Guest(name, {key: Sample.of(each, traced=True) for key, each in own.items()})
        for name, own in zip(names, runs, strict=True)
    ]
    ev = Evidence(study, stored, load_verdicts(reference.verdicts(study.name)), guests=guests)
    setups = {name: cell.setup for entrant in request.entrants for name, cell in request.cells(entrant).items()}
    found = pairs(ev, setups)
    findings = [_finding(name, found) for name in names]
    faults = [f"{name}, {account}" for name, own in zip(names, runs, strict=True) for account in faults_in(own)]

    sizes = " or ".join(map(str, sorted({len(sample) for guest in guests for sample in guest.samples.values()})))
    note = f" {', '.join(names)}: {sizes} runs a problem, master seed {request.seed}."
    makers = {"runs": partial(_results, {name: setup.budget for name, setup in setups.items()})}
    tables = {
        name: captioned(ev, make)
        for name, make in (makers | dict(page_of(study).tables) | {"tests": partial(pairs_table, found)}).items()
    }
    tables = {name: table._replace(caption=table.caption + note) for name, table in tables.items()}
    paragraphs = [
        f"# {escape(', '.join(names))} under the protocol of {short_name(study.name)}",
        *map(escape, findings),
        *bullets("**Some runs went wrong.** They count with what they had reached by then.", map(escape, faults)),
        "## Convergence",
        "![Convergence](convergence.png)",
        convergence.CAPTION,
        "## Tables",
        *(text for name, table in tables.items() for text in table_section(name, table)),
        "## Provenance",
        f"The paper's methods: {provenance_text(stored.seed, stored.provenance)} These runs: "
        f"{'; '.join(environment().values())}.",
    ]
    picture = render(partial(convergence.draw, ev, setups, found), ["png"])["png"]
    write_folder(
        folder,
        {**table_files(tables, "compare"), "convergence.png": picture, "README.md": document(paragraphs)},
    )
    return Comparison(folder / "README.md", findings, faults)
