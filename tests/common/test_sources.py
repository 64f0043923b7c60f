"""What a digest of code notices, and what it lets pass."""

import itertools
import subprocess
import sys

import pytest

from optrepro.common.sources import PAPER_PACKAGE, code_digest, code_of, libraries_of

FILES = {
    "__init__": "SCALE = 10\n",
    "method": '''
from functools import partial

import numpy

from . import tables
from .parts import step
from .starred import *
from .plain_folder.deep import deep

step = partial(step, k=2)
try:
    from .fast import fast
except ImportError:
    import not_installed

def run(x):
    """Runs."""
    import scipy.optimize
    from .late import last
    return step(x) + tables.USED + last() + numpy.pi + starred  # a sum
''',
    "parts": "def step(x, k):\n    return x + k\n",
    "tables": "USED = 3\nREGISTRY = {'a': 'optrepro.problems.keane:keane'}\n",
    "late": "from .method import run\n\ndef last():\n    return 7\n",
    "starred": "starred = 8\n",
    "fast": "fast = 9\n",
    "plain_folder/deep": "from ..deeper import deep\n",
    "deeper": "deep = 11\n",
    "unrelated": "other = 12\n",
}
_numbers = itertools.count()


@pytest.fixture
def root(tmp_path, monkeypatch):
    """Each call writes the package, with one edit, under another name, as a paper's folder gets in another place."""
    monkeypatch.setattr(sys, "path", [str(tmp_path), *sys.path])

    def write(old="", new=""):
        folder = tmp_path / f"{PAPER_PACKAGE}{next(_numbers)}"
        (folder / "plain_folder").mkdir(parents=True)
        assert any(old in text for text in FILES.values())
        for name, text in FILES.items():
            (folder / f"{name}.py").write_text(text.replace(old, new) if old else text, encoding="utf-8")
        sys.path_importer_cache.clear()
        return f"{folder.name}.method"

    return write


@pytest.mark.parametrize(
    ("old", "new"),
    [
        pytest.param("x + k", "x - k", id="rebound by partial"),
        pytest.param("k=2", "k=3", id="the partial"),
        pytest.param("= 3", "= 2", id="a module"),
        pytest.param("= 9", "= 0", id="in try"),
        pytest.param("= 9", "= = 9", id="a syntax error"),
        pytest.param("7", "0", id="in a function"),
        pytest.param("= 8", "= 0", id="a star"),
        pytest.param("= 11", "= 0", id="two dots"),
        pytest.param("= 10", "= 0", id="the package"),
    ],
)
def test_it_follows_every_kind_of_import(root, old, new):
    assert code_digest(root()) != code_digest(root(old, new))


@pytest.mark.parametrize(("old", "new"), [("Runs.", "Goes."), ("a sum", "all"), ("x + k", "(x+k)"), ("= 12", "= 0")])
def test_words_layout_and_files_that_are_not_imported_do_not_count(root, old, new):
    assert code_digest(root()) == code_digest(root(old, new))


def test_a_registry_counts_only_for_code_that_may_look_up_any_entry(root):
    before, after = root(), root("'a'", "'b'")
    assert code_digest(before) == code_digest(after)
    assert code_digest(before, with_registered=True) != code_digest(after, with_registered=True)
    assert "optrepro.problems.keane" in code_of(before, with_registered=True).modules - code_of(before).modules


def test_libraries_are_named_and_not_followed(root):
    module = root()
    assert code_of(module).libraries == {"numpy", "scipy", "not_installed"}
    assert libraries_of(f"{module}:run") == {"scipy"}


def test_a_damaged_cache_of_outlines_changes_no_digest(tmp_path, monkeypatch):
    def fresh_digest():
        program = "from optrepro.common.sources import code_digest; print(code_digest('optrepro.common.text'))"
        return subprocess.run([sys.executable, "-c", program], capture_output=True, check=True, text=True).stdout

    monkeypatch.setenv("OPTREPRO_CACHE", str(tmp_path))
    assert fresh_digest().strip() == code_digest("optrepro.common.text")
    kept = list(tmp_path.glob("outlines/*"))
    for path in kept:
        path.write_bytes(path.read_bytes()[:-5])
    assert kept and fresh_digest().strip() == code_digest("optrepro.common.text")


@pytest.mark.parametrize(
    ("line", "reaches"),
    [("from optrepro import minimize", True), ("import optrepro", True), ("from optrepro import Setup", False)],
)
def test_a_name_of_the_top_level_counts_with_the_code_behind_it(tmp_path, monkeypatch, line, reaches):
    name = f"uses_the_top_level_{next(_numbers)}"
    (tmp_path / f"{name}.py").write_text(line, encoding="utf-8")
    monkeypatch.syspath_prepend(tmp_path)
    assert ("optrepro.algorithms.strategies.cmaes" in code_of(name, with_registered=True).modules) == reaches
