"""`published.csv`, however a spreadsheet saved it."""

from dataclasses import replace

import pytest

from optrepro.common.validation import InputError
from optrepro.workflows.published.of_study import published
from optrepro.workflows.study import Setup, Study
from optrepro.workflows.study.home import Home

STUDY = Study("", lambda *_: Setup("sphere", 2, "de", 100), [("Sphère", "DE")], paper_runs=25)
HEADER = "table,problem,variant,statistic,value\n"
PLAIN = HEADER + "1,Sphère,DE,mean,0.50\n1,Sphère,DE,min,3.5e-7\n2,Sphère,DE,mean_evaluations,12467\n"
SEMICOLONS = PLAIN.replace(",", ";").replace(".", ",")


def read(tmp_path, content):
    (path := tmp_path / "published.csv").write_bytes(content if isinstance(content, bytes) else content.encode())
    return [row[:-1] for row in published(replace(STUDY, home=Home(published=path)))]


SAVED = {
    "byte order mark": PLAIN.encode("utf-8-sig"),
    "utf-16 with tabs": PLAIN.replace(",", "\t").encode("utf-16"),
    "windows": PLAIN.replace("\n", "\r\n").encode("cp1252"),
    "carriage returns": PLAIN.replace("\n", "\r"),
    "decimal commas": SEMICOLONS,
    "grouped digits": SEMICOLONS.replace("12467", "12.467"),
    "quoted groups": PLAIN.replace("12467", '"12,467"'),
    "upper case": PLAIN.upper(),
    "spaces": PLAIN.replace(",", " , "),
    "empty rows": PLAIN.replace("\n", "\n,,,,\n\n"),
    "a title": "Smith 2031, as printed\n\n" + PLAIN,
    "a separator line": "sep=;\n" + SEMICOLONS,
    "a padded exponent": PLAIN.replace("e-7", "E-07"),
}


@pytest.mark.parametrize("how", SAVED)
def test_it_reads_the_same(tmp_path, how):
    found = read(tmp_path, SAVED[how])
    assert found == read(tmp_path, PLAIN) and [row[4] for row in found] == ["0.50", "3.5e-7", "12467"]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (HEADER + '1,Sphère,DE,mean,"1,200"\n', "line 2: 1,200 may be 1200 or 1.200"),
        (HEADER + "1,Sphère,DE,mean,0,5\n", "line 2: it has more cells than the header"),
        (PLAIN + "1,sphère,de,mean,1\n", "line 5: this value is on line 2 already"),
        (HEADER + "1,,DE,mean,1\n", "line 2: the problem is empty"),
        (HEADER + "1,Sphère,DE,sr,50%\n", "line 2: 50% is in percent"),
        (HEADER + "1,Sphère,DE,78 runs,1\n", "unknown statistic"),
        (HEADER, "no value under its header"),
        ("a,b\n1,2\n", "no heading says what statistic"),
    ],
)
def test_what_is_ambiguous_is_named_with_its_line(tmp_path, content, message):
    with pytest.raises(InputError, match=message):
        read(tmp_path, content)


@pytest.mark.parametrize(
    "content",
    [
        "F,DE/rand/1/bin,best,20\nSphère,1.5 (0.1),2.5 (0.2),3.5 (0.3)",
        HEADER + "1,Sphère,DE/rand/1/bin,mean,1.5\n1,Sphère,best,mean,2.5\n1,Sphère,20,mean,3.5",
    ],
)
def test_a_method_is_named_as_it_is_printed(tmp_path, content):
    names = ["DE/rand/1/bin", "best", "20"]
    study = Study("", lambda *_: Setup("sphere", 2, "de", 100), [("Sphère", name) for name in names], paper_runs=25)
    (path := tmp_path / "published.csv").write_text(content, encoding="utf-8")
    rows = published(replace(study, home=Home(published=path)))
    assert [row[2:5:2] for row in rows if row.statistic == "mean"] == list(
        zip(names, ["1.5", "2.5", "3.5"], strict=True)
    )
