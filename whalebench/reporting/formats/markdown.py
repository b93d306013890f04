"""The tables and notes as GitHub's Markdown."""

import re

from whalebench.reporting.document import Document, Note
from whalebench.reporting.table import Cell, Table

# An underscore between two letters cannot start emphasis, and is common in names.
_MARKUP = re.compile(r"[\\`*\[\]<>|&$~#]|(?<![^\W_])_|_(?![^\W_])")


def escape(text: str) -> str:
    return _MARKUP.sub(r"\\\g<0>", " ".join(text.split()))


def render(document: Document) -> str:
    blocks = [f"# {escape(document.title)}", escape(document.subtitle)]
    blocks += [_note(Note(warning, warning=True)) for warning in document.warnings]
    for section in document.sections:
        shown = [item for item in section.items if isinstance(item, Table | Note)]
        if shown:
            blocks.append(f"## {escape(section.title)}")
        blocks += [render_table(item) if isinstance(item, Table) else _note(item) for item in shown]
    return "\n\n".join(blocks) + "\n"


def render_table(table: Table) -> str:
    header = [escape(text) for text in table.header()]
    rules = ["---" if table.prose or n < len(table.labels) else "---:" for n in range(len(header))]
    body = [[_cell(cell) for cell in line] for group in table.lines() for line in group]
    grid = "\n".join(f"| {' | '.join(line)} |" for line in [header, rules, *body])
    return "\n\n".join([f"### {escape(table.title)}", grid, *map(escape, table.notes)])


def _cell(cell: Cell) -> str:
    text = f"**{escape(cell.text)}**" if cell.best else escape(cell.text)
    return f"{text} {cell.mark}".strip()


def _note(note: Note) -> str:
    return f"> **Warning:** {escape(note.text)}" if note.warning else escape(note.text)
