"""Limits far above real use, so that a slip of the finger is refused before it fills the memory."""

FILE_BYTES = 2**20
VALUES = 200_000
"""A config may hold this many values once its aliases are expanded."""
NESTING = 20
LABEL_LENGTH = 200
ARGUMENT_LENGTH = 2_000
"""The manifest gives only the type of a function's argument whose JSON is longer than this."""
ALGORITHMS = 1_000
"""A study may have this many algorithms once its sweeps are expanded."""
PROBLEMS = 10_000
"""A study may have this many pairs of a function and a dimension."""
PROBLEM_BYTES = 10**9
"""Their boxes, matrices and samples may take this much memory together."""
RUNS = 2_000_000
"""A whole study may have this many runs."""
POPULATION = 100_000
COORDINATES = 20_000_000
"""One run's population may hold this many numbers (160 MB). Algorithms keep a few copies."""
BUDGET = 10**12
CHECKPOINTS = 100_000
