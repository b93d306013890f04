"""Keeping the memory that a study's functions hold small, and refusing it beyond a limit."""

from dataclasses import replace
from pickle import PickleBuffer
from typing import Any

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

    def weighed(self, function: FunctionSetup) -> FunctionSetup:
        """Return the function with one number for each even vector, and add up what remains."""
        problem, even = function.problem, dict[str, Any]()
        for name in ("lower", "upper", "minimiser"):
            vector = getattr(problem, name)
            if vector is not None and np.ptp(vector.view(np.int64)) == 0:
                even[name] = np.broadcast_to(vector[0], vector.shape)
        # The user's own data is held only once, and is theirs to limit.
        left_out = {*even, *(["objective", "limits"] if function.code else [])}
        rest = [part for name, part in vars(problem).items() if name not in left_out]
        pickled = cloudpickle.dumps(rest, protocol=5, buffer_callback=self._add_array)
        self._bytes += _BYTES_PER_PICKLED_BYTE * len(pickled)
        if self._bytes > limits.PROBLEM_BYTES:
            raise SettingError(
                "dimensions",
                f"the functions' boxes and data exceed the limit of {limits.PROBLEM_BYTES / 1e9:g} "
                f"GB at {function.label}, {problem.dimension:,}D. Split the study.",
            )
        return replace(function, problem=replace(problem, **even))

    def _add_array(self, buffer: PickleBuffer) -> None:
        """Count an array once, however many functions share it."""
        content = np.frombuffer(buffer.raw(), np.uint8)
        if (address := content.ctypes.data) not in self._arrays:
            self._arrays.add(address)
            self._bytes += content.size
