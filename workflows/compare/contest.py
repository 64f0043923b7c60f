"""All that a comparison finds, before it is put into words, tables and plots."""

from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from functools import cached_property
from itertools import combinations
from typing import NamedTuple

from optrepro.workflows.compare.guest_runs import GuestRuns
from optrepro.workflows.compare.paper_side import Reference, problem_title
from optrepro.workflows.compare.request import Request
from optrepro.workflows.contrasts import across_problems
from optrepro.workflows.contrasts.across_problems import Ranking, Runtimes
from optrepro.workflows.contrasts.pairs import Pair, corrected, pair_of
from optrepro.workflows.contrasts.scoring import GROUPS, GUEST, Algorithm, Rule, Setting
from optrepro.workflows.runs.samples import Sample
from optrepro.workflows.study.cells import DEFAULT

MOST_TITLES = 5


class Score(NamedTuple):
    """A guest's comparisons with one group of the paper's methods."""

    methods: Sequence[str]  # with their marks
    outcomes: Counter[str]


def outcomes_of(pairs: Sequence[Pair]) -> Counter[str]:
    return Counter(each.outcome for each in pairs)


class Contest:
    def __init__(self, request: Request, reference: Reference, results: Sequence[GuestRuns]) -> None:
        """`results` has an item for each guest."""
        self.request = request
        self.study = request.study
        self.version = self.study.version_of(DEFAULT)  # of the paper's methods
        self.reference = reference
        self.results = {guest.name: each for guest, each in zip(request.guests, results, strict=True)}
        self.faults = [f"{name}, {account}" for name, each in self.results.items() for account in each.faults]
        self.rules = {problem: Rule.of(request.cell(problem).setup) for problem in request.problems}
        self.titles = {problem: problem_title(self.study, problem) for problem in request.problems}

        self.guests: dict[str, dict[str, Setting]] = {name: {} for name in self.results}  # by name and problem
        for name, result in self.results.items():
            for problem, runs in result.runs.items():
                setup, sample = self.rules[problem].setup, Sample.of(runs, traced=True)
                self.guests[name][problem] = Setting(Algorithm(name, name, GUEST), name, setup, sample, runs=runs)
        self.pairs = corrected(
            [
                pair_of(problem, self.rules[problem], guest, opponent)
                for by_problem in self.guests.values()
                for problem, guest in by_problem.items()
                for opponent in reference.opponents[problem]
            ]
        )
        self.among_guests = corrected(
            [
                pair_of(problem, self.rules[problem], first[problem], second[problem])
                for first, second in combinations(self.guests.values(), 2)
                for problem in first
                if problem in second
            ]
        )

    def pairs_of(self, guest: str) -> list[Pair]:
        return [each for each in self.pairs if each.guest.label == guest]

    def scores(self, guest: str, problem: str | None = None) -> dict[str, Score]:
        """By the group of methods, on one problem or on all."""
        own = [each for each in self.pairs_of(guest) if problem in (None, each.problem)]
        found = {}
        for group in GROUPS:
            met = [each for each in own if each.opponent.algorithm.is_in(group)]
            found[group] = Score(list(dict.fromkeys(each.opponent.algorithm.shown for each in met)), outcomes_of(met))
        return found

    def met_changed_methods(self, guest: str) -> bool:
        return any(self.reference.methods[each.opponent.algorithm.name].changes for each in self.pairs_of(guest))

    def names_of(self, problems: Collection[str]) -> list[str]:
        """The full names of a few problems, or the short names of many."""
        if len(problems) > MOST_TITLES:
            return list(problems)
        return [self.titles[each] for each in problems]

    def guests_on(self, problem: str, names: Collection[str]) -> list[Setting]:
        return [self.guests[name][problem] for name in names if problem in self.guests[name]]

    def _settings_on(self, problem: str, guests: Collection[str]) -> list[Setting]:
        return [*self.guests_on(problem, guests), *self.reference.opponents[problem]]

    @cached_property
    def guests_by_problems(self) -> dict[tuple[str, ...], list[str]]:
        """Only guests that ran on the same problems can share a ranking or a plot."""
        found: dict[tuple[str, ...], list[str]] = {}
        for guest in self.request.guests:
            found.setdefault(tuple(guest.problems), []).append(guest.name)
        return found

    def runtimes(self, problems: Sequence[str], guests: Collection[str]) -> dict[str, Mapping[Algorithm, Runtimes]]:
        """On those of the problems that have a target."""
        found = {
            each: across_problems.runtimes_on(self.rules[each], self._settings_on(each, guests)) for each in problems
        }
        return {problem: own for problem, own in found.items() if own}

    @cached_property
    def rankings(self) -> list[Ranking]:
        found = []
        for problems, guests in self.guests_by_problems.items():
            standings = {
                each: across_problems.standings_on(self.rules[each], self._settings_on(each, guests))
                for each in problems
            }
            if ranking := across_problems.ranking(standings):
                found.append(ranking)
        return found
