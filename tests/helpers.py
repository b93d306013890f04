"""Running whalebench as a user does, and reading what it wrote."""

import csv
import io
import shutil
import subprocess
import sys
import tarfile
import time
from contextlib import suppress
from pathlib import Path
from textwrap import dedent

import psutil
import pytest
from click.testing import CliRunner

from whalebench.cli import whalebench
from whalebench.runner.executing.task import execute

ROOT = Path(__file__).parents[1]
COMMAND = [sys.executable, "-m", "whalebench"]

posix = pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals and limits")


class InlinePool:
    """Runs batches in the test's own process, and remembers them."""

    remote = False
    remarks = ()

    def __init__(self, workers=1):
        self.workers = workers
        self.batches = []

    def work_off(self, backlog):
        while batch := backlog.take():
            self.batches.append(batch)
            yield batch, execute(batch.pickled())

    def computed(self):
        return sorted(
            (batch.case.algorithm.label, batch.case.function.label, run)
            for batch in self.batches
            for run in batch.runs
        )


def unpack_release(commit, folder):
    """Put an earlier release's package into the folder, ready for PYTHONPATH."""
    command = ["git", "-C", ROOT, "archive", commit, "whalebench"]
    archive = subprocess.run(command, capture_output=True) if shutil.which("git") else None
    if not archive or archive.returncode:
        pytest.skip("needs git and the project's history")
    with tarfile.open(fileobj=io.BytesIO(archive.stdout)) as files:
        files.extractall(folder, filter="data")
    return folder


def write(path, text):
    path = Path(path)
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(dedent(text).lstrip("\n"), encoding="utf-8")
    return path


def invoke(*arguments):
    """In this process. An unexpected exception is raised, as it would show a traceback."""
    return CliRunner().invoke(whalebench, list(map(str, arguments)), catch_exceptions=False)


def shell(*arguments, **options):
    command = [*COMMAND, *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True, timeout=120, **options)


def rows(folder, name="runs.csv"):
    """The file's rows as text, without their timings."""
    with (Path(folder) / name).open(encoding="utf-8", newline="") as file:
        return [{k: v for k, v in row.items() if k != "seconds"} for row in csv.DictReader(file)]


def everything(folder):
    return [rows(folder, name) for name in ("runs.csv", "curves.csv", "points.csv")]


def all_gone(processes):
    for process in processes:
        with suppress(psutil.NoSuchProcess):
            if process.status() != psutil.STATUS_ZOMBIE:
                return False
    return True


def wait_until(condition, seconds=60):
    deadline = time.monotonic() + seconds
    while not (result := condition()):
        assert time.monotonic() < deadline, "gave up waiting"
        time.sleep(0.01)
    return result
