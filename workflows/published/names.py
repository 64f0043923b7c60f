"""Matches a table's names of problems and algorithms with those of the runs."""

import re
import unicodedata
from collections.abc import Iterable
from functools import lru_cache

from optrepro.common.validation import InputError
from optrepro.workflows.published.record import some

DIMENSION = re.compile(
    r"(?<![^\W_])(?:(?:d|n|dims?|dimensions?)[ =:_.]*(\d{1,6})"
    r"|(\d{1,6})[ _-]?(?:d|dim|dimensions|dimensional|variables))(?![^\W_])",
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


def split_dimension(label: str) -> tuple[str, int | None]:
    """`F1 (D=30)`, `F1_D30` and `F1 30D` are F1 in 30 variables."""
    found = DIMENSION.search(label)
    if found is None:
        return label, None
    rest = re.sub(r"\(\s*\)", "", label[: found.start()] + label[found.end() :])
    return rest.strip(" ,;:_-"), int(found[1] or found[2])


def with_dimension(problem: str, dimension: int | None) -> str:
    return problem if dimension is None else f"{problem} D={dimension}"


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
        self._dimensions = {name: split_dimension(name)[1] for name in self.problems}
        self._problems_by_key: dict[str, list[str]] = {}
        self._problems_by_part: dict[str, list[str]] = {}
        for name in self.problems:
            bare = split_dimension(name)[0]
            for key in {_problem_key(name), _problem_key(bare)}:
                self._problems_by_key.setdefault(key, []).append(name)
            for key in _part_keys(bare):
                self._problems_by_part.setdefault(key, []).append(name)

    def algorithms_like(self, label: str) -> list[str]:
        return [label] if label in self.algorithms else self._algorithms_by_key.get(key_of(label), [])

    def problems_like(self, label: str) -> list[str]:
        """In any dimension."""
        if label in self._dimensions and self._dimensions[label] is not None:
            return [label]
        for name in (label, split_dimension(label)[0]):
            key = _problem_key(name)
            by_parts = [each for part in sorted(_part_keys(name)) for each in self._problems_by_key.get(part, [])]
            found = self._problems_by_key.get(key) or self._problems_by_part.get(key) or by_parts
            if name and found:
                return list(dict.fromkeys(found))
        return []

    def algorithm(self, label: str) -> str | None:
        """The runs' name for it, or None if it was not run."""
        return _only(label, self.algorithms_like(label))

    def problem(self, label: str, dimension: int | None = None, several_dimensions: bool = False) -> str | None:
        """The runs' name for it, or None if it was not run. The table may have it in `several_dimensions`."""
        fitting = self.problems_like(label)
        if dimension is not None:
            same = [name for name in fitting if self._dimensions[name] == dimension]
            unstated = [name for name in fitting if self._dimensions[name] is None]
            if unstated and not same and several_dimensions:
                raise InputError(
                    f"the table has {unstated[0]} in several dimensions, and the runs do not say theirs; "
                    f"name it as in {with_dimension(unstated[0], dimension)!r}, or give the runs a column `dimension`"
                )
            fitting = same or unstated
        return label if label in fitting else _only(label, fitting)
