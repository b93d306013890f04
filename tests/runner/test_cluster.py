"""A real scheduler and real workers, on loopback and with no dashboards."""

import json
import socket
import subprocess
import sys
from contextlib import ExitStack
from pathlib import Path

import pytest
from distributed import Client

import whalebench
from tests.helpers import COMMAND, everything, invoke, wait_until, write
from tests.runner.gated import CONFIG, OBJECTIVE, waiting_workers

PRIVATE = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
WORKER = ["--nthreads", "1", "--no-nanny"]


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
            stack.callback(process.kill)
            return process

        yield start


def start_scheduler(start):
    process = start("scheduler", "--port", "0", "--scheduler-file", "address.json")
    path = Path("dask/address.json")
    wait_until(lambda: path.exists() and path.read_text().rstrip().endswith("}"))
    return process, json.loads(path.read_text())["address"]


def command(address, out):
    arguments = [*COMMAND, "run", "study/study.yaml", "--out", out, "--scheduler", address]
    return subprocess.Popen(arguments, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True)


def test_a_cluster_gives_the_local_bits_although_a_worker_dies(start):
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

        client.run(exec, "import whalebench as v; v.__version__ = '0.0.1'")
        with pytest.raises(whalebench.InputError, match=r"has whalebench 0\.0\.1"):
            whalebench.run(config, "other", scheduler=client)
        client.run(exec, f"import whalebench as v; v.__version__ = '{whalebench.__version__}'")

    for path in Path().glob("*.waiting"):
        path.unlink()
    Path("closed").touch()
    with command(address, "lost") as process:
        waiting_workers(1)
        scheduler.kill()
        _, errors = process.communicate(timeout=60)
    assert process.returncode == 2
    assert errors.startswith("Error: the connection to the Dask scheduler was lost")


def test_an_unreachable_scheduler_gives_a_clear_error(here, monkeypatch):
    monkeypatch.setattr("whalebench.runner.executing.cluster_client._CONNECT_SECONDS", 0.3)
    with socket.socket() as unanswered:
        unanswered.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{unanswered.getsockname()[1]}"
        result = invoke("run", "quick", "--scheduler", address)
    assert (result.exit_code, f"cannot reach {address}" in result.output) == (2, True)
    assert not list(here.iterdir())
