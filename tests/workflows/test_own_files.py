"""A user's file is never replaced."""

import pytest

from optrepro.common.validation import InputError
from optrepro.workflows import own_files
from optrepro.workflows.own_files import write_own_files


def test_our_own_files_are_replaced(tmp_path):
    write_own_files(tmp_path, {"a.csv": "1", "figures/b.png": b"1"})
    write_own_files(tmp_path, {"a.csv": "2"})
    write_own_files(tmp_path, {"figures/b.png": b"3"})
    assert [(tmp_path / name).read_bytes() for name in ("a.csv", "figures/b.png")] == [b"2", b"3"]


def test_nothing_is_written_beside_a_file_of_the_users(tmp_path):
    (tmp_path / "b.csv").write_bytes(b"mine")
    with pytest.raises(InputError, match=r"b\.csv was not written by optrepro"):
        write_own_files(tmp_path, {"a.csv": "1", "b.csv": "1"})
    assert {path.name: path.read_bytes() for path in tmp_path.iterdir()} == {"b.csv": b"mine"}


def test_an_edit_is_kept(tmp_path):
    write_own_files(tmp_path, {"a.csv": "1"})
    (tmp_path / "a.csv").write_bytes(b"edited")
    with pytest.raises(InputError, match="was changed after optrepro wrote it"):
        write_own_files(tmp_path, {"a.csv": "2"}, from_earlier_release=lambda path: True)
    assert (tmp_path / "a.csv").read_bytes() == b"edited"


def test_the_files_of_an_earlier_release_are_replaced(tmp_path):
    (tmp_path / "a.csv").write_bytes(b"old")
    write_own_files(tmp_path, {"a.csv": "new"}, from_earlier_release=lambda path: path.read_bytes() == b"old")
    assert (tmp_path / "a.csv").read_bytes() == b"new"


def test_a_write_that_was_cut_short_can_be_repeated(tmp_path, monkeypatch):
    def write_one(folder, files):
        (folder / "a.csv").write_bytes(b"2")
        raise KeyboardInterrupt

    write_own_files(tmp_path, {"a.csv": "1", "b.csv": "1"})
    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(own_files, "write_folder", write_one)
        write_own_files(tmp_path, {"a.csv": "2", "b.csv": "2"})
    write_own_files(tmp_path, {"a.csv": "3", "b.csv": "3"})
    assert [(tmp_path / name).read_bytes() for name in ("a.csv", "b.csv")] == [b"3", b"3"]
