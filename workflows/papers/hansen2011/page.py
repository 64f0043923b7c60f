"""The page of Hansen 2011."""

from optrepro.workflows.papers.hansen2011 import figures, tables
from optrepro.workflows.papers.hansen2011.conclusions import handling_gains
from optrepro.workflows.papers.hansen2011.declaration import HARD, ROTATED, ROTATIONS, N
from optrepro.workflows.papers.hansen2011.judge import PRINTED_BOUND
from optrepro.workflows.reports.evidence import Evidence, Page, score
from optrepro.workflows.reports.wording import beside_ours, bullets, conclusions_paragraphs, misses_paragraphs
from optrepro.workflows.verdicts.errata import Erratum
from optrepro.workflows.verdicts.judging import Verdict
from optrepro.workflows.verdicts.published import claimed_range
from optrepro.workflows.verdicts.rules import REPRODUCED


def _claim_name(verdict: Verdict) -> str:
    cell = f"{tables.problem_name(verdict.problem)}; {tables.variant_name(verdict.variant)}"
    return f"{cell}; {tables.MEASURES[verdict.statistic]}"


def findings(ev: Evidence) -> list[str]:
    plain, handled = (ev.sample(HARD[1], f"{kind}_lambda10").percent for kind in ("plain", "handling"))
    rate = ev.verdict("text", ROTATED, "plain_lambda500", "success_percent")
    fixed = [ev.sample(ROTATED, f"plain_lambda500_rotation_{k}").percent for k in ROTATIONS]
    helped = [str(size) for size, (gain, p) in handling_gains(ev.sample).items() if gain > 0 and p < 0.01]
    small = ev.verdict("text", HARD[1], "plain_lambda100_small_sigma0", "success_percent")
    narrow = [
        beside_ours(each, _claim_name)
        for each in ev.verdicts()
        if each.verdict == REPRODUCED
        and each is not small
        and not (span := claimed_range(each.published))[0] <= each.regenerated <= span[1]
    ]
    return [
        f"{score(ev.verdicts())} claims reproduce. On the hardest axis-parallel case the integer handling takes the "
        f"success rate from {plain:.1f}% to {handled:.1f}% (published: from below 1% to 100%). A small initial step "
        f"size takes that of λ = 100 from {ev.sample(HARD[1], 'plain_lambda100').percent:.0f}% to "
        f"{small.regenerated:.0f}% (published: "
        f'"much smaller"; {small.verdict}). On the rotated problem, λ = 500 succeeds in '
        f"{rate.regenerated:.0f}% of runs (published: {rate.published}%).",
        *bullets(
            "These claims reproduce only narrowly. Our estimate misses their range, and only our interval meets it:",
            narrow,
        ),
        *misses_paragraphs(ev.verdicts(), _claim_name),
        f"The rotated result depends on the one matrix that the author used, which is unknown: over {len(fixed)} "
        f"fixed rotations, the rate at λ = 500 runs from {min(fixed):.0f}% to {max(fixed):.0f}%. The handling "
        "raises the rotated success rate significantly at "
        + (f"λ = {', '.join(helped)}." if helped else "none of the population sizes that we ran."),
        *conclusions_paragraphs(ev),
    ]


def errata(ev: Evidence) -> list[Erratum]:
    return [
        Erratum(
            "section 4",
            f"The bound (1/n)^(1/n) equals {PRINTED_BOUND:.2f} for n = {N}, and so says nothing. (1/n)^n or the "
            "like was probably meant.",
        ),
        Erratum(
            "section 4 and Figure 2",
            'The same rate is "below 3%" in the text and "about 3%" in the caption. Both are judged.',
        ),
        Erratum("section 2", "The threshold of h_σ has the exponent 2(t + 1), but the iteration is called k."),
    ]


PAGE = Page(
    findings,
    tables={"claims": tables.claims},
    further={"step_sizes": tables.step_sizes, "populations": tables.populations},
    pictures=figures.PICTURES,
    fixed=[
        ("The default population", "λ = 10 = 4 + floor(3 ln n)", "standard"),
        ("Success", "a value of 1e-10 or less", "stated. The value named in section 4."),
        ("The budget", "100,000 evaluations; 200,000 for λ ≥ 100", "ours"),
        (
            "Other stops",
            "the condition of C above 1e14; without handling, the best value standing still",
            "standard",
        ),
        ("The box", "none", "ours"),
    ],
    errata=errata,
)
