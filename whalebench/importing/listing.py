"""The files of a source, and the names by which plans and messages call them."""

import os
import re
from collections.abc import Collection, Iterator
from pathlib import Path

from whalebench.errors import InputError
from whalebench.files.marker import read_marker
from whalebench.files.names import MANIFEST, REPORT_MARKER
from whalebench.importing.containers import PRINTED_SUFFIXES, ioh

MOST_FILES = 100_000


class SourceFiles:
    def __init__(self, source: Path, skipped: Collection[Path]) -> None:
        if not source.exists():
            raise InputError(f"{source} does not exist. Check the name and the folder.")
        self.source = source
        self._root = source if source.is_dir() else source.parent
        self._folder = self._root.resolve()
        files = sorted(_walk(source), key=_natural) if source.is_dir() else [source]
        self.curves = {curve for path in files for curve in _mealpys_curves(path)}
        """These files hold the curves of another's runs. They may lie outside the source."""
        files += sorted(self.curves.difference(map(Path.resolve, files)) if self.curves else ())
        reported = _written_by_report(source)
        unwanted = {path.resolve() for path in (*skipped, *reported)}
        self.files = [path for path in files if path.resolve() not in unwanted]
        if reported and not self.files:
            raise InputError(f"{source} is a report. Name the results that it was made from.")

    def name(self, path: Path) -> str:
        root = self._root if path.is_relative_to(self._root) else self._folder
        return Path(os.path.relpath(path, root)).as_posix()

    def full_name(self, path: Path) -> str:
        """Return the name with the source's own folder before it, which may hold a label too."""
        return f"{self._folder.name}/{self.name(path)}"


def _natural(path: Path) -> tuple[bool, bool, list[str | int]]:
    """Put F2 before F10, a log before the data that it names, and papers after all data."""
    parts = re.split(r"(\d+)", str(path).casefold())
    numbered = [int(part) if n % 2 else part for n, part in enumerate(parts)]
    return not ioh.is_log(path), path.suffix.casefold() in PRINTED_SUFFIXES, numbered


def _walk(folder: Path) -> Iterator[Path]:
    number = 0
    for parent, folders, names in os.walk(folder):
        if REPORT_MARKER in names and Path(parent) != folder:
            folders.clear()
            continue
        if MANIFEST in names and "store" in folders:
            raise InputError(
                f"{folder} holds the study {parent}, but is not one itself. "
                "Name each study's folder, and any other results, one by one."
            )
        folders[:] = [name for name in folders if not name.startswith((".", "__"))]
        if (number := number + len(names) + 1) > MOST_FILES:
            raise InputError(f"{folder} has more than {MOST_FILES:,} files. Is it the right one?")
        paths = (Path(parent, name) for name in names if not name.startswith((".", "~$")))
        yield from filter(Path.is_file, paths)


def _written_by_report(folder: Path) -> list[Path]:
    """A report may have been written into the very folder whose results it shows."""
    marker = read_marker(folder) if (folder / REPORT_MARKER).is_file() else None
    return [folder / name for name in marker[0]] if marker else []


def _mealpys_curves(path: Path) -> list[Path]:
    if (algorithm := path.stem.removesuffix("_best_fit")) == path.stem:
        return []
    folder = path.resolve().parent.parent / "convergence" / algorithm
    return list(folder.glob("*_convergence.[cCjJ][sS]*")) if folder.is_dir() else []
