"""Time and peak memory of a report, with figures and without, at one and ten times lsgo's size.

    python benchmarks/report_scale.py [RUNS ...]

The results are made up: 5 algorithms, 25 functions at 4 dimensions and 101 checkpoints per run.
"""

import subprocess
import sys
import tempfile
from pathlib import Path

from watch import watch

sys.path.insert(0, str(Path(__file__).parents[1]))

from tests.reporting.synthetic import function, make_results

ALGORITHMS = ["WOA", "LWOA", "EEGWO", "BABC", "MWOA"]
FUNCTIONS = [function(f"F{n}", d) for d in (100, 300, 500, 1000) for n in range(1, 26)]
CHECKPOINTS = 101


def main() -> None:
    print("| Runs per case | Rows of curves | Figures | Wall s | CPU s | Peak MB |")
    print("| ---: | ---: | --- | ---: | ---: | ---: |")
    for runs in map(int, sys.argv[1:] or [20, 200]):
        rows = len(ALGORITHMS) * len(FUNCTIONS) * runs * CHECKPOINTS
        with tempfile.TemporaryDirectory() as scratch:
            folder = make_results(Path(scratch), ALGORITHMS, FUNCTIONS, runs, CHECKPOINTS)
            for figures, flags in (("yes", []), ("no", ["--no-figures"])):
                wall, cpu, *_, memory = watch("report", folder, *flags, stdout=subprocess.DEVNULL)
                cells = f"{runs} | {rows:,} | {figures} | {wall:.1f} | {cpu:.1f} | {memory:.0f}"
                print(f"| {cells} |", flush=True)


if __name__ == "__main__":
    main()
