"""Limits far above real use, so that a slip of the finger is refused before it fills the memory."""

FILE_BYTES = 2**20
VALUES = 200_000
"""In a config, once its aliases are expanded."""
NESTING = 20
LABEL_LENGTH = 200
ARGUMENT_LENGTH = 2_000
"""Of a function's argument as JSON. The manifest gives only the type of a longer one."""
ALGORITHMS = 1_000
"""After sweeps are expanded."""
PROBLEMS = 10_000
"""Functions times dimensions."""
RUNS = 2_000_000
"""In a whole study."""
POPULATION = 100_000
COORDINATES = 20_000_000
"""Of one run's population: 160 MB, of which an algorithm holds a few copies."""
BUDGET = 10**12
CHECKPOINTS = 100_000
