"""After each fault, the same command gives what an unbroken study gives."""

import errno
import json
import os
import random
import signal
import subprocess
import sys
import time
from contextlib import contextmanager
from pathlib import Path

import psutil
import pytest

from tests.helpers import (
    COMMAND,
    all_gone,
    everything,
    invoke,
    posix,
    rows,
    shell,
    wait_until,
    write,
)
from tests.runner.gated import CONFIG, OBJECTIVE, waiting_workers

RUN = ("run", "study.yaml", "--out", "out", "--workers", "2")


@pytest.fixture
def unbroken(run_inline, here, monkeypatch):
    monkeypatch.setenv("GATE", str(here))
    write("gated.py", OBJECTIVE)
    run_inline(write("study.yaml", CONFIG), "unbroken")
    return everything("unbroken")


@contextmanager
def running(*arguments):
    """The command in a process group of its own, as a terminal would start it."""
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen([*COMMAND, *arguments], start_new_session=True, **pipes) as process:
        try:
            yield process
        finally:
            process.kill()


def assert_resumes_to(unbroken):
    Path("closed").unlink(missing_ok=True)
    assert invoke(*RUN).exit_code == 0
    assert everything("out") == unbroken
    assert not list(Path("out").rglob("*.tmp"))


@posix
@pytest.mark.parametrize(
    "send",
    [
        lambda pid: os.killpg(pid, signal.SIGINT),
        lambda pid: os.kill(pid, signal.SIGTERM),
        lambda pid: os.killpg(pid, signal.SIGTERM),
    ],
    ids=["ctrl-c", "sigterm", "sigterm to all"],
)
def test_a_signal_stops_busy_workers_and_says_how_to_resume(unbroken, send):
    Path("closed").touch()
    with running(*RUN) as process:
        waiting_workers(2)
        family = psutil.Process(process.pid).children(recursive=True)
        send(process.pid)
        _, errors = process.communicate(timeout=30)
    assert process.returncode == 130
    assert errors.strip().endswith("To resume, run the same command again.")
    assert "Traceback" not in errors
    wait_until(lambda: all_gone(family))
    assert_resumes_to(unbroken)


def test_workers_exit_when_the_main_process_is_killed_and_a_second_run_is_refused_until_then(
    unbroken,
):
    Path("closed").touch()
    with running(*RUN) as process:
        waiting_workers(2)
        second = invoke(*RUN)
        assert (second.exit_code, "another whalebench run" in second.output) == (2, True)
        family = psutil.Process(process.pid).children(recursive=True)
    wait_until(lambda: all_gone(family))
    assert_resumes_to(unbroken)


def test_kills_at_random_moments_and_during_writes_lose_nothing(run_inline):
    config = {"runs": 20, "iterations": 100, "dimensions": [2, 3, 4], "population": 5}
    write("study.yaml", json.dumps(config | {"algorithms": ["woa", "de"], "functions": "qu2020"}))
    run_inline("study.yaml", "unbroken")
    chance, out = random.Random(1), Path("out")

    def stored():
        return len(list(out.glob("store/*/*.npz")))

    def kill_when(moment, delay=0.0):
        with running(*RUN) as process:
            wait_until(lambda: moment() or process.poll() is not None)
            time.sleep(delay)

    kill_when(out.exists)
    for _ in range(3):
        before = stored()
        kill_when(lambda: stored() > before, chance.uniform(0, 0.03))  # noqa: B023
        assert stored() >= before
    kill_when(lambda: any(out.glob(".curves.csv.*.tmp")))
    assert_resumes_to(everything("unbroken"))


def test_a_killed_workers_batch_is_retried(unbroken):
    Path("closed").touch()
    with running(*RUN) as process:
        waiting_workers(2)[0].kill()
        Path("closed").unlink()
        _, errors = process.communicate(timeout=60)
    assert (process.returncode, errors) == (0, "")
    assert everything("out") == unbroken


def test_a_batch_that_always_kills_its_worker_fails_after_three_attempts(here):
    write(
        "bad.py",
        "import os\ndef f(x):\n    print(1, file=open('tries', 'a'), flush=True)\n    os._exit(9)",
    )
    functions = [{"name": "bad.py:f", "bounds": [[0, 1]]}, "sphere"]
    write("study.yaml", json.dumps({"runs": 1, "algorithms": "woa", "functions": functions}))
    assert shell(*RUN).returncode == 1
    assert Path("tries").read_text().split() == ["1"] * 3
    assert [row["status"][:23] for row in rows("out")] == ["failed: its worker died", "ok"]


@pytest.mark.parametrize(
    ("body", "vectorized", "words"),
    [
        (
            "return 1 / 0",
            False,
            "ZeroDivisionError: division by zero (bad.py, line 2: return 1 / 0)",
        ),
        ("raise SystemExit(3)", False, "SystemExit: 3 (bad.py, line 2"),
        (
            "return x",
            False,
            "shape (2,) for one point. Return one number. (bad.py, line 1: def f(x):)",
        ),
        ("return x.sum()", True, "Return the shape (30,)"),
        ("x.sum()", False, "returned None"),
        ("return 1j", False, "Return a real number"),
        ("return float('nan')", False, "NaN at every point. (bad.py, line 1"),
    ],
)
def test_a_bad_objective_fails_only_its_own_cases_and_is_not_cached(
    run_inline, body, vectorized, words
):
    write("bad.py", f"def f(x):\n    {body}\n")
    own = {"name": "bad.py:f", "bounds": [[0, 1]] * 2, "vectorized": vectorized}
    config = {"runs": 2, "iterations": 2, "algorithms": "woa", "functions": [own, "sphere"]}
    run_inline(config)
    statuses = [row["status"] for row in rows("out")]
    assert [words in status for status in statuses] == [True, True, False, False]
    assert statuses[2:] == ["ok", "ok"]
    assert run_inline(config).computed() == [("WOA", "bad.py:f", 1), ("WOA", "bad.py:f", 2)]


def test_failed_runs_give_status_1_and_show_the_users_line(here):
    write("bad.py", "def f(x):\n    return x[5]\n")
    write("study.yaml", "runs: 2\nalgorithms: woa\nfunctions: {name: 'bad.py:f', bounds: [[0, 1]]}")
    result = shell(*RUN)
    assert (result.returncode, result.stderr) == (1, "")
    assert "bad.py, line 2: return x[5]" in result.stdout


@pytest.mark.parametrize(
    "damage",
    [
        lambda data: data[: len(data) // 2],
        lambda data: b"",
        lambda data: data[:400] + b"?" + data[401:],
    ],
    ids=["truncated", "empty", "one byte"],
)
def test_a_damaged_store_file_is_computed_again(unbroken, run_inline, damage):
    run_inline("study.yaml")
    path = min(Path("out").glob("store/*/1.npz"))
    path.write_bytes(damage(path.read_bytes()))
    assert 0 < len(run_inline("study.yaml").computed()) <= 8
    assert everything("out") == unbroken


@posix
def test_a_write_that_runs_out_of_room_damages_nothing(unbroken, run_inline):
    import resource

    # With constraints, a small file is opened after the one that does not fit.
    run_inline(write("study.yaml", CONFIG + "  - spring\n"))
    unbroken, room = everything("out"), Path("out/curves.csv").stat().st_size // 2
    result = shell(*RUN, preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (room, room)))
    assert result.returncode == 2
    assert result.stderr.startswith(f"Error: cannot write {Path('out/curves.csv')}")
    assert everything("out") == unbroken
    assert_resumes_to(unbroken)


@pytest.mark.parametrize(
    ("name", "code", "words"),
    [("1.npz", errno.ENOSPC, "The disk is full"), ("runs.csv", errno.EACCES, "holds it open")],
)
def test_a_full_disk_or_an_open_csv_gives_a_clear_error(unbroken, monkeypatch, name, code, words):
    monkeypatch.setattr("whalebench.files.atomic._PAUSES", (0, 0))
    replace = Path.replace

    def refuse(path, target):
        if target.name == name:
            raise OSError(code, os.strerror(code))
        return replace(path, target)

    with monkeypatch.context() as patch:
        patch.setattr(Path, "replace", refuse)
        result = invoke(*RUN)
    assert (result.exit_code, name in result.output, words in result.output) == (2, True, True)
    assert_resumes_to(unbroken)


def test_any_text_can_be_printed_to_a_pipe_in_a_code_page(here):
    write("obj.py", "print('λ')\ndef f(x):\n    print('λ')\n    return x.sum()")
    write(
        "script.py",
        """
        import sys, whalebench

        algorithms = [{"name": "woa", "label": "鲸"}, {"name": "de", "label": "差"}]
        own = {"name": "obj.py:f", "bounds": [[0, 1]]}
        study = {"runs": 1, "evaluations": 30, "algorithms": algorithms, "functions": own}
        whalebench.report(whalebench.run(study, workers=1), figures=False, quiet=False)
        print(sys.stdout.errors)
        """,
    )
    variables = os.environ | {"PYTHONIOENCODING": "cp1252"}
    done = subprocess.run([sys.executable, "script.py"], capture_output=True, env=variables)
    assert (done.returncode, done.stderr, done.stdout.split()[-1]) == (0, b"", b"strict")
    assert done.stdout.count(rb"\u03bb") == 61
    assert rb"\u9cb8" in done.stdout and rb"\u5dee" in done.stdout


@pytest.mark.parametrize("out", ["study.yaml", "study.yaml/inside"])
def test_a_place_that_cannot_be_a_folder_is_refused(unbroken, out):
    result = invoke("run", "study.yaml", "--out", out)
    assert (result.exit_code, "--out" in result.output) == (2, True)


def test_unrelated_files_are_left_alone(unbroken):
    notes = write("out/notes.txt", "mine")
    assert_resumes_to(unbroken)
    assert notes.read_text() == "mine"


@pytest.mark.parametrize("name", ["runs.csv", "fits.csv", "manifest.json", "store/a.txt"])
def test_a_strangers_file_under_one_of_our_names_is_not_overwritten(unbroken, name):
    path = write(f"out/{name}", "{}")
    assert invoke(*RUN).exit_code == 2
    assert [file for file in Path("out").rglob("*") if file.is_file()] == [path]
    assert path.read_text() == "{}"


@pytest.mark.parametrize("command", [RUN, ("report", "out")])
def test_a_newer_format_is_refused_by_name(unbroken, command):
    write("out/manifest.json", '{"format": 2}')
    result = invoke(*command)
    assert (result.exit_code, "format 2" in result.output) == (2, True)
