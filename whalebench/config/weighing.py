"""Adding up the memory that a study's functions hold, so that too many large ones are refused."""

from dataclasses import replace
from pickle import PickleBuffer

import cloudpickle
import numpy as np

from whalebench.config import limits
from whalebench.config.study import FunctionSetup
from whalebench.errors import SettingError

_BYTES_PER_PICKLED_BYTE = 12  # a whole number in a list takes about 5 in a pickle, and 60 in memory


class Scales:
    def __init__(self) -> None:
        self._bytes = 0
        self._arrays: set[int] = set()

    def add(self, function: FunctionSetup) -> None:
        """Weigh a function by its pickle. Arrays that several functions share count once."""
        problem = function.problem
        if function.code:  # The user's data is held only once, and is theirs to limit.
            problem = replace(problem, objective=np.sum, limits=None)
        pickled = cloudpickle.dumps(problem, protocol=5, buffer_callback=self._add_array)
        self._bytes += _BYTES_PER_PICKLED_BYTE * len(pickled)
        if self._bytes > limits.PROBLEM_BYTES:
            raise SettingError(
                "dimensions",
                f"the functions' boxes and data exceed the limit of {limits.PROBLEM_BYTES / 1e9:g} "
                f"GB at {function.label}, {problem.dimension:,}D. Split the study.",
            )

    def _add_array(self, buffer: PickleBuffer) -> None:
        content = np.frombuffer(buffer.raw(), np.uint8)
        if (address := content.ctypes.data) not in self._arrays:
            self._arrays.add(address)
            self._bytes += content.size
