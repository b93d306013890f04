"""A built-in algorithm's class, by its name."""

from whalebench.algorithms import ALGORITHMS
from whalebench.engine import Algorithm
from whalebench.errors import SettingError, unknown


def get_algorithm(name: str) -> type[Algorithm]:
    """The class of a built-in algorithm, to subclass: `class Mine(get_algorithm("woa"))`.

    Its parameters, `start`, `step`, `x` and `y` are stable. All else may change between releases.

    Raises:
        InputError: `whalebench list algorithms` has no such name.
    """
    return ALGORITHMS[built_in_name(name)]


def built_in_name(spelling: str) -> str:
    """The name, given in any case or as the algorithm's label."""
    spelling = str(spelling)
    name = spelling.strip().casefold().replace("-", "_").replace(" ", "_")
    if name in ALGORITHMS:
        return name
    labels = {kind.label.casefold(): name for name, kind in ALGORITHMS.items()}  # imports them all
    if spelling.casefold() not in labels:
        raise SettingError("name", unknown("algorithm", spelling, ALGORITHMS))
    return labels[spelling.casefold()]
