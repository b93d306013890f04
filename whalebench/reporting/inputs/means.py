"""The table of means, for results that come without their runs."""

from pathlib import Path

import pandas as pd

from whalebench.errors import InputError
from whalebench.reporting.inputs.source import read_source


def read_means(path: Path) -> pd.DataFrame:
    """A paper's table, with the columns of `Source.means`."""
    source = read_source(path)
    if source.means.empty:
        raise InputError(
            f"{path} holds runs, and no table of means. Name it as one of the report's sources. "
            "If it does hold means, head its first column Function."
        )
    return source.means
