"""A published table with the rerun beside it, in the layout in which the paper prints it."""

from collections.abc import Iterable, Mapping, Sequence

from optrepro.workflows.published.record import Layout, Published, Row, cell_name, some
from optrepro.workflows.published.values import split_at_count
from optrepro.workflows.reports.tables.table import Block, Entry, Table, WithDeviation
from optrepro.workflows.verdicts.record import CLOSE, NOT_REPRODUCED, Verdict

Verdicts = Mapping[tuple[str, ...], Verdict]  # by problem, variant and statistic
MEANS = ("mean", "mbf", "mean_final_value")
DEVIATIONS = ("sd", "std")
FAR = 10  # widths of our interval, beyond which a gap may come from the unit and not from the method


def statistic_text(statistic: str) -> str:
    name, count = split_at_count(statistic)
    return name.replace("_", " ") + ("" if count is None else f" after {count:,} evaluations")


def table_label(name: str) -> str:
    if set(name) <= set("ivxl"):
        return f"Table {name.upper()}"
    return f"Table {name}" if any(map(str.isdigit, name[:2])) else name


def _key(verdict: Verdict) -> tuple[str, ...]:
    return verdict.problem, verdict.variant, verdict.statistic


def _deviation_beside(mean: Verdict, verdicts: Verdicts) -> Verdict | None:
    name, at, count = mean.statistic.partition("@")
    if name not in MEANS:
        return None
    found = (verdicts.get((mean.problem, mean.variant, each + at + count)) for each in DEVIATIONS)
    return next(filter(None, found), None)


def _pairs(verdicts: Verdicts) -> list[WithDeviation]:
    return [WithDeviation(mean, sd) for mean in verdicts.values() if (sd := _deviation_beside(mean, verdicts))]


def is_inside(verdict: Verdict) -> bool:
    return bool(verdict.claimed) and verdict.claimed[0] <= verdict.high and verdict.low <= verdict.claimed[1]


def deviations_remark(verdicts: Iterable[Verdict]) -> str:
    """Says where a mean agrees and only its deviation does not."""
    pairs = [pair for pair in _pairs({_key(each): each for each in verdicts}) if pair.mean.runs and pair.mean.published]
    missed = [mean for mean, sd in pairs if is_inside(mean) and sd.verdict in (CLOSE, NOT_REPRODUCED)]
    if not missed:
        return ""
    places = some([cell_name(mean.cell) for mean in missed], 5)
    if all(is_inside(pair.mean) for pair in pairs):
        return f"All the means agree. The deviation does not for {places}."
    return f"The mean agrees, and only the deviation does not, for {places}."


def _is_offset(verdict: Verdict) -> bool:
    """Whether the two sides differ as an error differs from a raw value: by a constant far beyond their scatter."""
    published = sum(verdict.claimed) / 2
    gap = abs(verdict.regenerated - published)
    small, large = sorted([published, verdict.regenerated], key=abs)
    if not (gap > FAR * (verdict.high - verdict.low) and 0 <= small < abs(large) / FAR):
        return False
    return large < 0 or (gap >= 100 and abs(gap - round(gap, -1)) <= verdict.high - verdict.low + 1e-3 * gap)


def offset_remark(verdicts: Iterable[Verdict]) -> str:
    """Warns where one side seems to hold errors, f - f*, and the other raw values."""
    located = [each for each in verdicts if split_at_count(each.statistic)[0] in (*MEANS, "median", "best")]
    offset = [each for each in located if each.claimed and each.runs and _is_offset(each)]
    if not offset:
        return ""
    first = offset[0]
    return (
        f"One side may hold errors, f − f*, and the other raw values: on {some([each.problem for each in offset])} "
        f"they differ by far more than the runs scatter "
        f"({first.published} in print, {first.regenerated:.6g} in the runs)."
    )


def _entry(rows: Sequence[Row], verdicts: Verdicts) -> Entry:
    found = [verdicts[row[1:4]] for row in rows]
    if len(found) == 2:
        return WithDeviation(*found)
    return found[0] if found else ""


def _was_run(rows: Sequence[Row], verdicts: Verdicts) -> bool:
    return any(verdicts[row[1:4]].runs for row in rows)


def _printed_block(layout: Layout, verdicts: Verdicts, keys: int) -> Block:
    """Without the rows and columns that were not run, or that hold no value."""
    run = {each.cell for each in verdicts.values() if each.runs}
    columns = [
        column
        for column in range(len(layout.column_headings))
        if any(_was_run(line[column], verdicts) for line in layout.cells)
    ]
    padding = [""] * (keys - len(layout.row_headings))
    rows = [
        [*labels, *padding, *(_entry(line[column], verdicts) for column in columns)]
        for labels, line in zip(layout.row_labels, layout.cells, strict=True)
        if any(row[1:3] in run for column in columns for row in line[column])
    ]
    return Block([*layout.row_headings, *padding, *(layout.column_headings[column] for column in columns)], rows)


def _blocks_by_statistic(verdicts: Verdicts) -> list[Block]:
    """For the long layout, which has no shape of its own: problems down, and algorithms across."""
    deviations = {_key(mean): sd for mean, sd in _pairs(verdicts)}
    paired = {_key(sd) for sd in deviations.values()}
    by_statistic: dict[str, dict[tuple[str, str], Entry]] = {}
    for key, verdict in verdicts.items():
        if key not in paired:
            entry = WithDeviation(verdict, deviations[key]) if key in deviations else verdict
            by_statistic.setdefault(verdict.statistic, {})[verdict.problem, verdict.variant] = entry
    blocks = []
    for statistic, entries in by_statistic.items():
        problems = dict.fromkeys(problem for problem, _ in entries)
        variants = dict.fromkeys(variant for _, variant in entries)
        rows = [[problem, *(entries.get((problem, variant), "") for variant in variants)] for problem in problems]
        title = statistic_text(statistic)
        if any(isinstance(entry, WithDeviation) for entry in entries.values()):
            title = title.replace(" after", " (sd) after") if " after" in title else f"{title} (sd)"
        elif len(by_statistic) == 1:
            title = ""  # the table's own says it
        blocks.append(Block(["problem", *variants], rows, title))
    return blocks


def not_run_remark(verdicts: Sequence[Verdict]) -> str:
    """Names whole algorithms and problems where it can, and single cells otherwise."""
    run = [each for each in verdicts if each.runs]
    if not run:
        return "Nothing in the table was run."
    variants = {each.variant for each in run}
    problems = {each.problem for each in run}
    cells = {each.cell for each in run}
    missing: dict[str, list[str]] = {"Algorithms not run": [], "Problems not run": [], "Not run": []}
    for each in verdicts:
        if each.variant not in variants:
            missing["Algorithms not run"].append(each.variant)
        elif each.problem not in problems:
            missing["Problems not run"].append(each.problem)
        elif each.cell not in cells:
            missing["Not run"].append(cell_name(each.cell))
    return " ".join(f"{kind}: {some(names, 20)}." for kind, names in missing.items() if names)


def as_printed(published: Published, name: str, verdicts: Sequence[Verdict]) -> Table:
    """The table of this name. `verdicts` are those on its values, under one reading."""
    by_key: Verdicts = {_key(each): each for each in verdicts}
    layouts = [layout for layout in published.layouts if layout.table == name]
    keys = max((len(layout.row_headings) for layout in layouts), default=1)
    blocks = [block for layout in layouts if (block := _printed_block(layout, by_key, keys)).rows]
    if not blocks:
        keys = 1
        blocks = _blocks_by_statistic(by_key)
    statistics = dict.fromkeys(each.statistic for each in verdicts)
    names = dict.fromkeys(split_at_count(each)[0].replace("_", " ") for each in statistics)
    shared = dict.fromkeys(
        " (".join(split_at_count(row.statistic)[0] for row in cell) + ")"
        for layout in layouts
        for line in layout.cells
        for cell in line
        if len(cell) == 2
    )
    caption = f"Each entry is the {' or '.join(shared)}." if shared else ""
    remarks = [offset_remark(verdicts), deviations_remark(verdicts), not_run_remark(verdicts), *published.notes]
    if any(name in ("best", "worst", "min", "max") or name[0].isdigit() for name in names):
        caption += (
            " Beside a best, worst or ranked result, the rerun's numbers are those of one real set of runs of the "
            "paper's size: of 101 such sets, the one with the median mean. The verdicts use all the runs."
        )
    title = published.titles.get(name) or ", ".join(map(statistic_text, statistics) if len(statistics) == 1 else names)
    return Table(title, blocks, caption.strip(), " ".join(filter(None, remarks)), table_label(name), keys)
