"""One writer at a time, on file systems that have no locks too."""

import errno
import os
import subprocess
import sys

import pytest

from whalebench.errors import InputError
from whalebench.runner.storing.folder import claimed

fcntl = pytest.importorskip("fcntl")


@pytest.fixture(params=[errno.ENOSYS, errno.ENOLCK, errno.EOPNOTSUPP], ids=errno.errorcode.get)
def no_locks(request, monkeypatch):
    def flock(*_):
        raise OSError(request.param, os.strerror(request.param))

    monkeypatch.setattr(fcntl, "flock", flock)


def test_a_living_writer_is_in_the_way_and_only_while_it_writes(no_locks, tmp_path):
    for _ in range(2):
        with claimed(tmp_path, pytest.fail):
            refusal = pytest.raises(InputError, match="another whalebench run")
            with refusal, claimed(tmp_path):
                pass


def test_a_writer_that_was_killed_is_not_in_the_way(no_locks, tmp_path):
    path, said = tmp_path / ".whalebench.writer", []
    with claimed(tmp_path):
        host, _, process = path.read_text().partition("\n")
    with subprocess.Popen([sys.executable, "-S", "-c", ""]) as ended:
        pass
    left = [f"{host}\n{ended.pid} 1.00", f"{host}\n{os.getpid()} -1.00", "", f"node7\n{process}"]
    for text in left:
        path.write_text(text)
        with claimed(tmp_path, said.append):
            assert path.read_text() == f"{host}\n{process}"
    assert len(said) == 1 and "node7" in said[0]
