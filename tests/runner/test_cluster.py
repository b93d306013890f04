"""A real scheduler and real workers, on loopback and with no dashboards."""

import json
import shutil
import socket
import subprocess
import sys
from contextlib import ExitStack, suppress
from pathlib import Path

import dask.config
import psutil
import pytest
from distributed import Client

import whalebench
from tests.helpers import COMMAND, everything, invoke, rows, wait_until, write
from tests.runner.gated import CONFIG, OBJECTIVE, waiting_workers
from whalebench.runner.executing import cluster, cluster_client
from whalebench.runner.planning import backlog

PRIVATE = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
WORKER = ["--nthreads", "1", "--no-nanny"]


def kill_with_children(process):
    if process.poll() is None:
        for member in (process, *psutil.Process(process.pid).children(recursive=True)):
            with suppress(psutil.NoSuchProcess):
                member.kill()


@pytest.fixture
def start(here, monkeypatch):
    """Start a Dask process in a folder of its own."""
    monkeypatch.setenv("GATE", str(here))
    monkeypatch.setenv("DASK_TEMPORARY_DIRECTORY", str(here / "dask"))
    (here / "dask").mkdir()
    with ExitStack() as stack:

        def start(*arguments):
            command = [sys.executable, "-m", "dask", *arguments, *PRIVATE]
            process = subprocess.Popen(command, cwd="dask", stderr=subprocess.DEVNULL)
            stack.enter_context(process)
            stack.callback(kill_with_children, process)
            return process

        yield start


def start_scheduler(start, *options):
    process = start("scheduler", "--port", "0", "--scheduler-file", "address.json", *options)
    path = Path("dask/address.json")
    wait_until(lambda: path.exists() and path.read_text().rstrip().endswith("}"))
    return process, json.loads(path.read_text())["address"]


def command(address, out):
    arguments = [*COMMAND, "run", "study/study.yaml", "--out", out, "--scheduler", address]
    return subprocess.Popen(arguments, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True)


def test_a_cluster_gives_the_local_bits_although_a_worker_dies(start, monkeypatch):
    scheduler, address = start_scheduler(start)
    for _ in range(2):
        start("worker", address, *WORKER)
    objective = write("study/gated.py", OBJECTIVE)
    config = write("study/study.yaml", CONFIG + "  - {name: cec2017/F21, dimensions: 10}\n")
    whalebench.run(config, "local", workers=1, quiet=True)

    with Client(address, set_as_default=False) as client:
        client.wait_for_workers(2, timeout=60)
        Path("closed").touch()
        with command(address, "cluster") as process:
            victim = waiting_workers(2)[0]
            objective.unlink()  # workers cannot read it
            victim.kill()
            Path("closed").unlink()
            _, errors = process.communicate(timeout=60)
        assert (process.returncode, errors) == (0, ""), errors
        assert everything("cluster") == everything("local")
        (origin,) = json.loads(Path("cluster/manifest.json").read_text())["environments"]
        assert origin["runs"] == 48 and origin["numpy"] and origin["processor"]

        write(objective, OBJECTIVE)
        whalebench.run(config, "client", scheduler=client, quiet=True)
        assert everything("client") == everything("local")

        write("study/sim.py", "import time\ndef f(x):\n    time.sleep(100)")
        hanging = {"name": "sim.py:f", "bounds": [[0, 1]]}
        limited = {"runs": 1, "timeout": 0.5, "algorithms": "woa", "functions": [hanging, "sphere"]}
        write("study/limited.yaml", json.dumps(limited | {"iterations": 5}))
        statuses = whalebench.run("study/limited.yaml", scheduler=client, quiet=True).runs["status"]
        assert list(statuses) == ["failed: it took longer than the timeout of 0.5 s.", "ok"]

        pretences = {
            "sys.version_info": ("(3, 99)", r"runs Python 3\.99"),
            "distributed.__version__": ("'2001.1'", r"has Dask 2001\.1"),
            "whalebench.__version__": ("'0.0.1'", r"has whalebench 0\.0\.1"),
        }
        for name, (value, words) in pretences.items():
            imports = "import distributed, sys, whalebench"
            client.run(exec, f"{imports}; sys.real = {name}; {name} = {value}", {})
            with pytest.raises(whalebench.InputError, match=words):
                whalebench.run(config, "other", scheduler=client)
            client.run(exec, f"{imports}; {name} = sys.real", {})
        with monkeypatch.context() as patch:
            patch.setattr("distributed.__version__", "2001.1")
            with pytest.raises(whalebench.InputError, match=r"the scheduler at \S+ has Dask"):
                whalebench.run(config, "other", scheduler=address)
        assert not Path("other").exists()

    for path in Path().glob("*.waiting"):
        path.unlink()
    Path("closed").touch()
    with command(address, "lost") as process:
        waiting_workers(1)
        scheduler.kill()
        _, errors = process.communicate(timeout=60)
    assert process.returncode == 2
    assert errors.startswith("Error: the connection to the Dask scheduler was lost")


HOSTILE = """
import multiprocessing, os

def killer(x):
    os._exit(1)

def pooled(x):
    child = multiprocessing.get_context("fork").Process(target=int)
    child.start()
    child.join()
    return x.sum(axis=1)
"""


def test_over_tls_neither_a_frozen_worker_nor_a_killing_objective_harms_other_cases(
    start, here, monkeypatch, capsys
):
    if not shutil.which("openssl") or sys.platform == "win32":
        pytest.skip("needs openssl and POSIX")
    pem = str(here / "tls.pem")
    key = ["-newkey", "rsa:2048", "-nodes", "-keyout", pem, "-subj", "/CN=localhost"]
    made = subprocess.run(["openssl", "req", "-x509", *key], capture_output=True, check=True)
    Path(pem).write_bytes(Path(pem).read_bytes() + made.stdout)
    tls = ["--protocol", "tls", "--tls-ca-file", pem, "--tls-cert", pem, "--tls-key", pem]
    monkeypatch.setenv("DASK_DISTRIBUTED__SCHEDULER__ALLOWED_FAILURES", "0")
    monkeypatch.setattr(backlog, "_ATTEMPTS", 1)
    _, address = start_scheduler(start, *tls)
    frozen = start("worker", address, *WORKER, *tls)
    start("worker", address, "--nthreads", "1", *tls)
    write("model.py", HOSTILE)
    own = [{"name": f"model.py:{name}", "bounds": [[0, 1]]} for name in ("killer", "pooled")]
    functions = [own[0], own[1] | {"vectorized": True}, "sphere", "ackley"]
    config = {"runs": 1, "iterations": 1, "algorithms": "woa", "functions": functions}

    with pytest.raises(whalebench.InputError, match="uses TLS"):
        whalebench.run(config, scheduler=address)
    with dask.config.set(
        {f"distributed.comm.tls.{key}": pem for key in ("ca-file", "client.cert")}
    ):
        with Client(address, set_as_default=False) as client:
            client.wait_for_workers(2, timeout=60)
        psutil.Process(frozen.pid).suspend()
        monkeypatch.setattr(cluster, "_ANSWER_SECONDS", 1)
        whalebench.run(config, "out", scheduler=Path("dask/address.json"))
    assert "do not answer are left out" in capsys.readouterr().out
    assert [row["status"][:23] for row in rows("out")] == ["failed: its worker died", *["ok"] * 3]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (None, "does not exist"),
        ("{", "holds no"),
        ('{"address": 3}', "holds no"),
        ("[]", "holds no"),
    ],
)
def test_a_scheduler_file_without_an_address_gives_a_clear_error(here, monkeypatch, text, words):
    monkeypatch.setattr(cluster_client, "_FILE_SECONDS", 0)
    if text:
        write("s.json", text)
    result = invoke("run", "quick", "--scheduler-file", "s.json")
    assert (result.exit_code, f"s.json {words}" in result.output) == (2, True)


def test_an_unreachable_scheduler_gives_a_clear_error(here, monkeypatch):
    monkeypatch.setattr("whalebench.runner.executing.cluster_client._CONNECT_SECONDS", 0.3)
    with socket.socket() as unanswered:
        unanswered.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{unanswered.getsockname()[1]}"
        result = invoke("run", "quick", "--scheduler", address)
    assert (result.exit_code, f"cannot reach {address}" in result.output) == (2, True)
    assert not list(here.iterdir())
