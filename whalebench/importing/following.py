"""Following the user's plan file: finding the entries that are about each table of a source."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from whalebench.importing.choices import OptionError
from whalebench.importing.containers import Table, may_hold_results, sheet_of
from whalebench.importing.containers.cells import Cells
from whalebench.importing.containers.matlab import Variables
from whalebench.importing.listing import SourceFiles
from whalebench.importing.patterns import is_pattern, match_all
from whalebench.importing.plan import ACROSS, DOWN, OTHER_FILE, Area, Block, Entry, Skip, letters
from whalebench.importing.plan_file import Planned
from whalebench.importing.propose.context import Proposal
from whalebench.phrases import listed


class Follower:
    """A follower stands in for the `Guesser`, and has the same methods."""

    def __init__(self, listing: SourceFiles, planned: Sequence[Planned]) -> None:
        full = {listing.full_name(path): path for path in listing.files}
        exact = full | {x: p for p in listing.files for x in (p.as_posix(), listing.name(p))}
        self.entries: dict[Path, list[Planned]] = defaultdict(list)
        for each in planned:
            if (file := each.file.replace("\\", "/").removeprefix("./")) in exact:
                self.entries[exact[file]].append(each)
            elif is_pattern(file):
                for name, match in match_all(file, list(full)).items():
                    self.entries[full[name]].append(_labelled(each, match.labels))
        self.used: set[str] = set()
        """The entries at these places in the plan have found their tables."""

    def is_named(self, path: Path) -> bool:
        return path in self.entries

    def reason_to_skip(self, path: Path) -> str | None:
        """A file that is skipped whole is not even opened."""
        own = self.entries.get(path, [])
        skips = [x.entry for x in own if isinstance(x.entry, Skip) and x.sheet is None]
        whole = [skip.because for skip in skips if skip.area == Area()]
        whole += [skip.because for skip in skips if skip.area is None and len(skips) == len(own)]
        if own and not whole:
            return None
        self.used.update(each.place for each in own)
        return next(iter(whole), None) if may_hold_results(path) else OTHER_FILE

    def proposals(self, path: Path, tables: Sequence[Table]) -> Iterator[Proposal]:
        sheets = list(filter(None, map(sheet_of, tables)))
        for each in self.entries.get(path, ()):
            is_exact = each.sheet and not is_pattern(each.file) and not is_pattern(each.sheet)
            if is_exact and each.sheet not in sheets:
                others = f" It has {listed(sheets)}." if sheets else ""
                raise OptionError(f"{each.place}: {path} has no sheet {each.sheet}.{others}")
        return (list(self._entries(path, table)) for table in tables)

    def _entries(self, path: Path, table: Table) -> Iterator[Entry]:
        sheet = sheet_of(table) or ""
        for each in self.entries.get(path, ()):
            if each.sheet not in (None, sheet):
                name = str(each.sheet)
                if not (is_pattern(name) and (fitting := match_all(name, [sheet], is_file=False))):
                    continue
                each = _labelled(each, fitting[sheet].labels)
            self.used.add(each.place)
            if isinstance(block := each.entry, Block):
                missing = {"algorithm", "function"} - block.roles.keys()
                if missing and isinstance(table, Cells | Variables):
                    raise OptionError(f"{each.place}: say where the {min(missing)} comes from.")
                if isinstance(table, Variables) == isinstance(block.values, Area):
                    keys = "`variable` and `axes`" if isinstance(table, Variables) else "`values`"
                    raise OptionError(f"{each.place}: {path} needs {keys}.")
                if isinstance(table, Cells):
                    _check_places(table, block)
            yield each.entry


def _check_places(cells: Cells, block: Block) -> None:
    """A column or a row that is not there would read as empty labels."""
    for role, along in (block.along(DOWN) | block.along(ACROSS)).items():
        if along.at is None:
            continue
        is_there = along.at < cells.width if along.axis == DOWN else along.at in cells.lines
        if not is_there:
            line = f"column {letters(along.at)}" if along.axis == DOWN else f"row {along.at}"
            raise OptionError(f"{block.place}: {role}: {cells.sheet} has nothing in {line}.")


def _labelled(planned: Planned, labels: dict[str, str]) -> Planned:
    """Add the labels that a pattern took from a name, unless the entry gives its own."""
    if isinstance(block := planned.entry, Skip):
        return planned
    return planned._replace(entry=replace(block, roles={**labels, **block.roles}))
