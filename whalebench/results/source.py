"""A source of results to report on: a result folder of ours, or results made elsewhere."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from pathlib import Path

import pandas as pd

from whalebench.errors import InputError
from whalebench.phrases import count
from whalebench.results.manifest import Manifest
from whalebench.results.reader import as_runs, read_csv
from whalebench.results.runs import means_table

RUNS_CSV = "runs.csv"


@dataclass(frozen=True)
class Source:
    path: Path
    """The path is the one that the user named, or the runs.csv in that folder."""
    folder: Path | None
    manifest: Manifest | None
    runs: pd.DataFrame
    means: pd.DataFrame = field(default_factory=means_table)
    curves: pd.DataFrame | None = None
    """The curves came in the same files as the runs. Their `run` is a position in `runs`."""
    account: tuple[str, ...] = ()
    """These lines tell what was read and what was ignored, for results made elsewhere."""
    warnings: tuple[str, ...] = ()

    @property
    def name(self) -> str:
        if self.manifest:
            return self.manifest.name
        return self.folder.resolve().name if self.folder else self.path.name

    @property
    def cases(self) -> pd.DataFrame:
        """Return the source's runs or its means. A source never has both."""
        return self.runs if len(self.runs) else self.means

    def read(self, kind: str) -> pd.DataFrame | None:
        """Read the CSV of this kind, such as "curves", if one with rows lies beside runs.csv."""
        if self.folder in (None, self.path):
            return None
        path = self.path.with_name(f"{kind}.csv")
        return rows if path.exists() and len(rows := read_csv(path)) else None


def read_study(
    folder: Path, manifest: Manifest, choose: Callable[[pd.DataFrame], pd.DataFrame]
) -> Source:
    """Read a folder that `whalebench run` wrote. `choose` may filter its rows afterwards."""
    path = folder / RUNS_CSV
    if path.exists() and len(rows := read_csv(path)):
        runs = as_runs(choose(rows), path)
        return Source(path, folder, manifest, runs, warnings=tuple(_shortened(folder, manifest)))
    planned = count(len(manifest.algorithms) * len(manifest.functions) * manifest.runs, "run")
    raise InputError(
        f"{manifest.name} is unfinished, and {path} has none of its {planned} yet. "
        "Run the study again: it resumes where it stopped."
    )


def _shortened(folder: Path, manifest: Manifest) -> Iterator[str]:
    for path in sorted(folder.glob("*.csv")):
        if path.name in manifest.sizes and path.stat().st_size < manifest.sizes[path.name]:
            yield (
                f"{path} is shorter than it was written, so it may lack rows. "
                "Run the study again to rewrite it."
            )
