"""What makes algorithms and functions fast. Nothing here changes a result.

Every kernel runs on NumPy alone or as a compiled loop, with the same bits. A `formula` is written
once and runs both ways. Any other kernel has `two_forms`, which stand side by side. The package
`translation` turns them into code, and `path` chooses between the two.
"""

from whalebench.kernels.translation.array_code import LONG_ROW
from whalebench.kernels.translation.formulas import formula
from whalebench.kernels.translation.loops import two_forms
from whalebench.kernels.translation.picking import pick

__all__ = ["LONG_ROW", "formula", "pick", "two_forms"]
