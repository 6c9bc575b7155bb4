"""Result files are whole or absent, never replace the user's, and keep text as text."""

import csv
import io
import math
from pathlib import Path

import numpy as np
import pytest

from crackfront import InputError
from crackfront.app.output.files import MANIFEST, ResultsFolder, csv_text


def test_a_later_run_replaces_our_own_file(tmp_path):
    ResultsFolder(tmp_path).write("sub/a.csv", "old")
    ResultsFolder(tmp_path).write("sub/a.csv", "new")
    assert (tmp_path / "sub/a.csv").read_text() == "new"


@pytest.mark.parametrize("history", ["never ours", "edited", "link"])
@pytest.mark.parametrize("action", ["write", "append"])
def test_the_users_file_is_neither_replaced_nor_removed(tmp_path, history, action):
    file = tmp_path / "a.csv"
    if history != "never ours":
        ResultsFolder(tmp_path).write("a.csv", "ours" if history == "edited" else "mine")
    if history == "link":
        file.unlink()
        file.symlink_to(tmp_path / "elsewhere")
    file.write_text("mine")
    folder = ResultsFolder(tmp_path)
    with pytest.raises(InputError, match=r"a\.csv: is in the way"):
        getattr(folder, action)("a.csv", "new\n")
    folder.remove("a.csv")
    assert file.read_text() == "mine"
    assert file.is_symlink() == (history == "link")


def test_a_write_that_fails_halfway_leaves_the_old_file_and_it_is_still_ours(tmp_path, monkeypatch):
    folder = ResultsFolder(tmp_path)
    folder.write("a.csv", "old")

    def half(path, content):
        path.write_text("ne")
        raise OSError(28, "No space left on device")

    with monkeypatch.context() as patch, pytest.raises(InputError, match="No space left"):
        patch.setattr(Path, "write_bytes", half)
        folder.write("a.csv", "new")
    assert {file.name for file in tmp_path.iterdir()} == {MANIFEST, "a.csv"}
    assert (tmp_path / "a.csv").read_text() == "old"
    assert ResultsFolder(tmp_path).owns("a.csv")


def test_a_journal_goes_on_after_a_line_that_was_cut_short(tmp_path):
    ResultsFolder(tmp_path).append("log", "one\ntw")
    ResultsFolder(tmp_path).append("log", "three\n")
    assert (tmp_path / "log").read_text().splitlines() == ["one", "tw", "three"]


def test_a_manifest_gives_no_hold_on_files_outside_its_folder(tmp_path):
    ResultsFolder(tmp_path).write("a.csv", "text")
    (tmp_path / "in").mkdir()
    (tmp_path / "in" / MANIFEST).write_text((tmp_path / MANIFEST).read_text().replace(" a.csv", " ../a.csv"))
    folder = ResultsFolder(tmp_path / "in")
    folder.remove(*folder.own_files())
    assert (tmp_path / "a.csv").exists()


@pytest.mark.parametrize(("place", "cause"), [("file", "is not a folder"), ("file/under", "can't be written")])
def test_a_folder_that_cannot_be_made_is_bad_input(tmp_path, place, cause):
    (tmp_path / "file").write_text("")
    with pytest.raises(InputError, match=cause):
        ResultsFolder(tmp_path / place)


def test_csv_keeps_every_digit_and_no_text_is_a_formula():
    names = ["=1+1", " +x", "-x", "@x", 'a,"b"\nc']
    text = csv_text({"=name": names, "x": np.array([-1.5, math.pi, math.nan, 1e-300, 2])})
    head, *rows = csv.reader(io.StringIO(text, newline=""))
    assert head == ["'=name", "x"]
    assert [row[0] for row in rows] == [f"'{name}" for name in names[:4]] + names[4:]
    assert [row[1] for row in rows] == ["-1.5", repr(math.pi), "", "1e-300", "2.0"]
