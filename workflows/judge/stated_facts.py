"""What the user says of the paper's experiment: for all its problems, or for each."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from optrepro.common.validation import InputError, flag, real
from optrepro.workflows.published.markup import cleaned
from optrepro.workflows.published.names import Names
from optrepro.workflows.published.record import some
from optrepro.workflows.verdicts.facts import Facts

ALL = "*"  # stands for the problems that are not named


def _levels(name: str, given: Any) -> dict[str, float]:
    if given is None:
        return {}
    by_problem = given if isinstance(given, Mapping) else {ALL: given}
    return {cleaned(str(problem)): real(name, level) for problem, level in by_problem.items()}


def _by_problem(name: str, levels: Mapping[str, float], problems: Sequence[str]) -> dict[str, float]:
    """The levels that are given for single problems, under the table's names for those."""
    names = Names((problem, "") for problem in problems)
    found: dict[str, float] = {}
    for typed, level in levels.items():
        if typed != ALL:
            meant = names.problems_like(typed)
            if not meant:
                raise InputError(f"{name} names the problem {typed}, but the table has {some(problems, 12)}")
            found |= dict.fromkeys(meant, level)
    return found


def _levels_text(levels: Mapping[str, float]) -> str:
    parts = [f"{level:.10g} on {problem}" for problem, level in levels.items() if problem != ALL]
    if ALL in levels:
        parts.append(f"{levels[ALL]:.10g}{' on the other problems' if parts else ''}")
    return ", ".join(parts)


def _check(facts: Facts, place: str) -> None:
    if facts.floor and facts.optimum is None:
        raise InputError(f"--floor is a distance from the optimum, so it needs --optimum{place}; for errors that is 0")
    if facts.optimum is not None and facts.success is not None:
        if facts.success > facts.optimum if facts.maximised else facts.success < facts.optimum:
            raise InputError(
                f"--success {facts.success:g} is better than --optimum {facts.optimum:g}{place}; "
                "it is a value, not a distance"
            )


class StatedFacts(NamedTuple):
    optima: Mapping[str, float]  # by problem, as the user names it, or by ALL
    maximised: bool
    successes: Mapping[str, float]
    floor: float

    @classmethod
    def checked(cls, optimum: Any, maximise: bool, success: Any, floor: float) -> "StatedFacts":
        stated = cls(
            _levels("--optimum", optimum),
            flag("maximise", maximise),
            _levels("--success", success),
            real("--floor", floor, 0),
        )
        if set(stated.optima) <= {ALL}:
            _check(Facts(stated.optima.get(ALL), stated.maximised, stated.successes.get(ALL), stated.floor), "")
        return stated

    def of_problems(self, problems: Sequence[str]) -> dict[str, Facts]:
        problems = list(dict.fromkeys(problems))
        optima = _by_problem("--optimum", self.optima, problems)
        successes = _by_problem("--success", self.successes, problems)
        found = {}
        for problem in problems:
            optimum = optima.get(problem, self.optima.get(ALL))
            if optimum != self.optima.get(ALL, optimum) and ALL in self.successes and problem not in successes:
                raise InputError(f"{problem} has an optimum of its own, so it needs its own --success {problem}=X too")
            success = successes.get(problem, self.successes.get(ALL))
            found[problem] = Facts(optimum, self.maximised, success, self.floor)
            _check(found[problem], f" on {problem}")
        return found

    def sentences(self) -> list[str]:
        sense = "maximised" if self.maximised else "minimised"
        found = [f"Results are {sense}, and the optimum is {_levels_text(self.optima) or 'not given'}."]
        if self.successes:
            found.append(f"A result as good as {_levels_text(self.successes)} is a success.")
        if self.floor:
            found.append(f"A result within {self.floor:g} of the optimum may be printed as the optimum.")
        return found
