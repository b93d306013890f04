"""Guessing the plans of a source's tables, with what the names around each one say."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from whalebench.errors import InputError
from whalebench.importing.choices import Choices, NothingKept, OptionError, ShapeQuestion
from whalebench.importing.containers import Table, ioh, may_hold_results, sheet_of, workbook
from whalebench.importing.containers.cells import Cells
from whalebench.importing.listing import SourceFiles
from whalebench.importing.patterns import match_all
from whalebench.importing.plan import OTHER_FILE, Area, Block
from whalebench.importing.propose import arrays, cec, layouts, names
from whalebench.importing.propose.context import Context, Doubt, Proposal
from whalebench.importing.propose.vocabulary import is_acronym, is_algorithm, is_function

# A spreadsheet program calls its first sheet Sheet1, Sayfa1 or the like.
_DEFAULT_SHEET = re.compile(r"[^\W\d_]{2,} ?1")


class Guesser:
    def __init__(self, listing: SourceFiles, choices: Choices) -> None:
        self._listing, self._choices = listing, choices
        stems = {path: listing.full_name(path).removesuffix(path.suffix) for path in listing.files}
        kin = names.kinship(stems.values())
        self._kin = {path: kin[stem] for path, stem in stems.items()}
        self._order = cec.dimension_first(listing.files)
        books = [workbook.sheet_names(path) for path in stems if path.suffix.casefold() == ".xlsx"]
        self._common_sheets = books[0] if books[1:] and books.count(books[0]) == len(books) else []
        full = {path: own.name + path.suffix for path, own in self._kin.items()}
        found = match_all(choices.pattern, list(full.values())) if choices.pattern else {}
        self._matches = {path: found[name] for path, name in full.items() if name in found}
        if choices.pattern and not found:
            example = "".join(f" One is named {name}." for name in list(full.values())[:1])
            raise OptionError(f"--pattern {choices.pattern}: no file fits it.{example}")
        self.used: set[str] = set()
        """These headers and variables of the user's options have been found."""

    def is_named(self, path: Path) -> bool:
        return path == self._listing.source or path in self._matches

    def reason_to_skip(self, path: Path) -> str | None:
        if not self.is_named(path) and not may_hold_results(path):
            return OTHER_FILE
        fits = not self._matches or path in self._matches
        return None if fits else "a name that does not fit the pattern"

    def proposals(self, path: Path, tables: Sequence[Table]) -> Iterator[Proposal]:
        context = self._context(path, is_only=len(tables) == 1)
        kin = names.kinship(filter(None, map(sheet_of, tables)))
        for table in tables:
            sheet = sheet_of(table)
            own = self._with_sheet(context, kin[sheet], len(tables) == 1) if sheet else context
            yield _proposal(table, own)

    def _context(self, path: Path, is_only: bool) -> Context:
        kin, match, lone = self._kin[path], self._matches.get(path), path == self._listing.source
        parts = (match.rest.removesuffix(path.suffix) if match else kin.name).split("/")
        stem, *folders = [part for part in reversed(parts) if part != ".."]
        if lone:  # A lone file's folder says nothing about it, unless it is named like D30.
            folders = [x for x in folders if names.dimension_in([x]) and not names.bare(x)]
        return Context(
            self._choices,
            [stem, *folders],
            folders,
            fixed=match.labels if match else {},
            alone=lone and is_only,
            holds=kin.holds,
            statistic="best" if kin.is_best else names.statistic_in(stem),
            dimension_first=self._order.get(path, False),
            has_finals=bool(self._listing.curves) and path.resolve() in self._listing.curves,
            used=self.used,
        )

    def _with_sheet(self, context: Context, kin: names.Kin, is_only: bool) -> Context:
        name, (stem, *folders) = kin.name, context.names
        is_label = is_function(name) or is_algorithm(name) or is_acronym(name)
        if is_only and _DEFAULT_SHEET.fullmatch(name) and not is_label:
            return context
        # A name that every file has for its one sheet cannot tell them apart.
        order = [stem, name] if is_only and self._common_sheets == [name] else [name, stem]
        statistic = "best" if kin.is_best else names.statistic_in(name)
        return replace(
            context,
            names=[*order, *folders],
            holds=kin.holds if kin.holds != "values" else context.holds,
            statistic=statistic if statistic or names.bare(name) else context.statistic,
        )


def _proposal(table: Table, context: Context) -> Proposal:
    if isinstance(table, ioh.Experiment):
        return [Block(Area(), context.fixed, layout=ioh.LAYOUT)]
    try:
        if isinstance(table, Cells):
            return layouts.propose(table, context)
        return arrays.propose(table, context)
    except NothingKept as fault:
        return [Doubt(Area(), fault)]
    except InputError as fault:
        draft = None
        with suppress(InputError):
            draft = layouts.draft(table, context) if isinstance(table, Cells) else None
        return [Doubt(Area(), fault, True, draft, is_sure=not isinstance(fault, ShapeQuestion))]
