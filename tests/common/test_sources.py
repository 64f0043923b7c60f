"""What a digest of code notices, and what it lets pass."""

import itertools
import sys

import pytest

from optrepro.common.sources import code_digest, libraries_of, numbers_digest

FILES = {
    "__init__": "",
    "method": '''
import numpy
from optrepro.common.sources import inert
from optrepro.common.validation import InputError, whole
from . import tables
from .parts import step as move
from .starred import *

@inert
def report(x):
    print("at", x)

def run(x):
    """Runs."""
    from .late import last
    if x < 0:
        raise InputError("negative")
    report(x)
    return move(whole("x", x, 0)) + tables.USED[0] + last() + numpy.pi + starred  # a sum

def unused():
    return 5
''',
    "parts": "def step(x):\n    return x + 1\n\ndef other(x):\n    return x + 2\n",
    "tables": "USED = [3]\nUSED[0] += 4\nUNUSED = 6\n",
    "late": "def last():\n    return 7\n",
    "starred": "starred = 8\n",
}
_numbers = itertools.count()


@pytest.fixture
def root(tmp_path, monkeypatch):
    monkeypatch.setattr(sys, "path", [str(tmp_path), *sys.path])

    def write(old="", new=""):
        folder = tmp_path / f"package{next(_numbers)}"
        folder.mkdir()
        assert any(old in text for text in FILES.values())
        for name, text in FILES.items():
            (folder / f"{name}.py").write_text(text.replace(old, new) if old else text, encoding="utf-8")
        sys.path_importer_cache.clear()
        return f"{folder.name}.method:run"

    return write


@pytest.mark.parametrize(
    ("old", "new"),
    [("x + 1", "x - 1"), ("[3]", "[2]"), ("+= 4", "+= 3"), ("7", "0"), ("= 8", "= 9"), ("step as", "other as")],
)
def test_it_follows_every_kind_of_import(root, old, new):
    assert numbers_digest(root()) != numbers_digest(root(old, new))


@pytest.mark.parametrize(
    ("old", "new"), [("Runs.", "Goes."), ("a sum", "all"), ("return 5", "pass"), ("x + 2", "x"), ("= 6", "= 0")]
)
def test_words_and_unused_code_do_not_count(root, old, new):
    assert code_digest(root()) == code_digest(root(old, new))


@pytest.mark.parametrize(
    ("old", "new"), [("negative", "below 0"), ("x < 0", "x < 1"), ('"x"', '"y"'), ('"at"', '"in"')]
)
def test_messages_and_refusals_change_no_number(root, old, new):
    before, after = root(), root(old, new)
    assert numbers_digest(before) == numbers_digest(after) and code_digest(before) != code_digest(after)


def test_libraries_are_named_and_not_followed(root):
    assert libraries_of(root()) == {"numpy"}
