"""What a report holds, apart from the formats that it is written in."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, TypeVar

from whalebench.reporting.table import Table

if TYPE_CHECKING:
    import matplotlib.figure
    import pandas as pd

_Kind = TypeVar("_Kind")


@dataclass(frozen=True)
class Note:
    text: str
    warning: bool = False
    printed: bool = False
    """Shown in the terminal too."""


@dataclass(frozen=True)
class Listing:
    """Text to be shown as it is, such as a config."""

    title: str
    text: str


@dataclass(frozen=True)
class Dataset:
    """Tidy rows for programs to read, written as `<name>.csv` at the top of the report."""

    name: str
    rows: "pd.DataFrame"


@dataclass(frozen=True)
class Figure:
    """`draw` may run in another process, so it should carry no more data than it plots."""

    name: str
    caption: str
    draw: Callable[[], "matplotlib.figure.Figure"]


@dataclass(frozen=True)
class Gallery:
    title: str
    figures: Sequence[Figure]
    folded: bool = False


Item = Table | Note | Listing | Dataset | Gallery


@dataclass(frozen=True)
class Section:
    name: str
    """The section's anchor on the page."""
    title: str
    items: Sequence[Item]


@dataclass(frozen=True)
class Document:
    title: str
    subtitle: str
    warnings: Sequence[str]
    sections: Sequence[Section]

    def every(self, kind: type[_Kind]) -> Iterator[_Kind]:
        return (item for part in self.sections for item in part.items if isinstance(item, kind))

    def without(self, kind: type[Item]) -> "Document":
        """Less the items of this kind, and the sections that hold nothing else."""
        sections = [
            replace(section, items=items)
            for section in self.sections
            if (items := [item for item in section.items if not isinstance(item, kind)])
        ]
        return replace(self, sections=sections)
