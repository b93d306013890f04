import os
import platform
import subprocess
import sys

import pytest

COUNT_PAGE_FAULTS = """
import resource
import numpy as np
from whalebench.runner.executing.cluster_worker import prepare_worker

def faults():
    before = resource.getrusage(resource.RUSAGE_SELF).ru_minflt
    for _ in range(100):
        np.ones(100_000)
    return resource.getrusage(resource.RUSAGE_SELF).ru_minflt - before

print(faults())
prepare_worker()
print(faults())
"""


@pytest.mark.skipif(platform.libc_ver()[0] != "glibc", reason="the setting is glibc's")
def test_a_dask_worker_reuses_the_memory_of_temporary_arrays():
    as_dask_sets_it = os.environ | {"MALLOC_TRIM_THRESHOLD_": "65536"}
    output = subprocess.check_output([sys.executable, "-c", COUNT_PAGE_FAULTS], env=as_dask_sets_it)
    before, after = map(int, output.split())
    assert after < before / 10
