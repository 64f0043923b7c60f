"""The spellings of the names of problems and algorithms."""

import re
import unicodedata
from collections.abc import Iterable
from functools import lru_cache
from itertools import zip_longest

from optrepro.common.validation import InputError
from optrepro.workflows.published.record import Context, some

DIMENSION = re.compile(
    r"(?<![^\W_])(?:(?:d|n|dims?|dimensions?)[ =:_.]*(\d{1,6})"
    r"|(\d{1,6})[ _-]?(?:d|dim|dimensions|dimensional|variables)(?! ?= ?\d))(?![^\W_])",
    re.IGNORECASE,
)
OBJECTIVES = re.compile(r"(?<![^\W_])(?:m ?= ?(\d{1,3})|(\d{1,3})[ -]objectives?)(?![^\W_])", re.IGNORECASE)
# Names that only test problems have.
USUAL_PROBLEM = re.compile(
    r"(?:(?:f|fn|fun|func|function|cf|tf|zdt|dtlz|wfg|uf|maf)[ _.]?\d+|"
    r"sphere|rastrigin|rosenbrock|ackley|griewank|schwefel)"
    r"(?:[ _:.,(']+(?!f_?\d)[^\W\d].*| [\d.]+)?",
    re.IGNORECASE,
)
NUMBERED = re.compile(r"((?:f|fn|func|function)?[ _.]?\d+)[ _:.,(-]+([^\W\d].*)|(.+?)[ ,]*\((f_?\d+)\)", re.IGNORECASE)


@lru_cache(maxsize=4096)
def key_of(name: str) -> str:
    """What all spellings of a name share: F1, f_1 and F01 have one key, but DE and DE+ have two."""
    text = unicodedata.normalize("NFKC", name).casefold()
    text = re.sub(r"\[[\d, -]+\]|\((ours|proposed|x)\)|['\u2019]s\b|(?<=\d)\.0+$", "", text)
    parts = re.findall(r"\d+|[^\W\d_]+|\+", text)
    key = "".join(f"<{part.lstrip('0')}>" if part.isdigit() else part for part in parts)
    return re.sub(r"^(?:fn|func|function|problem)(?=<)", "f", key).removesuffix("function") or key or name


def _split(pattern: re.Pattern[str], label: str) -> tuple[str, int | None]:
    found = pattern.search(label)
    if found is None:
        return label, None
    rest = re.sub(r"\([\s,;]*\)", "", label[: found.start()] + label[found.end() :])
    return rest.strip(" ,;:_-"), int(found[1] or found[2])


def split_dimension(label: str) -> tuple[str, int | None]:
    """`F1 (D=30)`, `F1_D30` and `F1 30D` are F1 in 30 variables."""
    return _split(DIMENSION, label)


def split_objectives(label: str) -> tuple[str, int | None]:
    return _split(OBJECTIVES, label)


@lru_cache(maxsize=4096)
def split_sizes(label: str) -> tuple[str, int | None, int | None]:
    """The problem's bare name, its dimension and its number of objectives."""
    rest, objectives = split_objectives(label)
    return *split_dimension(rest), objectives


def with_dimension(problem: str, dimension: int | None, objectives: int | None = None) -> str:
    name = problem if objectives is None else f"{problem} M={objectives}"
    return name if dimension is None else f"{name} D={dimension}"


def _problem_key(name: str) -> str:
    return re.sub(r"^f(?=<\d*>$)", "", key_of(name))  # F1 is problem 1


def _part_keys(name: str) -> set[str]:
    """`F1 (Sphere)` is also known by either part."""
    parts = NUMBERED.fullmatch(name)
    return {_problem_key(part) for part in parts.groups() if part} if parts else set()


def _only(label: str, fitting: list[str]) -> str | None:
    if len(fitting) > 1:
        raise InputError(f"{label!r} may be any of {some(fitting)} in the runs; spell it as one of them")
    return fitting[0] if fitting else None


class Names:
    """The problems and algorithms that were run."""

    def __init__(self, cells: Iterable[tuple[str, str]]) -> None:
        self.cells = dict.fromkeys(cells)
        self.problems = list(dict.fromkeys(problem for problem, _ in self.cells))
        self.algorithms = list(dict.fromkeys(algorithm for _, algorithm in self.cells))
        self._algorithms_by_key: dict[str, list[str]] = {}
        for name in filter(None, self.algorithms):
            self._algorithms_by_key.setdefault(key_of(name), []).append(name)
        self._problems_by_key: dict[str, list[str]] = {}
        self._problems_by_part: dict[str, list[str]] = {}
        for name in self.problems:
            bare = split_sizes(name)[0]
            for key in {_problem_key(name), _problem_key(bare)}:
                self._problems_by_key.setdefault(key, []).append(name)
            for key in _part_keys(bare):
                self._problems_by_part.setdefault(key, []).append(name)

    @classmethod
    def of(cls, context: Context) -> "Names":
        """For the names alone, whichever of them were run together."""
        return cls(zip_longest(context.problems, context.algorithms, fillvalue=""))

    def is_problem(self, label: str) -> bool:
        """Whether it is one of the runs' problems, or has the look of a test problem."""
        return bool(self.problems_like(label) or (USUAL_PROBLEM.fullmatch(label) and not self.algorithms_like(label)))

    def algorithms_like(self, label: str) -> list[str]:
        return [label] if label and label in self.algorithms else self._algorithms_by_key.get(key_of(label), [])

    def problems_like(self, label: str) -> list[str]:
        """In any dimension."""
        bare = split_sizes(label)[0]
        if bare != label and (spelt_alike := self._problems_by_key.get(_problem_key(label))):
            return spelt_alike
        for name in (bare, label):
            key = _problem_key(name)
            by_parts = [each for part in sorted(_part_keys(name)) for each in self._problems_by_key.get(part, [])]
            found = self._problems_by_key.get(key) or self._problems_by_part.get(key) or by_parts
            if name and found:
                return list(dict.fromkeys(found))
        return []

    def algorithm(self, label: str) -> str | None:
        """The runs' name for it, or None if it was not run."""
        return _only(label, self.algorithms_like(label))

    def problem(self, label: str) -> str | None:
        """The runs' name for it, or None if it was not run. Either side may leave out the dimension."""
        fitting = self.problems_like(label)
        if label in fitting:
            return label
        bare, *sizes = split_sizes(label)
        for place, size in enumerate(sizes, 1):
            if size is not None:
                same = [name for name in fitting if split_sizes(name)[place] == size]
                fitting = same or [name for name in fitting if split_sizes(name)[place] is None]
        return bare if bare in fitting else _only(label, fitting)
