"""The manual's SLURM recipe gives the local bits, although a job is cancelled in mid-study."""

import subprocess
import threading
from pathlib import Path

from dask_jobqueue import SLURMCluster
from distributed import Client

import whalebench

STUDY = {
    "runs": 20,
    "iterations": 400,
    "dimensions": [100],
    "algorithms": ["woa", "gwo", "mwoa"],
    "functions": [f"sun2018/F{number}" for number in range(1, 9)],
}
LOOPBACK = {
    "scheduler_options": {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"},
    "worker_extra_args": ["--host", "127.0.0.1", "--no-dashboard"],
}


def stored() -> int:
    return len(list(Path("cluster").glob("store/*/*.npz")))


def cancel_a_job(ended: threading.Event, stored_by_then: list[int]) -> None:
    while not ended.wait(0.1):
        if stored() >= 4:
            subprocess.run(["scancel", "1"], check=True)
            stored_by_then.append(stored())
            return


def main() -> None:
    ended, stored_by_then = threading.Event(), []
    threading.Thread(target=cancel_a_job, args=(ended, stored_by_then), daemon=True).start()
    with SLURMCluster(cores=1, memory="2GB", walltime="00:10:00", **LOOPBACK) as cluster:
        cluster.scale(jobs=2)
        with Client(cluster) as client:
            client.wait_for_workers(2)  # The job to cancel must be at work by then.
            remote = whalebench.run(STUDY, "cluster", scheduler=client)
            ended.set()
            assert len(client.nthreads()) == 1, "the cancelled job's worker is still there"
    assert stored_by_then[0] < stored(), "the study had ended before the job was cancelled"

    local = whalebench.run(STUDY, "local", quiet=True)
    assert not remote.failed and len(remote.runs) == 20 * 3 * 8
    assert remote.runs.drop(columns="seconds").equals(local.runs.drop(columns="seconds"))
    assert remote.curves.equals(local.curves) and remote.points.equals(local.points)
    print(f"The same bits, with a job cancelled after {stored_by_then[0]} of {stored()} batches.")


if __name__ == "__main__":
    main()
