"""Seeded random tables, in many layouts and formats and with stray parts, give their own values or a refusal."""

import csv
import io
import random
from decimal import Decimal
from itertools import product
from typing import NamedTuple

import openpyxl
import pytest

from optrepro.common.validation import InputError
from optrepro.workflows.published.matching import matched
from optrepro.workflows.published.reading import read_table
from optrepro.workflows.published.record import Context, Row

from .made_up_pdfs import Page, write_pdf

PROBLEMS = [["F1", "F2", "F3", "F10"], ["Sphere", "Ackley", "Levy", "Step"], ["Truss", "Beam", "Spring", "Gear"]]
ALGORITHMS = ["DE", "PSO", "rank-jDE", "DE/rand/1/bin", "CMA-ES", "GA2"]
STATISTICS = [{"mean": "Mean", "sd": "Std"}, {"mean": "Ave", "sd": "S.D."}, {"best": "Best", "median": "Median"}]
POPULATION = 50
STRAYS = {
    "Type": lambda rng: rng.choice(["easy", "hard"]),
    "Range": lambda rng: "[-5,5]",
    "Optimum": lambda rng: "0",
    "NP": lambda rng: "50",
    "p-value": lambda rng: f"{rng.random():.2f}",
    "Step size": lambda rng: f"{rng.random():.2f}",
    "Remarks": lambda rng: "checked",
}


class Made(NamedTuple):
    rows: list[list[str]]
    caption: str
    values: dict[tuple[str, str, str], Decimal]


def blanked(keys):
    """A label that repeats the one before it is left blank, as under a spanning cell."""
    return [
        ["" if index and key[: level + 1] == keys[index - 1][: level + 1] else text for level, text in enumerate(key)]
        for index, key in enumerate(keys)
    ]


def made_table(rng):
    named = rng.choice(STATISTICS)
    power = rng.choice([0, 0, -3, 2])
    scale_place = rng.choice(["statistic", "caption", "problem"]) if power else ""
    in_pairs = "mean" in named and rng.random() < 0.4
    levels = {
        "Function": rng.choice(PROBLEMS)[: rng.randint(2, 4)],
        "Algorithm": rng.sample(ALGORITHMS, rng.randint(2, 3)),
        "": [" ± ".join(named.values())] if in_pairs else list(named.values()),
    }
    if size := rng.choice(["", "D", "Gen", "FEs"]):
        levels[size] = {"D": ["10", "30"], "Gen": ["100", "1500"], "FEs": ["1000", "50000"]}[size]
    order = rng.sample(["Function", "Algorithm"], 2)
    down, across = order[:1], order[1:]
    down += [size] * bool(size)
    (across if in_pairs or rng.random() < 0.5 else down).append("")
    row_keys, column_keys = (list(product(*(levels[name] for name in names))) for names in (down, across))

    def shown(names, key):
        scaled = {"statistic": "", "problem": "Function"}.get(scale_place)
        return tuple(f"{text} (×10^{power})" if name == scaled else text for name, text in zip(names, key, strict=True))

    values = {}

    def cell(key):
        problem = key["Function"] + (f" D={key['D']}" if "D" in key else "")
        count = int(key.get("FEs", 0)) or int(key.get("Gen", 0)) * POPULATION
        texts = []
        for statistic in named if in_pairs else [name for name in named if named[name] == key[""]]:
            texts.append(rng.choice([f"{rng.lognormvariate(0, 9):.2E}", f"{rng.uniform(0, 99):.2f}"]))
            values[problem, key["Algorithm"], statistic + f"@{count}" * bool(count)] = Decimal(texts[-1]).scaleb(power)
        return " ± ".join(texts) + rng.choice(["", "", "+", "†"])

    corner = [name if name == size or rng.random() < 0.7 else "" for name in down]
    headings = zip(*blanked([shown(across, key) for key in column_keys]), strict=True)
    rows = [[*(corner if level == 0 else [""] * len(down)), *texts] for level, texts in enumerate(headings)]
    for key, own in zip(row_keys, blanked([shown(down, key) for key in row_keys]), strict=True):
        rows.append([*own, *(cell(dict(zip(down + across, key + column, strict=True))) for column in column_keys)])
    for name in rng.sample(list(STRAYS), rng.randint(0, 2)):
        place = rng.choice([len(down), len(rows[0])])
        for index, row in enumerate(rows):
            row.insert(place, name if index == 0 else "" if index < len(across) else STRAYS[name](rng))
    if rng.random() < 0.3:
        rows.append(
            [rng.choice(["Average rank", "+/=/-"]), *[""] * (len(down) - 1), *["1.5"] * (len(rows[0]) - len(down))]
        )
    caption = "Errors of all the methods" + f" (×10^{power})" * (scale_place == "caption")
    return Made(rows, caption, values)


def with_caption(made, rng):
    title = [[f"Table 2: {made.caption}"]]
    return title + made.rows if rng.random() < 0.6 else made.rows + title


def write_delimited(made, rng, path):
    delimiter = rng.choice(",;\t")
    rows = with_caption(made, rng)
    if delimiter == ";":
        rows = [[cell.replace(".", ",") if cell[:1].isdigit() else cell for cell in row] for row in rows]
    out = io.StringIO()
    csv.writer(out, delimiter=delimiter).writerows(rows)
    path.write_text(out.getvalue(), encoding="utf-8")


def write_pasted(made, rng, path):
    path.write_text("\n".join(" ".join(filter(None, row)) for row in with_caption(made, rng)), encoding="utf-8")


def write_latex(made, rng, path):
    body = "".join(" & ".join(row).replace("±", r"$\pm$") + " \\\\\n" for row in made.rows)
    parts = rng.sample([rf"\caption{{{made.caption}}}", rf"\begin{{tabular}}{{ll}} {body} \end{{tabular}}"], 2)
    path.write_text("\n".join([r"\begin{table}", *parts, r"\end{table}"]), encoding="utf-8")


def write_html(made, rng, path):
    body = "".join("<tr>" + "".join(f"<td>{cell}</td>" for cell in row) + "</tr>\n" for row in made.rows)
    path.write_text(f"<table><caption>{made.caption}</caption>{body}</table>", encoding="utf-8")


def write_workbook(made, rng, path):
    book = openpyxl.Workbook()
    for row in with_caption(made, rng):
        book.active.append([cell or None for cell in row])
    other = book.create_sheet("Settings", rng.randint(0, 1))
    for row in (["Parameter", "Value"], ["NP", 50], ["Max FEs", 1000]):
        other.append(row)
    book.save(path)


def write_paper(made, rng, path):
    page = Page()
    below = rng.random() < 0.3
    page.text(20, 44 + 4.2 * len(made.rows) if below else 30, f"Table 2: {made.caption}", 3)
    write_pdf(path, page.rows(20, 40, made.rows, 56, centred=rng.random() < 0.5, size=3))


def as_read(published, cells):
    return {row[1:4]: Decimal(row.value) for row in published.rows if row[1:3] in cells}


@pytest.mark.parametrize(
    ("write", "tables", "least_read"),
    [
        (write_delimited, 60, 0.8),
        (write_pasted, 100, 0.03),
        (write_latex, 15, 0.7),
        (write_html, 15, 0.7),
        (write_workbook, 8, 0.7),
        (write_paper, 8, 0.6),
    ],
)
def test_a_table_gives_its_own_values_or_is_refused(tmp_path, write, tables, least_read):
    read = 0
    for seed in range(tables):
        rng = random.Random(f"{write.__name__} {seed}")
        made = made_table(rng)
        write(made, rng, tmp_path / "table")
        cells = dict.fromkeys(key[:2] for key in made.values)
        problems, algorithms = zip(*cells, strict=True)
        alone = Context(30, population=POPULATION)
        for context in (alone._replace(problems=problems, algorithms=algorithms), alone):
            try:
                published = read_table(tmp_path / "table", context)
                found = matched(published, cells)
            except InputError:
                continue
            assert as_read(found, cells) == made.values, (seed, made.rows)
            read += context is not alone
            printed = [Row._fields[:8], *(row[:8] for row in published.rows)]  # as by `optrepro table`
            again = matched(read_table(printed, context), cells)
            assert [row[:6] for row in again.rows] == [row[:6] for row in found.rows], seed
    assert read >= least_read * tables
