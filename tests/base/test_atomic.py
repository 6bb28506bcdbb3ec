"""Where saved bytes go, and that they stay there."""

import os
import stat
import subprocess
import sys

import pytest

import mcmst
from tests.fronts import EXAMPLES, front_of

pytestmark = pytest.mark.skipif(os.name != "posix", reason="needs /dev/fd, and folders that can be opened")


@pytest.mark.parametrize("name", ["/dev/stdout", "/dev/fd/1", "link"])
def test_a_name_for_standard_output_appends_to_a_log(name, tmp_path):
    log, link = tmp_path / "log.txt", tmp_path / "link"
    log.write_text("before\n")
    link.symlink_to("/dev/stdout")
    command = ["solve", EXAMPLES / "knowles5.csv", "-o", tmp_path / name]
    with log.open("a") as stream:
        subprocess.run([sys.executable, "-m", "mcmst", *command], stdout=stream, check=True)
        stream.write("after\n")
    lines = log.read_text().splitlines()
    assert (lines[:2], lines[-1]) == (["before", "w1,w2,tree"], "after")


def test_an_open_file_is_written_where_it_stands_and_stays_open(tmp_path):
    with (tmp_path / "log").open("wb", buffering=0) as stream:
        stream.write(b"before\n")
        front_of([5], objectives=["Größe"]).save(f"/dev/fd/{stream.fileno()}")
        stream.write(b"after\n")
    assert (tmp_path / "log").read_text("utf-8") == "before\nGröße,tree\n5,a--b\nafter\n"


def test_a_file_that_is_open_for_reading_is_left_alone(tmp_path):
    (tmp_path / "data").write_text("old")
    with (tmp_path / "data").open() as stream, pytest.raises(mcmst.InputError, match="not open for writing"):
        front_of([5]).save(f"/dev/fd/{stream.fileno()}")
    assert (tmp_path / "data").read_text() == "old"


@pytest.mark.parametrize("format", ["front", "npz"])
def test_an_archive_can_go_to_a_file_that_is_open_to_append(format, tmp_path):
    with (tmp_path / "new").open("ab") as stream:
        front_of([5]).save(f"/dev/fd/{stream.fileno()}", format=format)
    assert mcmst.read_front(tmp_path / "new").costs.tolist() == [[5]]


def test_the_folder_is_synced_after_the_rename(tmp_path, monkeypatch):
    path, synced = tmp_path / "f.txt", []
    monkeypatch.setattr(os, "fsync", lambda file: synced.append((stat.S_ISDIR(os.fstat(file).st_mode), path.exists())))
    front_of([5]).save(path)
    assert synced == [(False, False), (True, True)]
