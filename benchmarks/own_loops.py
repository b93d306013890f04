"""What one evaluation costs code that owns its loop, beside the objective's own work.

    python benchmarks/own_loops.py

Each figure is the difference between a long and a short run, so start-up is left out. It is
processor time, of Python and Octave together, and the least of three tries.
"""

import os
import tempfile
import time
from pathlib import Path

import numpy as np

from whalebench import InputError, Problem, minimize

DIMENSION = 30
TRIES = 3
MATLAB = """
function repeat(fobj, lb, ub, dim, MaxFEs)
  x = zeros(1, dim);
  for i = 1:MaxFEs
    fobj(x);
  end
end
"""


def repeat(f, lower, upper, budget):
    x = np.zeros(len(lower))
    for _ in range(budget):
        f(x)


def processor_seconds():
    times = os.times()
    return time.process_time() + times.children_user + times.children_system


def microseconds(algorithm, evaluations):
    box = np.full(DIMENSION, -1.0), np.full(DIMENSION, 1.0)
    free = Problem("free", lambda x: np.zeros(x.shape[:2]), *box)

    def seconds(budget):
        started = processor_seconds()
        minimize(free, algorithm=algorithm, seed=1, evaluations=budget)
        return processor_seconds() - started

    long, short = (min(seconds(n + 100) for _ in range(TRIES)) for n in (evaluations, 0))
    return 1e6 * (long - short) / evaluations


def main():
    print(f"Per evaluation at {DIMENSION}D, with the evaluator's share")
    print(f"Python function  {microseconds(repeat, 50_000):6.1f} µs")
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "repeat.m")
        file.write_text(MATLAB)
        try:
            print(f"MATLAB file      {microseconds(str(file), 15_000):6.1f} µs")
        except InputError as error:
            print(error)


if __name__ == "__main__":
    main()
