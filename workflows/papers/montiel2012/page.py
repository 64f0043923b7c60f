"""The page of Montiel 2012."""

from optrepro.workflows.papers.montiel2012 import figures, tables
from optrepro.workflows.papers.montiel2012.conclusions import NAMES, TITLES
from optrepro.workflows.papers.montiel2012.declaration import GENERATIONS, OPTIMUM, PAPER_RUNS, STUDY, TOLERANCE
from optrepro.workflows.reports.evidence import Evidence, Page, score
from optrepro.workflows.reports.wording import (
    conclusions_paragraphs,
    leaps_paragraphs,
    leaps_sentence,
    misses_paragraphs,
)
from optrepro.workflows.verdicts.errata import Erratum, Limits, arithmetic_errata
from optrepro.workflows.verdicts.judging import Verdict


def cell_name(problem: str, variant: str) -> str:
    mutation, selection, column = variant.split("_", 2)
    return f"{TITLES[problem]}, {NAMES[f'{mutation}_{selection}']}, {tables.HEADINGS[column]}"


def _value_name(verdict: Verdict) -> str:
    return f"{cell_name(verdict.problem, verdict.variant)}, {tables.LABELS.get(verdict.statistic, verdict.statistic)}"


def findings(ev: Evidence) -> list[str]:
    textbook = ev.under("textbook")
    return [
        f"{score(ev.verdicts())} values reproduce, under choices inferred from those same values."
        f"{leaps_sentence(ev.verdicts())} The main choice is "
        f"that its (μ + λ) mutates the parents too: that gives {tables.plus_score(ev)} values of (μ + λ), and the "
        f"textbook's elitism {tables.plus_score(textbook)}.",
        "The text speaks both ways. Step 5 of section 3.2 mutates the population after the parents are added, but "
        "section 4.1.5 sorts μ + λ individuals and has good parents pass on. So the default is an inference about "
        "what the program did, and both readings are shown.",
        *misses_paragraphs(ev.verdicts(), _value_name),
        *leaps_paragraphs(ev.verdicts(), _value_name),
        *conclusions_paragraphs(ev),
    ]


def _limits(problem: str, variant: str) -> Limits:
    budget = STUDY.cell(problem, variant).setup.budget
    return Limits(PAPER_RUNS, budget, OPTIMUM[problem], OPTIMUM[problem] + TOLERANCE[problem], cut=True)


def errata(ev: Evidence) -> list[Erratum]:
    found = arithmetic_errata(ev.study.name, _limits, cell_name)
    return [
        *found,
        Erratum(
            "Schwefel, n-step (μ, λ), d = 10",
            "Table 4's mean, maximum and deviation are those of 27 runs at 0 and 3 at 118.44, but Table 5 gives 26 "
            "successes.",
        ),
        Erratum(
            "section 4.2",
            f"One run takes {200 * GENERATIONS:,} evaluations. The 7.2e6 stated are {PAPER_RUNS} runs' worth.",
        ),
        Erratum(
            "section 4.2.1",
            "It says that all 30 runs with λ = 200 end on the plateau, but Table 2's minimum is 1.99.",
        ),
        Erratum("Figure 7", "The caption says n-step, for the one-step cell."),
        Erratum(
            "Tables 4 and 5",
            "n-step (μ + λ) with d = 10 has a configuration file but no result. We run it too.",
        ),
        Erratum("appendix B", "The sample file is one-step (μ, λ); the output shown for it is n-step (μ + λ)."),
    ]


PAGE = Page(
    findings,
    tables=tables.TABLES,
    further={"readings": tables.readings},
    pictures=figures.PICTURES,
    fixed=[
        ("Sphere", "box ±10, ε0 1e-4, τ 0.2, τ' 0.1", "stated"),
        ("De Jong", "box ±65536, ε0 0.01, τ 0.15, τ' 0.05", "stated. The usual box is ±65.536."),
        (
            "Schwefel",
            "ε0 0.1; one-step τ 1.25; n-step (μ + λ) τ 1.5, τ' 0.15",
            "stated. The sample file and output of appendix B.",
        ),
        ("Success on Schwefel", "within 10 of 0", "ours. The next local minimum is at 118.4."),
        ('"10e-6" and the like', "1e-6", "inferred. The tables."),
        ("Equal values in selection", "children come before parents", "ours"),
        ("The largest σ", "a million box widths", "ours. A large τ would overflow it."),
    ],
    errata=errata,
)
