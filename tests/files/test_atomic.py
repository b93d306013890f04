import errno
from pathlib import Path

import pytest

from whalebench.errors import InputError
from whalebench.files.atomic import replacing


@pytest.fixture
def path(tmp_path):
    (tmp_path / "runs.csv").write_text("old")
    return tmp_path / "runs.csv"


def test_readers_see_the_old_file_until_the_new_one_is_whole(path):
    with replacing(path) as temporary:
        temporary.write_text("new")
        assert path.read_text() == "old"
    assert [file.read_text() for file in path.parent.iterdir()] == ["new"]


@pytest.mark.parametrize(
    ("fault", "raised", "message"),
    [
        (OSError(errno.ENOSPC, "No space left"), InputError, "runs.csv.*disk is full"),
        (OSError(errno.EACCES, "Permission denied"), InputError, "runs.csv.*Excel holds it open"),
        (KeyboardInterrupt("stop"), KeyboardInterrupt, "stop"),
    ],
)
def test_a_fault_leaves_the_old_file_and_nothing_else(path, fault, raised, message):
    with pytest.raises(raised, match=message), replacing(path) as temporary:
        temporary.write_text("half")
        raise fault
    assert [file.read_text() for file in path.parent.iterdir()] == ["old"]


def test_a_rename_that_is_blocked_for_a_moment_is_tried_again(tmp_path, monkeypatch):
    replace, refusals = Path.replace, [PermissionError(13, "Access is denied")] * 2

    def scanned(path, target):
        if refusals:
            raise refusals.pop()
        return replace(path, target)

    monkeypatch.setattr(Path, "replace", scanned)
    with replacing(tmp_path / "a.txt") as path:
        path.write_text("new")
    assert [(each.name, each.read_text()) for each in tmp_path.iterdir()] == [("a.txt", "new")]
