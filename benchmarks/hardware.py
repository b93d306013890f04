"""One line that says what a timing was taken on."""

import os
import platform
from pathlib import Path

import numpy as np

from whalebench.kernels.trigonometry import USE_TANGENT


def hardware() -> str:
    return (
        f"{_processor()}, {os.cpu_count()} cores, {'with' if USE_TANGENT else 'without'} AVX-512; "
        f"{platform.system()}, Python {platform.python_version()}, NumPy {np.__version__}"
    )


def _processor() -> str:
    info = Path("/proc/cpuinfo")
    for line in info.read_text(encoding="utf-8").splitlines() if info.exists() else []:
        if line.startswith("model name"):
            return line.partition(":")[2].strip()
    return platform.processor() or platform.machine()
