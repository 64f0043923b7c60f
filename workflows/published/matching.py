"""Gives a table's values the names that the runs have. A value of something that was not run keeps its own."""

import difflib
import re
from collections import Counter
from collections.abc import Callable, Collection, Iterable, Sequence

from optrepro.common.validation import InputError, letters, nearest
from optrepro.workflows.published.names import Names, key_of, split_sizes, with_dimension
from optrepro.workflows.published.record import LEVELS, UNNAMED, UNNAMED_PROBLEM, Context, Faults, Published, Row, some

STARS = re.compile("[*'\N{PRIME}†‡]")


def renamed(published: Published, rename: Callable[[Row], Row]) -> Published:
    """With each row changed, in the list of all rows and in the layouts alike."""
    layouts = [
        layout._replace(cells=[[[rename(row) for row in cell] for cell in line] for line in layout.cells])
        for layout in published.layouts
    ]
    return published._replace(rows=[rename(row) for row in published.rows], layouts=layouts)


def _spelt_as_in(name: str, declared: Sequence[str]) -> str | None:
    """The one declared name that differs from this only in its letter case, or else in its punctuation."""
    for form in (str, str.lower, letters):
        fitting = [each for each in declared if form(each) == form(name)]
        if len(fitting) == 1:
            return fitting[0]
    return None


def _without_starred(found: dict[str, str]) -> dict[str, str]:
    """`DE*` is the runs' `DE` only if the table has no plain `DE` beside it."""

    def differ(label: str, run: str) -> bool:
        return STARS.findall(label) != STARS.findall(run)

    plainly_found = {run for label, run in found.items() if not differ(label, run)}
    return {label: run for label, run in found.items() if not (run in plainly_found and differ(label, run))}


def _algorithms(printed: Sequence[str], names: Names, source: str, in_folder: bool) -> dict[str, str]:
    """The runs' name for each of the table's. `Classic, DE`, from two rows of headings, is also known as `DE`."""
    named = [label for label in printed if label != UNNAMED or label in names.algorithms]
    found = _without_starred({label: run for label in named if (run := names.algorithm(label))})
    for run in set(names.algorithms) - set(found.values()):
        having = [label for label in named if label not in found and run in map(names.algorithm, label.split(LEVELS))]
        if len(having) > 1:
            raise InputError(
                f"{run} may be any of {'; '.join(having[:8])} in {source}; give your runs one of these names"
            )
        found |= dict.fromkeys(having, run)
    if found:
        return found
    distinct = list({key_of(label): label for label in named}.values())
    run_names = names.algorithms
    if len(run_names) == 1 and (not distinct or (run_names == [""] and len(distinct) == 1)):
        return dict.fromkeys(printed, run_names[0] or next(iter(distinct), UNNAMED))
    of_table = f"has the algorithms {some(distinct, 20)}" if distinct else "names no algorithm"
    of_runs = "name none" if run_names == [""] else f"are of {some(run_names)}"
    advice = "say which to judge with --algorithm NAME"
    if in_folder or (distinct and len(run_names) > 1):
        advice = "head its columns or rows with the same names"
    raise InputError(f"{source} {of_table}, and the runs {of_runs}; {advice}")


def _problems(printed: Sequence[str], names: Names, source: str) -> dict[str, str]:
    """The runs' name for each of the table's that was run."""
    is_unnamed = all(label.startswith(UNNAMED_PROBLEM) for label in printed)
    bare_names = {split_sizes(name)[0] for name in names.problems}
    if is_unnamed and len(bare_names) == 1 and not min(bare_names).startswith(UNNAMED_PROBLEM):
        named = {label.replace(UNNAMED_PROBLEM, min(bare_names)).strip(): label for label in printed}
        return {named[label]: run for label, run in _problems(list(named), names, source).items()}
    if not any(map(names.problems_like, printed)):
        own = "" if is_unnamed else f"; its own are {some(printed)}"
        raise InputError(f"{source} names none of the runs' problems ({some(names.problems)}){own}")
    found = _without_starred({label: run for label in printed if (run := names.problem(label))})
    firsts: dict[str, str] = {}
    for label, run in found.items():
        if split_sizes(firsts.setdefault(run, label))[1:] != split_sizes(label)[1:]:
            raise InputError(
                f"{source} has {run} in several dimensions, and the runs do not say theirs; "
                f"name it as in {label!r}, or give the runs a column `dimension`"
            )
    return found


def _short_names(printed: Sequence[str], names: Names) -> dict[str, str]:
    """A problem that was not run needs its dimension only if it occurs in another."""
    sizes = {label: found for label in printed if (found := split_sizes(label))[0]}
    counts = Counter(key_of(name) for name, _, _ in sizes.values())
    return {
        label: name if counts[key_of(name)] == 1 and not names.problems_like(name) else with_dimension(name, *others)
        for label, (name, *others) in sizes.items()
    }


def _check_spelling(rows: Sequence[Row], names: Names, faults: Faults) -> None:
    """A name that was not run is a slip, if it is nearly one that was and that one lacks this value."""
    taken = {row[:4] for row in rows}
    for field, declared in (("problem", names.problems), ("variant", names.algorithms)):
        uses = Counter(getattr(row, field) for row in rows)
        near_names = {name: difflib.get_close_matches(name, declared) for name in uses if name not in declared}
        for row in rows:
            name = getattr(row, field)
            for near in near_names.get(name, ()) if row.status != "quoted" else ():
                meant = row._replace(**{field: near})
                same_numbers = re.findall(r"\d+", near) == re.findall(r"\d+", name)
                both_are_real = uses[name] > 1 and uses[near] > 1
                if same_numbers and not both_are_real and meant[1:3] in names.cells and meant[:4] not in taken:
                    faults.add(f"line {row.line}", f"unknown {field} {name!r}; {nearest(name, declared)}")


def _check_repeats(rows: Iterable[Row], faults: Faults) -> None:
    firsts: dict[tuple[str, ...], Row] = {}
    for row in rows:
        if (first := firsts.setdefault(row[:4], row)) is not row:
            faults.add(f"line {row.line}", f"this value is on line {first.line} already")


def with_runs_names(published: Published, names: Names, context: Context, faults: Faults) -> Published:
    is_long = not published.layouts
    printed_problems = list(dict.fromkeys(row.problem for row in published.rows))
    printed_algorithms = list(dict.fromkeys(row.variant for row in published.rows))
    problems: dict[str, str] = {}
    algorithms: dict[str, str] = {}
    if is_long and context.in_folder:
        problems = {label: run for label in printed_problems if (run := _spelt_as_in(label, names.problems))}
        algorithms = {label: run for label in printed_algorithms if (run := _spelt_as_in(label, names.algorithms))}
    else:
        problems = _short_names(printed_problems, names)
    if not (is_long and context.own_statistics):  # the paper's code may know names that are no cell's
        spelt = [algorithms.get(label, label) for label in printed_algorithms]
        algorithms |= _algorithms(spelt, names, published.source, context.in_folder)
        spelt = [problems.get(label, label) if context.in_folder and is_long else label for label in printed_problems]
        problems |= _problems(spelt, names, published.source)

    def rename(row: Row) -> Row:
        return row._replace(
            problem=problems.get(row.problem, row.problem), variant=algorithms.get(row.variant, row.variant)
        )

    found = renamed(published, rename)
    _check_repeats(found.rows, faults)
    if is_long:
        _check_spelling(found.rows, names, faults)
    for row in found.rows:
        if row.variant == UNNAMED and UNNAMED not in algorithms:
            faults.add(f"line {row.line}", "no algorithm is named for it, though other values have one")
        if row.problem == UNNAMED_PROBLEM and UNNAMED_PROBLEM not in names.problems:
            faults.add(f"line {row.line}", "no problem is named for it, though other values have one")
    in_part = [
        f"{run} is taken to be the table's “{label}”."
        for label, run in algorithms.items()
        if LEVELS in label and key_of(label) != key_of(run)
    ]
    return found._replace(notes=[*found.notes, *in_part])


def matched(published: Published, cells: Collection[tuple[str, str]]) -> Published:
    """`cells` are the problem and algorithm of all that was run; an algorithm without a name is ""."""
    faults = Faults(published.source)
    found = with_runs_names(published, Names(cells), Context(), faults)
    faults.refuse_if_any()
    return found
