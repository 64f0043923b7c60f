"""All that a comparison finds, before it is put into words, tables and plots."""

from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from functools import cached_property
from typing import NamedTuple

from optrepro.workflows.compare import across_problems, contrasts
from optrepro.workflows.compare.across_problems import GUEST, Entrant, Ranking, Result, Runtimes
from optrepro.workflows.compare.contrasts import Pair
from optrepro.workflows.compare.guest_runs import Results
from optrepro.workflows.compare.paper_side import GROUPS, Reference, problem_title
from optrepro.workflows.compare.request import Request
from optrepro.workflows.compare.scoring import Rule
from optrepro.workflows.runs.samples import Sample

MOST_TITLES = 5


class Score(NamedTuple):
    """A guest's comparisons with one group of the paper's methods."""

    methods: Sequence[str]  # with their marks
    outcomes: Counter[str]


def outcomes_of(pairs: Sequence[Pair]) -> Counter[str]:
    return Counter(each.outcome for each in pairs)


class Contest:
    def __init__(self, request: Request, reference: Reference, results: Sequence[Results]) -> None:
        """`results` has an item for each guest."""
        self.request = request
        self.study = request.study
        self.reference = reference
        self.results = {guest.name: each for guest, each in zip(request.guests, results, strict=True)}
        self.rules = {problem: Rule.of(request.cell(problem).setup) for problem in request.problems}
        self.titles = {problem: problem_title(self.study, problem) for problem in request.problems}
        runs = {name: each.runs for name, each in self.results.items()}
        self.samples = {
            name: {problem: Sample.of(own, traced=True) for problem, own in by_problem.items()}
            for name, by_problem in runs.items()
        }
        self.pairs = contrasts.with_paper(reference.opponents, self.rules, runs)
        self.among_guests = contrasts.with_each_other(self.rules, runs)
        self.signed_ranks = across_problems.signed_rank_tests(self.pairs)

    def scores(self, guest: str, problem: str | None = None) -> dict[str, Score]:
        """By the group of methods, on one problem or on all."""
        own = [each for each in self.pairs if each.guest == guest and problem in (None, each.problem)]
        found = {}
        for group in GROUPS:
            met = [each for each in own if each.opponent and group in each.opponent.groups]
            methods = dict.fromkeys(each.opponent.method.shown for each in met if each.opponent)
            found[group] = Score(list(methods), outcomes_of(met))
        return found

    def names_of(self, problems: Collection[str]) -> list[str]:
        """The full names of a few problems, or the short names of many."""
        if len(problems) > MOST_TITLES:
            return list(problems)
        return [self.titles[each] for each in problems]

    def _results_on(self, problem: str, guests: Sequence[str]) -> list[Result]:
        setup = self.rules[problem].setup
        ran = [name for name in guests if problem in self.samples[name]]
        return [
            *(Result(Entrant(name, name, GUEST), setup, self.samples[name][problem]) for name in ran),
            *(Result(Entrant.of(each), each.cell.setup, each.sample) for each in self.reference.opponents[problem]),
        ]

    @cached_property
    def guests_by_problems(self) -> dict[tuple[str, ...], list[str]]:
        """Only guests that ran on the same problems can share a ranking or a plot."""
        found: dict[tuple[str, ...], list[str]] = {}
        for guest in self.request.guests:
            found.setdefault(tuple(guest.problems), []).append(guest.name)
        return found

    def runtimes(self, problems: Sequence[str], guests: Sequence[str]) -> dict[str, Mapping[Entrant, Runtimes]]:
        """On those of the problems that have a target."""
        found = {
            each: across_problems.runtimes_on(self.rules[each], self._results_on(each, guests)) for each in problems
        }
        return {problem: own for problem, own in found.items() if own}

    @cached_property
    def rankings(self) -> list[Ranking]:
        found = []
        for problems, guests in self.guests_by_problems.items():
            standings = {
                each: across_problems.standings_on(self.rules[each], self._results_on(each, guests))
                for each in problems
            }
            if ranking := across_problems.ranking(standings):
                found.append(ranking)
        return found
